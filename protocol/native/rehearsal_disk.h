#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/native/disk.h"

namespace polebank::protocol {

/// For a dry run, on one thread. It reads what another disk has, but only pretends to write: a
/// sound that the score has written is read back as silence of its length.
class RehearsalDisk final : public Disk {
 public:
  /// The real one must outlive it, and it must outlive its sounds.
  explicit RehearsalDisk(const Disk& real) : real_(real) {}

  [[nodiscard]] std::vector<std::string> match(const std::string& pattern) const override {
    return real_.match(pattern);
  }
  [[nodiscard]] std::vector<std::string> filesUnder(const std::string& folder,
                                                    std::string_view ending) const override {
    return real_.filesUnder(folder, ending);
  }
  [[nodiscard]] std::string read(const std::string& name) const override {
    return real_.read(name);
  }
  [[nodiscard]] std::unique_ptr<SoundSource> openSound(const std::string& name) const override;
  [[nodiscard]] std::unique_ptr<SoundSink> createSound(const NewSound& sound) const override;

 private:
  const Disk& real_;
  mutable std::map<std::string, SoundShape> written_;
};

}  // namespace polebank::protocol
