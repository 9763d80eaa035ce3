#include "protocol/scsynth/definitions.h"

#include <algorithm>
#include <utility>

#include "engine/control/synth_keeper.h"
#include "engine/refusal.h"
#include "protocol/scsynth/volume_synth.h"

namespace polebank::protocol::scsynth {
namespace {

bool isSystemDefinition(std::string_view name) {
  return name.starts_with("system_") || VolumeSynth::standsInFor(name);
}

/// sclang's names for `{ }.play` and Ndef begin with temp__.
bool isLasting(std::string_view name) {
  return !isSystemDefinition(name) && !name.starts_with("temp__");
}

bool isControlUgen(const SynthDef::Node& node) {
  return node.type == "Control";
}

/// Controls, and `FreeSelf.kr(0)`. sclang sends it along with all the others when it connects.
bool isFromQuark(const SynthDef& def) {
  const auto isZero = [&](SynthDef::Source source) {
    return source.ugen == SynthDef::Source::kConstant && source.output >= 0 &&
           source.output < std::ssize(def.constants) && def.constants[source.output] == 0;
  };
  const auto isIdleFree = [&](const SynthDef::Node& node) {
    return node.type == "FreeSelf" && std::ranges::all_of(node.inputs, isZero);
  };
  return std::ranges::count_if(def.ugens, isIdleFree) == 1 &&
         std::ranges::count_if(def.ugens, isControlUgen) == std::ssize(def.ugens) - 1;
}

}  // namespace

Definitions::Outcome Definitions::add(std::vector<FiledSynthDef> defs) {
  std::vector<std::string> encoded(defs.size());
  std::ranges::transform(defs, encoded.begin(), encodeSynthDef);
  checkRoom(defs, encoded);

  Outcome outcome;
  for (std::size_t i = 0; i < defs.size(); ++i) {
    const std::string name = defs[i].def.name;
    if (isFromQuark(defs[i].def)) {
      remove(name);
      ++outcome.accepted;
      continue;
    }
    Definition& definition = byName_[name];
    // Synths of one definition share packs, so one that is sent again is left as it is.
    if (definition.encoded != encoded[i]) {
      const std::size_t oldBytes = definition.encoded.size();
      definition = compile(std::move(defs[i]), std::move(encoded[i]));
      bytes_ = bytes_ - oldBytes + definition.encoded.size();
      if (isLasting(name)) ++revision_;
    }
    if (definition.instrument || isSystemDefinition(name)) {
      ++outcome.accepted;
    } else {
      outcome.refusals.push_back(definition.refusal);
    }
  }
  return outcome;
}

void Definitions::checkRoom(const std::vector<FiledSynthDef>& defs,
                            const std::vector<std::string>& encoded) const {
  std::map<std::string_view, std::size_t> sizes;
  for (std::size_t i = 0; i < defs.size(); ++i) sizes[defs[i].def.name] = encoded[i].size();
  std::size_t count = byName_.size() + sizes.size();
  std::size_t bytes = bytes_;
  for (const auto& [name, size] : sizes) {
    bytes += size;
    if (const auto old = byName_.find(name); old != byName_.end()) {
      bytes -= old->second.encoded.size();
      --count;
    }
  }
  if (count > kMaxCount || bytes > kMaxBytes) {
    throw Refusal("that would pass the limit of {} SynthDefs, or {} MiB of them; /d_free some",
                  kMaxCount, kMaxBytes >> 20U);
  }
}

Definition Definitions::compile(FiledSynthDef filed, std::string encoded) const {
  Definition definition;
  definition.variants = std::move(filed.variants);
  definition.encoded = std::move(encoded);
  try {
    definition.instrument = controller_.synths().define(std::move(filed.def));
    definition.isDescription =
        std::ranges::all_of(definition.instrument->def().ugens, isControlUgen);
  } catch (const Refusal& refusal) {
    definition.refusal = refusal.what();
  }
  return definition;
}

void Definitions::remove(std::string_view name) {
  const auto found = byName_.find(name);
  if (found == byName_.end()) return;
  if (isLasting(name)) ++revision_;
  bytes_ -= found->second.encoded.size();
  byName_.erase(found);
}

void Definitions::clear() {
  while (!byName_.empty()) remove(byName_.begin()->first);
}

Definitions::Found Definitions::find(std::string_view name) {
  if (const auto found = byName_.find(name); found != byName_.end()) return {&found->second};
  for (std::size_t dot = name.find('.'); dot < name.size(); dot = name.find('.', dot + 1)) {
    const auto found = byName_.find(name.substr(0, dot));
    if (found == byName_.end()) continue;
    const std::vector<Variant>& variants = found->second.variants;
    const auto variant = std::ranges::find(variants, name, &Variant::name);
    if (variant != variants.end()) return {&found->second, &*variant};
  }
  return {};
}

std::vector<std::string_view> Definitions::names() const {
  std::vector<std::string_view> names;
  for (const auto& [name, definition] : byName_) {
    if (!isLasting(name)) continue;
    names.emplace_back(name);
    for (const Variant& variant : definition.variants) names.emplace_back(variant.name);
  }
  return names;
}

std::size_t Definitions::count() const {
  std::size_t count = 0;
  for (const auto& [name, definition] : byName_) {
    if (definition.instrument) count += 1 + definition.variants.size();
  }
  return count;
}

std::string Definitions::lasting() const {
  std::vector<std::string_view> encoded;
  for (const auto& [name, definition] : byName_) {
    if (isLasting(name)) encoded.emplace_back(definition.encoded);
  }
  return encoded.empty() ? "" : encodeSynthDefFile(encoded);
}

}  // namespace polebank::protocol::scsynth
