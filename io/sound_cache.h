// The sound files that are in memory. A file stays there for as long as a node, a button or a score
// holds it, and meanwhile is read only once. Any thread may call these.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>

#include "protocol/native/named_file.h"

namespace polebank::io {

inline constexpr std::size_t kMaxSoundSamples = std::size_t{1} << 26U;  ///< of one file
inline constexpr std::size_t kMaxSoundBytes = std::size_t{2} << 30U;    ///< of all, made ready

/// The file at `path` as it is now, under that name. It waits for the disk, and throws a Refusal
/// that does not name the file.
std::shared_ptr<const SoundFile> loadSound(const std::filesystem::path& path,
                                           const std::string& name, FileUse use);

/// What was last loaded under that name, or else a stand-in. It never waits for the disk.
std::shared_ptr<const SoundFile> recallSound(const protocol::NamedFile& file);

}  // namespace polebank::io
