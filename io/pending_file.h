#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <system_error>

namespace polebank::io {

/// A file that appears whole or not at all. It is written beside its place and moved there by
/// `commit`; until then an older file of that name is untouched.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& target) {
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(target, error);
    // A device such as /dev/null must be written to, never replaced.
    if (exists(status) && !is_regular_file(status)) {
      path_ = target_ = target;
      return;
    }
    target_ = exists(status) ? canonical(target) : target;
    path_ = target_.parent_path() / fmt::format(".polebank-{}.part", getpid());
  }
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile() {
    if (path_ == target_) return;
    std::error_code error;
    remove(path_, error);
    remove(forkOf(path_), error);
  }

  /// Where to write.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  void commit() {
    if (path_ == target_) return;
    if (exists(forkOf(path_))) rename(forkOf(path_), forkOf(target_));
    rename(path_, target_);
  }

 private:
  /// Where libsndfile puts the header of a Sound Designer II file.
  static std::filesystem::path forkOf(const std::filesystem::path& path) {
    return path.parent_path() / ("._" + path.filename().string());
  }

  std::filesystem::path target_;
  std::filesystem::path path_;
};

}  // namespace polebank::io
