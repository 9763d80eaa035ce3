#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/sample_folders.h"
#include "protocol/native/disk.h"

namespace polebank::io {

/// This machine's files, as scsynth's commands name them: from the working folder, or from home
/// after "~/".
class LocalDisk : public protocol::Disk {
 public:
  /// Of the entries that one search may go through.
  static constexpr int kMostEntries = 100'000;

  enum class Reach : std::uint8_t {
    kAll,
    kSamples  ///< for another machine, which may only read the sounds in the --samples folders
  };

  /// With a `root`, names count from that folder, and none may lead out of it.
  explicit LocalDisk(SampleFolders samples = {}, std::filesystem::path root = {},
                     Reach reach = Reach::kAll)
      : samples_(std::move(samples)), root_(std::move(root)), reach_(reach) {}

  [[nodiscard]] std::vector<std::string> match(const std::string& pattern) const override;
  [[nodiscard]] std::vector<std::string> filesUnder(const std::string& folder,
                                                    std::string_view ending) const override;
  [[nodiscard]] std::string read(const std::string& name) const override;

  /// What is not found in the working folder is looked for in the --samples folders.
  [[nodiscard]] std::unique_ptr<protocol::SoundSource> openSound(
      const std::string& name) const override;
  [[nodiscard]] std::unique_ptr<protocol::SoundSink> createSound(
      const protocol::NewSound& sound) const override;

 private:
  [[nodiscard]] std::filesystem::path pathOf(const std::string& name) const;
  [[nodiscard]] std::filesystem::path withinRoot(const std::string& name) const;
  [[nodiscard]] std::filesystem::path findSound(const std::string& name) const;

  SampleFolders samples_;
  std::filesystem::path root_;
  Reach reach_;
};

}  // namespace polebank::io
