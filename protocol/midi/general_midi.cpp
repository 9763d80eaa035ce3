#include "protocol/midi/general_midi.h"

#include <fmt/format.h>

#include <array>
#include <utility>
#include <vector>

#include "engine/control/checks.h"
#include "protocol/native/presets.h"

namespace polebank::protocol::midi {
namespace {

constexpr int kProgramsOfAFamily = 8;
using Family = std::array<std::string_view, kProgramsOfAFamily>;

constexpr auto kFamilies = std::to_array<Family>({
    {"piano", "piano", "piano", "piano", "epiano", "epiano", "clav", "clav"},  // pianos
    {"bell", "bell", "bell", "mallet", "mallet", "mallet", "bell",
     "pluck"},                                                               // chromatic percussion
    {"organ", "organ", "organ", "organ", "organ", "reed", "reed", "reed"},   // organs
    {"pluck", "pluck", "pluck", "pluck", "pluck", "fuzz", "fuzz", "pluck"},  // guitars
    {"ebass", "ebass", "ebass", "ebass", "ebass", "ebass", "bass", "bass"},  // basses
    {"violin", "violin", "violin", "violin", "strings", "pluck", "pluck", "timpani"},  // strings
    {"strings", "strings", "strings", "strings", "choir", "choir", "choir", "brass"},  // ensembles
    {"brass", "brass", "brass", "brass", "brass", "brass", "brass", "brass"},          // brass
    {"reed", "reed", "reed", "reed", "reed", "reed", "reed", "reed"},                  // reeds
    {"flute", "flute", "flute", "flute", "flute", "flute", "whistle", "flute"},        // pipes
    {"square", "supersaw", "flute", "flute", "fuzz", "choir", "lead", "lead"},         // leads
    {"pad", "pad", "supersaw", "choir", "ebow", "phaser", "choir", "phaser"},          // pads
    {"bell", "pad", "bell", "pluck", "pad", "phaser", "choir", "phaser"},      // synthetic effects
    {"pluck", "pluck", "pluck", "pluck", "mallet", "reed", "violin", "reed"},  // ethnic
    {"bell", "mallet", "mallet", "mallet", "timpani", "timpani", "timpani", "wind"},  // percussive
    {"wind", "wind", "wind", "whistle", "bell", "wind", "wind", "wind"},  // sound effects
});

constexpr int kVoicesOfAProgram = 24;

/// The presets are made to play alone, and a song plays a dozen at once.
constexpr double kBandLevel = 0.7;
constexpr double kSendRampSeconds = 0.02;

constexpr const char* kReverb = "/main/gm-reverb";
constexpr const char* kChorus = "/main/gm-chorus";

std::string prefixOf(int channel) {
  return fmt::format("gm{}-", channel + 1);
}

}  // namespace

std::string_view presetOfProgram(int program) {
  return kFamilies.at(program / kProgramsOfAFamily).at(program % kProgramsOfAFamily);
}

void GeneralMidi::provideEffects() {
  const auto add = [&](const std::string& path, const char* type,
                       std::vector<command::Option> options) {
    if (controller_.patch().findNode(path) != nullptr) return;
    controller_.apply(command::NewNode{path, type, std::move(options)});
    controller_.apply(command::Connect{path + "/left", "/main/out/left"});
    controller_.apply(command::Connect{path + "/right", "/main/out/right"});
  };
  add(kReverb, "reverb", {{"decay", 1.8}, {"damping", 0.5}, {"predelay", 0.015}});
  add(kChorus, "chorus", {{"mix", 1.0}});
}

const Instrument& GeneralMidi::provide(int channel, std::string_view preset) {
  provideEffects();
  const bool isDrum = channels_.isDrums(channel);
  if (!findByName(presets(), preset)) preset = isDrum ? "hat" : kDefaultPreset;
  const std::string path = "/" + prefixOf(channel) + std::string(preset);
  const bool isNew = controller_.patch().findInstrument(path.substr(1)) == nullptr;
  if (isNew) {
    native::NewFromPreset request{path, std::string(preset), std::nullopt};
    if (!isDrum) request.voices = kVoicesOfAProgram;
    build(request, controller_);
    controller_.apply(command::Set{{path + "/out/direct"}, kBandLevel});
  }
  const Instrument& instrument = controller_.patch().instrument(Path(path));
  send(instrument, channel, isNew ? 0 : kSendRampSeconds);
  return instrument;
}

void GeneralMidi::followSends(int channel) {
  const std::string prefix = prefixOf(channel);
  const auto& all = controller_.patch().instrumentsByName();
  for (auto each = all.lower_bound(prefix); each != all.end() && each->first.starts_with(prefix);
       ++each) {
    send(*each->second, channel, kSendRampSeconds);
  }
}

void GeneralMidi::send(const Instrument& instrument, int channel, double seconds) {
  constexpr double kFullSend = 0.7 * kBandLevel;
  const Patch& patch = controller_.patch();
  const Sends& sends = channels_.sendsOf(channel);
  for (const auto& [effect, amount] :
       {std::pair(kReverb, sends.reverb), std::pair(kChorus, sends.chorus)}) {
    if (patch.findNode(effect) == nullptr) continue;
    for (const std::string side : {"/left", "/right"}) {
      const command::Connect cable{instrument.path() + "/out" + side, effect + side,
                                   kFullSend * amount, seconds};
      const Connection* made =
          patch.findConnection(patch.output(Path(cable.from)), patch.input(Path(cable.to)));
      if ((made != nullptr ? made->depth.target() : 0) != cable.depth) controller_.apply(cable);
    }
  }
}

}  // namespace polebank::protocol::midi
