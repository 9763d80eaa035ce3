#pragma once

#include <filesystem>

#include "io/descriptor.h"

namespace polebank::io {

/// Where a client may have a sound file written: under a name that suits one, and over nothing but
/// another sound file or an empty file. The file is written beside its place, and moved there when
/// it is good. Every method throws a Refusal that gives the cause, and not the name.
class SoundPlace {
 public:
  /// `format` is libsndfile's. A link stays one, and what it leads to is replaced.
  SoundPlace(const std::filesystem::path& path, int format);
  SoundPlace(const SoundPlace&) = delete;
  SoundPlace& operator=(const SoundPlace&) = delete;
  /// Unless it has been moved into its place, the new file is removed.
  ~SoundPlace();

  /// Open for writing. While it is, no other SoundPlace will replace its file.
  [[nodiscard]] const Descriptor& file() const { return file_; }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] bool isTaken() const;

  /// Does nothing the second time.
  void moveIn();

 private:
  void checkWhatIsThere() const;

  std::filesystem::path path_;
  std::filesystem::path part_;  ///< until it has been moved
  int format_;
  Descriptor file_;
};

}  // namespace polebank::io
