// The sound files that messages name. Neither the engine nor the protocol reads a file: whoever may
// puts the sound in place of its name, and a message that still has only the name is refused.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "engine/sound_file.h"
#include "protocol/osc/message.h"
#include "protocol/pole/score.h"

namespace polebank::protocol {

struct NamedFile {
  std::string name;
  FileUse use;
  std::size_t argument;  ///< its place in the message
};

/// The one that is still to be read for a /new, or for a button that will send one. There is none
/// in a /new whose other words are wrong.
std::optional<NamedFile> fileNamedBy(const Message& message);

using FileSupply = std::function<std::shared_ptr<const SoundFile>(const NamedFile&)>;

/// Gives each message the file that it names. Refusals come together, as a ScoreError.
void supplyFiles(Score& score, const FileSupply& supply);

/// The supply for a score that will not be heard.
std::shared_ptr<const SoundFile> standInFor(const NamedFile& file);

/// Calls `visit` for each file that has been supplied.
void forEachFile(const Score& score, const std::function<void(const SoundFile&)>& visit);

}  // namespace polebank::protocol
