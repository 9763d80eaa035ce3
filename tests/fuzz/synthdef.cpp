#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

#include "engine/refusal.h"
#include "engine/ugens/catalog.h"
#include "protocol/scsynth/synth_def_file.h"
#include "tests/fuzz/bench.h"

namespace polebank::fuzz {
namespace {

using protocol::scsynth::FiledSynthDef;

std::string fileWith(const FiledSynthDef& filed) {
  const std::string encoded = protocol::scsynth::encodeSynthDef(filed);
  return protocol::scsynth::encodeSynthDefFile(std::vector<std::string_view>{encoded});
}

/// Few changes to a file leave a graph that can run. This makes one of nearly any, with a UGen of
/// the table for each name that is none, so that they all get played.
void mendGraph(SynthDef& def) {
  const std::span types = ugenTypes(bestSimdTarget());
  def.constants.push_back(1);
  const auto within = [](int value, std::size_t count) {
    return static_cast<int>(static_cast<unsigned>(value) % count);
  };
  for (std::size_t i = 0; i < def.ugens.size(); ++i) {
    SynthDef::Node& node = def.ugens[i];
    const UgenType* type = findUgenType(node.type, bestSimdTarget());
    if (type == nullptr) {
      type = &types[within(std::accumulate(node.type.begin(), node.type.end(), 0), types.size())];
      node.type = type->name;
      node.rate = static_cast<Rate>(std::string_view("ikad").find(type->rates.front()));
    }
    if (type->outputs != UgenType::kAnyOutputs) node.outputs = type->outputs;
    while (std::ssize(node.inputs) < type->inputs) {
      node.inputs.push_back({SynthDef::Source::kConstant, static_cast<int>(node.inputs.size())});
    }
    for (auto& [ugen, output] : node.inputs) {
      if (ugen >= 0 && i > 0) ugen = within(ugen, i);
      if (ugen < 0 || i == 0 || def.ugens[ugen].outputs == 0) ugen = SynthDef::Source::kConstant;
      output = within(output, ugen < 0 ? def.constants.size() : def.ugens[ugen].outputs);
    }
  }
}

void addPerformance(const FiledSynthDef& filed, std::vector<protocol::Message>& messages) {
  const auto number = [](int value) { return std::int64_t{value}; };
  const std::string& name = filed.def.name;
  const float odd = filed.def.constants.empty() ? 0 : filed.def.constants.back();
  messages.insert(
      messages.end(),
      {{"/d_recv", {protocol::OtherArgument{'b', fileWith(filed)}}},
       {"/s_new", {name, number(-1)}},
       {"/s_new", {name, number(-1), number(1), number(0), number(0), odd, number(1), "a0"}},
       {"/s_new", {filed.variants.empty() ? name : filed.variants[0].name, number(-1)}},
       {"/g_queryTree", {number(0), number(1)}},
       {"/n_fill", {number(0), number(0), number(8), odd}},
       {"/d_free", {name}},
       {"/n_set", {number(0), "gate", number(0)}}});
}

}  // namespace

void tryInput(std::string_view bytes) {
  constexpr std::size_t kMostPlayed = 2;
  std::vector<FiledSynthDef> defs;
  try {
    defs = protocol::scsynth::readSynthDefFile(bytes);
  } catch (const Refusal& refusal) {
    const std::string_view reason = refusal.what();
    require(printable(reason, reason.size()) == reason, "a refusal is printable");
    return;
  }
  if (defs.size() > kMostPlayed) defs.resize(kMostPlayed);
  std::vector<protocol::Message> messages;
  for (FiledSynthDef& filed : defs) {
    const std::string file = fileWith(filed);
    require(fileWith(protocol::scsynth::readSynthDefFile(file).at(0)) == file,
            "a SynthDef is read as it was written");
    addPerformance(filed, messages);
    mendGraph(filed.def);
    addPerformance(filed, messages);
  }
  playMessages(messages, kSliceFrames);
}

}  // namespace polebank::fuzz
