// How to speak of something that is carried out, though it is probably not what was meant.
#pragma once

#include <functional>
#include <string>

namespace polebank::protocol {

/// Takes a sentence that names the cause, with users' text made printable as in a Refusal. A
/// dialect need not say which message it is about: its sender is told, or its file and line named.
using Warn = std::function<void(const std::string& cause)>;

/// For the reader of a file. In a MIDI file `line` is a byte's offset.
using WarnAt = std::function<void(int line, const std::string& cause)>;

}  // namespace polebank::protocol
