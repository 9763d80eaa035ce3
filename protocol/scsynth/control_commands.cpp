// The commands that set, map and read Synths' controls.
#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <vector>

#include "protocol/scsynth/call.h"
#include "protocol/scsynth/settings.h"
#include "protocol/scsynth/volume_synth.h"

namespace polebank::protocol::scsynth {
namespace {

/// Counting each Synth's. An instrument's control is much more work than a SynthDef's.
constexpr std::size_t kMostInstrumentControls = 16'384;
constexpr std::size_t kMostControlsAtOnce = 262'144;

/// After a restart, sclang still takes the Synth behind `s.volume` to be there.
void restoreVolumeSynth(Call& call, int id) {
  call.nodes.tree().checkRoom(id, false);
  const auto start = [&](SynthId /*after*/) {
    return std::make_unique<VolumeSynth>(call.controller, std::string(VolumeSynth::kName),
                                         std::span<const Setting>());
  };
  call.nodes.addSynth(id, start, AddAction::kTail, call.nodes.root());
}

void checkWork(const std::vector<TreeNode*>& synths, std::size_t settings) {
  if (settings <= 1) return;  // one control, such as the gate, must always get through
  const auto voices = static_cast<std::size_t>(
      std::ranges::count_if(synths, [](const TreeNode* each) { return !each->turn; }));
  if (settings * voices > kMostInstrumentControls ||
      settings * synths.size() > kMostControlsAtOnce) {
    throw Refusal(
        "the message is past the limit of {} controls of instruments, or {} in all, counting each "
        "Synth's",
        kMostInstrumentControls, kMostControlsAtOnce);
  }
}

void setControls(Call& call, int id, const std::vector<Setting>& settings) {
  if (call.nodes.find(id) == nullptr && id > 0 && !settings.empty() &&
      settings[0].control == Argument("volumeAmp")) {
    restoreVolumeSynth(call, id);
  }
  TreeNode* node = call.nodes.named(id);
  if (node == nullptr) return;

  std::vector<TreeNode*> synths = node->family();
  std::erase_if(synths, [](const TreeNode* each) { return !each->synth; });
  checkWork(synths, settings.size());
  for (const TreeNode* each : synths) each->synth->check(settings);
  for (TreeNode* each : synths) {
    each->synth->set(settings);
    call.nodes.noteControls(*each);
    if (each->synth->hasFreedItself()) {
      call.nodes.free(*each);
    } else if (each == node) {
      each->synth->reportSlips(settings);
    }
  }
}

template <std::vector<Setting> (*kReadSettings)(Arguments&)>
void setAsRead(Call& call) {
  const int id = call.arguments.integer("ID");
  setControls(call, id, kReadSettings(call.arguments));
}

int readControlCount(Arguments& arguments, std::size_t soFar, int most = kMaxSettings) {
  const int count = arguments.integer("COUNT", 0, std::min(most, kMaxSettings));
  if (soFar + count > kMaxSettings) {
    throw Refusal("the message is past the limit of {} controls", kMaxSettings);
  }
  return count;
}

std::vector<Setting> readFills(Arguments& arguments) {
  std::vector<Setting> settings;
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    const int count = readControlCount(arguments, settings.size());
    const double value = arguments.number("VALUE");
    for (int i = 0; i < count; ++i) settings.push_back({control, i, value});
  }
  return settings;
}

template <bool kIsAudio, bool kWithCount>
std::vector<Setting> readMaps(Arguments& arguments) {
  const int buses = Bus::count(kIsAudio);
  std::vector<Setting> settings;
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    const int bus = arguments.integer("BUS", -1, buses - 1);
    const int count = kWithCount ? readControlCount(arguments, settings.size(), buses - bus) : 1;
    for (int i = 0; i < count; ++i) {
      settings.push_back({control, i, 0.0, Bus{bus < 0 ? -1 : bus + i, kIsAudio}});
    }
  }
  return settings;
}

template <bool kWithCount>
void getControls(Call& call) {
  const TreeNode& node = call.readTarget();
  if (!node.synth) throw Refusal("node {} is a group", node.id);
  Message answer{kWithCount ? "/n_setn" : "/n_set", {std::int64_t{node.id}}};
  while (!call.arguments.done()) {
    const Argument& control = call.arguments.any("CONTROL");
    const int count = kWithCount ? readControlCount(call.arguments, answer.arguments.size()) : 1;
    answer.arguments.push_back(control);
    if (kWithCount) answer.arguments.emplace_back(std::int64_t{count});
    for (int i = 0; i < count; ++i) {
      answer.arguments.emplace_back(toFloat(node.synth->get(control, i)));
    }
  }
  call.reply(answer);
}

}  // namespace

std::span<const Handler> controlCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/n_set", "ID [CONTROL VALUE]...", setAsRead<readPairs>},
      {"/n_setn", "ID [CONTROL COUNT VALUE...]...", setAsRead<readRanges>},
      {"/n_fill", "ID [CONTROL COUNT VALUE]...", setAsRead<readFills>},
      {"/n_map", "ID [CONTROL BUS]...", setAsRead<readMaps<false, false>>},
      {"/n_mapn", "ID [CONTROL BUS COUNT]...", setAsRead<readMaps<false, true>>},
      {"/n_mapa", "ID [CONTROL BUS]...", setAsRead<readMaps<true, false>>},
      {"/n_mapan", "ID [CONTROL BUS COUNT]...", setAsRead<readMaps<true, true>>},
      {"/s_get", "ID CONTROL...", getControls<false>},
      {"/s_getn", "ID [CONTROL COUNT]...", getControls<true>},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
