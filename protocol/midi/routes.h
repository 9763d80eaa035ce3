#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/midi/channels.h"
#include "protocol/midi/general_midi.h"
#include "protocol/native/arguments.h"

namespace polebank::protocol::midi {

/// Which instruments a key plays. They are known by name, so one that is replaced goes on playing.
class Routes {
 public:
  static constexpr std::size_t kMaxRoutes = 1'024;

  struct Choice {
    std::vector<std::string> instruments;
    const Drum* drum = nullptr;
    double defaultVolume = 1;
  };

  /// Both must outlive it.
  Routes(Controller& controller, const Channels& channels)
      : controller_(controller), channels_(channels) {}

  // These throw a Refusal. An exclusive route first removes the others of its channel.
  void add(Arguments& arguments, bool isExclusive);
  void remove(Arguments& arguments);

  /// Marks an instrument as built for want of a patch, so that it does not count as the first.
  void markStandIn(Arguments& arguments);

  /// While it is on, General MIDI plays the keys that no route takes.
  void switchGeneralMidi(Arguments& arguments);
  [[nodiscard]] bool isGeneralMidi() const { return isGeneralMidi_; }
  /// Builds a channel's sound ahead of its notes.
  void followProgram(int channel);
  void followSends(ChannelSet channels);

  /// Removes the routes.
  void clear() { routes_.reset(); }
  void startOver();

  /// Whether a key chooses a drum and not a pitch.
  [[nodiscard]] bool isOfKit(int channel, int key) const;

  /// It may have to build one.
  Choice choose(int channel, int key);

  [[nodiscard]] std::vector<Message> dump() const;

 private:
  struct Route {
    std::string instrument;
    int channel = 0;  ///< from 1; 0 is all
    int lowestKey = 0;
    int highestKey = kKeys - 1;
    bool operator==(const Route&) const = default;
  };

  [[nodiscard]] bool isPatchsOwn(const Instrument* instrument) const;
  [[nodiscard]] const Instrument* firstOfPatch() const;
  std::string provide(std::string_view preset);
  Choice chooseDefault(bool isDrums, int key);
  std::string provideGeneralMidi(int channel, std::string_view preset);
  Choice chooseGeneralMidi(int channel, int key);
  [[nodiscard]] std::vector<std::string> routedTo(int channel, int key) const;

  Controller& controller_;
  const Channels& channels_;
  GeneralMidi generalMidi_{controller_, channels_};
  bool isGeneralMidi_ = false;
  std::optional<std::vector<Route>> routes_;  ///< nothing until the first is made
  std::set<std::uint64_t> standIns_;          ///< instruments that were built for want of a patch
};

}  // namespace polebank::protocol::midi
