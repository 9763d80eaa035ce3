// Which messages are scsynth's, and what some of them can do, without carrying them out.
#pragma once

#include <string>

#include "protocol/osc/message.h"

namespace polebank::protocol::scsynth {

/// Whether `address` is one of scsynth's, supported or not. /sync and /quit are ours too, and do
/// not count.
bool isCommand(const std::string& address);

/// The address that an integer command such as "9" stands for; any other address as it is.
std::string spellOut(const std::string& address);

/// Whether it starts a Synth, and whether it can end one. A scheduled message that can is never
/// dropped.
bool startsSynth(const Message& message);
bool mayEndSynth(const Message& message);

}  // namespace polebank::protocol::scsynth
