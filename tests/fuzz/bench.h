// What the fuzzers share. A parser may refuse its input; whatever it accepts is then played.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/osc/message.h"

namespace polebank::fuzz {

/// Each fuzzer defines it.
void tryInput(std::string_view bytes);

/// Ends the run, so that the input is kept.
void require(bool holds, std::string_view what);

/// Plays them on an empty patch. The sound must stay within full scale, and the patch that is left
/// must come back the same from its state file. `framesEach` are played for each message.
void playMessages(const std::vector<protocol::Message>& messages, int framesEach = 2);

/// Reads a file whose name tells its kind, and plays it without its pauses, followed by `after`.
void playFile(const std::string& name, std::string_view bytes,
              std::vector<protocol::Message> after = {});

}  // namespace polebank::fuzz
