#include "protocol/midi/general_midi.h"

#include <fmt/format.h>

#include <array>
#include <utility>
#include <vector>

#include "protocol/native/presets.h"

namespace polebank::protocol::midi {
namespace {

constexpr int kProgramsOfAFamily = 8;
using Family = std::array<std::string_view, kProgramsOfAFamily>;

constexpr auto kFamilies = std::to_array<Family>({
    // pianos
    {"piano", "piano", "piano", "piano", "epiano", "epiano", "clav", "clav"},
    // chromatic percussion
    {"bell", "bell", "bell", "mallet", "mallet", "mallet", "bell", "pluck"},
    // organs
    {"organ", "organ", "organ", "organ", "organ", "reed", "reed", "reed"},
    // guitars
    {"pluck", "pluck", "pluck", "pluck", "pluck", "fuzz", "fuzz", "pluck"},
    // basses
    {"ebass", "ebass", "ebass", "ebass", "fmbass", "fmbass", "bass", "fmbass"},
    // strings
    {"violin", "violin", "violin", "violin", "strings", "pluck", "harp", "timpani"},
    // ensembles
    {"strings", "strings", "strings", "strings", "choir", "choir", "choir", "brass"},
    // brass
    {"brass", "brass", "brass", "brass", "brass", "brass", "brass", "brass"},
    // reeds
    {"reed", "reed", "reed", "reed", "reed", "reed", "reed", "reed"},
    // pipes
    {"flute", "flute", "flute", "flute", "flute", "flute", "whistle", "flute"},
    // leads
    {"square", "supersaw", "flute", "fold", "fuzz", "choir", "lead", "lead"},
    // pads
    {"glass", "warm", "supersaw", "choir", "ebow", "glass", "choir", "sweep"},
    // synthetic effects
    {"blip", "pad", "bell", "harp", "glass", "sweep", "choir", "phaser"},
    // ethnic
    {"pluck", "pluck", "pluck", "harp", "mallet", "reed", "violin", "reed"},
    // percussive
    {"bell", "mallet", "mallet", "mallet", "timpani", "timpani", "timpani", "wind"},
    // sound effects
    {"wind", "wind", "wind", "whistle", "bleeps", "wind", "wind", "laser"},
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
  const std::string path = "/" + prefixOf(channel) + std::string(preset);
  if (controller_.patch().findInstrument(path.substr(1)) == nullptr) {
    native::NewFromPreset request{path, std::string(preset), std::nullopt};
    if (!channels_.isDrums(channel)) request.voices = kVoicesOfAProgram;
    build(request, controller_);
    controller_.apply(command::Set{{path + "/out/direct"}, kBandLevel});
  }
  const Instrument& instrument = controller_.patch().instrument(Path(path));
  send(instrument, channel, 0);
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
