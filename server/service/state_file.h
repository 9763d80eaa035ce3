#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "server/live/dispatcher.h"

namespace polebank::server {

/// Keeps a file in step with the patch, so that the next start sounds the same however this run
/// ends.
class StateFile {
 public:
  explicit StateFile(std::filesystem::path path) : path_(std::move(path)) {}

  /// What the last run left, if anything. A damaged file is set aside under another name. Throws
  /// for one that may be whole but cannot be used, so that it is not written over. A sound file
  /// that cannot be read leaves its node silent, under the same name.
  std::optional<protocol::Score> restore(const Format& format, const io::SampleFolders& samples);

  /// Control thread. Call it regularly.
  void poll(const Dispatcher& dispatcher);

  /// Writes what is still unwritten, and waits a while for the disk. Returns whether all is saved.
  bool finish(const Dispatcher& dispatcher);

  [[nodiscard]] bool isFailing() const { return isFailing_; }

 private:
  [[nodiscard]] std::filesystem::path spareName(std::string_view why) const;
  void write(const Dispatcher& dispatcher);

  std::filesystem::path path_;
  std::optional<std::string> written_;
  std::uint64_t revision_ = 0;
  double nextLook_ = 0;
  bool isFailing_ = false;
  BackgroundJobs jobs_;
};

}  // namespace polebank::server
