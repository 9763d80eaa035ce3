#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/format.h"
#include "io/sample_folders.h"
#include "protocol/native/disk.h"
#include "protocol/pole/score.h"

namespace polebank::server {

/// A score that has had a dry run from an empty patch.
struct CheckedPatch {
  /// Throws a ScoreError.
  CheckedPatch(protocol::Score unchecked, const Format& format,
               const protocol::Disk& disk = protocol::Disk());

  protocol::Score score;
  std::optional<std::string> dump;  ///< of what it builds, if that is all that it does
};

/// Where /save and /load keep patches. Names have passed `checkPatchName`. The methods wait for
/// the disk, and throw an exception whose text is for the user.
struct PatchFolder {
  static constexpr std::size_t kMaxPatches = 10'000;

  [[nodiscard]] std::vector<std::string> names() const;
  void save(const std::string& name, std::string_view dump) const;
  [[nodiscard]] CheckedPatch load(const std::string& name, const Format& format,
                                  const io::SampleFolders& samples) const;

  std::filesystem::path path;  ///< empty if there is none
};

}  // namespace polebank::server
