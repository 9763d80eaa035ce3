#pragma once

#include <string>
#include <string_view>

#include "engine/control/controller.h"
#include "protocol/midi/channels.h"

namespace polebank::protocol::midi {

/// The built-in sound that comes nearest to a program from 0 to 127.
std::string_view presetOfProgram(int program);

/// Builds a General MIDI sound module out of ordinary parts of the patch. Each channel has
/// instruments of its own, such as /gm3-strings, so that it can have its own sends to the reverb
/// and the chorus in /main. All are known by name, so a saved patch's are used again.
class GeneralMidi {
 public:
  /// That of a channel which has not been told one.
  static constexpr double kDefaultVolume = 100.0 / kTop7;

  /// Both must outlive it.
  GeneralMidi(Controller& controller, const Channels& channels)
      : controller_(controller), channels_(channels) {}

  // These build what is not there yet, and throw a Refusal if there is no room for it.
  void provideEffects();
  const Instrument& provide(int channel, std::string_view preset);

  /// Brings the sends of a channel's instruments up to date.
  void followSends(int channel);

 private:
  void send(const Instrument& instrument, int channel, double seconds);

  Controller& controller_;
  const Channels& channels_;
};

}  // namespace polebank::protocol::midi
