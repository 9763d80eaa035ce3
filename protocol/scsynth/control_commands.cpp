// The commands that set, map and read Synths' controls.
#include <algorithm>
#include <array>
#include <tuple>
#include <utility>
#include <vector>

#include "protocol/scsynth/call.h"
#include "protocol/scsynth/settings.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr int kMostInARange = 256;
constexpr std::size_t kMostControlsAtOnce = 16'384;

void setControls(Call& call, int id, const std::vector<Setting>& settings) {
  // After a restart, sclang still takes the synth behind `s.volume` to be there.
  if (call.nodes.find(id) == nullptr && id > 0 && !settings.empty() &&
      settings[0].control == Argument("volumeAmp")) {
    call.nodes.tree().checkRoom(id, false);
    call.nodes.addSynth(id, Synth(call.controller, "volumeAmpControl2", {}), AddAction::kTail,
                        call.nodes.root());
  }
  TreeNode* node = call.nodes.named(id);
  if (node == nullptr) return;

  std::vector<std::pair<TreeNode*, std::vector<Control>>> changes;
  const std::vector<TreeNode*> family = node->family();
  // One control, such as the gate, must always get through.
  if (settings.size() > 1 && settings.size() * family.size() > kMostControlsAtOnce) {
    throw Refusal("the message is past the limit of {} controls, counting each Synth's",
                  kMostControlsAtOnce);
  }
  for (TreeNode* each : family) {
    if (each->synth) changes.emplace_back(each, resolve(settings, each->synth->instrument()));
  }
  for (const auto& [each, controls] : changes) {
    if (!each->synth) continue;
    Synth& synth = *each->synth;
    for (const Control& control : controls) synth.set(control);
    call.nodes.noteControls(*each);
    if (synth.hasFreedItself()) {
      call.nodes.free(*each);
    } else if (each == node && synth.instrument() != nullptr) {
      for (const Control& control : controls) {
        std::ignore = synth.get(control.name);  // reports a misspelling
      }
    }
  }
}

void setPairs(Call& call) {
  const int id = call.arguments.integer("ID");
  setControls(call, id, readPairs(call.arguments, call.buses));
}

void setRanges(Call& call) {
  const int id = call.arguments.integer("ID");
  std::vector<Setting> settings;
  while (!call.arguments.done()) {
    const Argument& control = call.arguments.any("CONTROL");
    const int count = call.arguments.integer("COUNT", 0, kMostInARange);
    for (int i = 0; i < count; ++i) {
      settings.push_back(settingOf(control, i, call.arguments.any("VALUE"), call.buses));
    }
  }
  setControls(call, id, settings);
}

void fillRanges(Call& call) {
  const int id = call.arguments.integer("ID");
  std::vector<Setting> settings;
  while (!call.arguments.done() && settings.size() < kMostInARange) {
    const Argument& control = call.arguments.any("CONTROL");
    const int count = call.arguments.integer("COUNT", 0, kMostInARange);
    const double value = call.arguments.number("VALUE");
    for (int i = 0; i < count; ++i) settings.push_back({control, i, value});
  }
  call.arguments.finish();
  setControls(call, id, settings);
}

template <bool kWithCount>
void mapToBuses(Call& call) {
  const int id = call.arguments.integer("ID");
  std::vector<Setting> settings;
  while (!call.arguments.done() && settings.size() < kMostInARange) {
    const Argument& control = call.arguments.any("CONTROL");
    const int bus = call.arguments.integer("BUS", -1, ControlBuses::kCount - 1);
    const int count = kWithCount
                          ? call.arguments.integer(
                                "COUNT", 0, std::min(kMostInARange, ControlBuses::kCount - bus))
                          : 1;
    for (int i = 0; i < count; ++i) {
      settings.push_back(bus < 0 ? Setting{control, i, 0, std::nullopt, true}
                                 : Setting{control, i, call.buses.at(bus + i), bus + i});
    }
  }
  call.arguments.finish();
  setControls(call, id, settings);
}

template <bool kWithCount>
void getControls(Call& call) {
  const TreeNode& node = call.readTarget();
  if (!node.synth) throw Refusal("node {} is a group", node.id);
  Message answer{kWithCount ? "/n_setn" : "/n_set", {std::int64_t{node.id}}};
  while (!call.arguments.done()) {
    const Argument& control = call.arguments.any("CONTROL");
    const int count = kWithCount ? call.arguments.integer("COUNT", 0, kMostInARange) : 1;
    if (answer.arguments.size() > kMostControlsAtOnce) {
      throw Refusal("the message is past the limit of {} controls", kMostControlsAtOnce);
    }
    answer.arguments.push_back(control);
    if (kWithCount) answer.arguments.emplace_back(std::int64_t{count});
    for (int i = 0; i < count; ++i) {
      answer.arguments.emplace_back(
          static_cast<float>(node.synth->get(nameOf(control, i, node.synth->instrument()))));
    }
  }
  call.reply(answer);
}

}  // namespace

std::span<const Handler> controlCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/n_set", "ID [CONTROL VALUE]...", setPairs},
      {"/n_setn", "ID [CONTROL COUNT VALUE...]...", setRanges},
      {"/n_fill", "ID [CONTROL COUNT VALUE]...", fillRanges},
      {"/n_map", "ID [CONTROL BUS]...", mapToBuses<false>},
      {"/n_mapn", "ID [CONTROL BUS COUNT]...", mapToBuses<true>},
      {"/s_get", "ID CONTROL...", getControls<false>},
      {"/s_getn", "ID [CONTROL COUNT]...", getControls<true>},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
