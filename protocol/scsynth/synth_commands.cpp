// The commands that start Synths.
#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/scsynth/call.h"
#include "protocol/scsynth/def_synth.h"
#include "protocol/scsynth/instrument_synth.h"
#include "protocol/scsynth/unsupported.h"
#include "protocol/scsynth/volume_synth.h"

namespace polebank::protocol::scsynth {
namespace {

/// A SynthDef comes before an instrument of its name, even if it cannot run.
std::unique_ptr<Synth> startSynth(Call& call, const std::string& name,
                                  const std::vector<Setting>& settings, SynthId after, int id) {
  if (VolumeSynth::standsInFor(name)) {
    return std::make_unique<VolumeSynth>(call.controller, name, settings);
  }
  const Definitions::Found found = call.definitions.find(name);
  const Definition* definition = found.definition;
  const bool isInstrument = InstrumentSynth::exists(call.controller, name);
  if (definition != nullptr && !(definition->isDescription && isInstrument)) {
    if (!definition->instrument) throw Unsupported("{}", definition->refusal);
    return std::make_unique<DefSynth>(call.controller.synths(), name, found, settings, after, id);
  }
  if (isInstrument) return std::make_unique<InstrumentSynth>(call.controller, name, settings);

  std::vector<std::string_view> known = call.definitions.names();
  std::erase_if(known, [](std::string_view each) { return printable(each) != each; });
  for (const std::string_view each : InstrumentSynth::names(call.controller)) known.push_back(each);
  throw Refusal("there is no SynthDef and no instrument {}{}", quote(name),
                suggestIfLikely(name, known));
}

template <std::vector<Setting> (*kReadSettings)(Arguments&)>
void newSynth(Call& call) {
  const std::string& name = call.arguments.text("NAME");
  const int id = call.readNewId();
  const AddAction action = call.readAction();
  TreeNode& target = call.readTarget();
  const std::vector<Setting> settings = kReadSettings(call.arguments);
  NodeTree::checkPlace(action, target);
  if (action != AddAction::kReplace || id != target.id) call.nodes.tree().checkRoom(id, false);

  const auto start = [&](SynthId after) { return startSynth(call, name, settings, after, id); };
  call.nodes.addSynth(id, start, action, target).synth->reportSlips(settings);
}

}  // namespace

std::span<const Handler> synthCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/s_new", "NAME ID ACTION TARGET [CONTROL VALUE]...", newSynth<readPairs>},
      {"/s_newargs", "NAME ID ACTION TARGET [CONTROL COUNT VALUE...]...", newSynth<readRanges>},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
