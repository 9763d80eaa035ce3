#include "engine/synths/ugen_graph.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string_view>
#include <utility>

#include "engine/refusal.h"
#include "engine/ugens/catalog.h"

namespace polebank {
namespace {

void checkSynthDefSize(const SynthDef& def) {
  const auto check = [](std::size_t count, std::size_t limit, std::string_view what) {
    if (count > limit) throw Refusal("it has {} {}, and the limit is {}", count, what, limit);
  };
  check(def.ugens.size(), limits::kMaxUgens, "UGens");
  check(def.controls.size(), limits::kMaxControls, "controls");
  std::size_t ports = 0;
  for (const SynthDef::Node& node : def.ugens) {
    if (node.outputs < 0) throw Refusal("{} has fewer than no outputs", quote(node.type));
    ports += node.inputs.size() + static_cast<std::size_t>(node.outputs);
  }
  check(std::max(ports, def.constants.size()), limits::kMaxUgenPorts, "inputs and outputs");
  for (const auto& [name, first] : def.controlNames) {
    if (first < 0 || first >= std::ssize(def.controls)) {
      throw Refusal("its control {} does not exist", quote(name));
    }
  }
}

void checkUgensExist(const SynthDef& def, SimdTarget target) {
  constexpr std::size_t kMostNamed = 8;
  std::set<std::string> missing;
  for (const SynthDef::Node& node : def.ugens) {
    if (missing.size() < kMostNamed && findUgenType(node.type, target) == nullptr) {
      missing.insert(printable(node.type));
    }
  }
  if (missing.empty()) return;
  throw Refusal("it needs the UGen{} {}, which Polebank lacks", missing.size() > 1 ? "s" : "",
                fmt::join(missing, ", "));
}

void checkShape(const SynthDef::Node& node, const UgenType& type) {
  constexpr std::string_view kLetters = "ikad";
  constexpr std::array kNames{"scalar", "control", "audio", "demand"};
  const auto rate = static_cast<std::size_t>(node.rate);
  if (rate >= kNames.size()) throw Refusal("there is no rate {}", rate);
  if (type.rates.find(kLetters[rate]) == std::string_view::npos) {
    throw Refusal("it cannot run at {} rate", kNames.at(rate));
  }
  if (std::ssize(node.inputs) < type.inputs) {
    throw Refusal("it has {} inputs, and needs {}", node.inputs.size(), type.inputs);
  }
  if (type.outputs != UgenType::kAnyOutputs && node.outputs > type.outputs) {
    throw Refusal("it has {} outputs, and can have {}", node.outputs, type.outputs);
  }
}

class GraphBuilder {
 public:
  using Source = SynthDef::Source;

  GraphBuilder(const SynthDef& def, const Format& format, std::vector<UgenGraph::Node>& nodes)
      : def_(def), format_(format), nodes_(nodes) {}

  void add(SynthDef::Node node) {
    const UgenType& type = *findUgenType(node.type, format_.simd);
    checkShape(node, type);
    node.outputs = std::max(node.outputs, type.outputs);
    for (Source& source : node.inputs) source = renumber(source);
    noteDemandDepth(node);
    std::unique_ptr<const Ugen> ugen = make(node, type);
    for (const int input : BitsIn{node.rate == Rate::kAudio ? ugen->traits().rampedInputs : 0}) {
      if (input < std::ssize(node.inputs)) node.inputs[input] = ramped(node.inputs[input]);
    }
    places_.push_back(static_cast<int>(nodes_.size()));
    nodes_.push_back({std::move(node), std::move(ugen)});
  }

 private:
  [[nodiscard]] Source renumber(Source source) const {
    if (source.ugen == Source::kConstant) {
      if (source.output >= 0 && source.output < std::ssize(def_.constants)) return source;
      throw Refusal("it takes an input from a constant that does not exist");
    }
    if (source.ugen < 0 || source.ugen >= std::ssize(places_) || source.output < 0 ||
        source.output >= def_.ugens[source.ugen].outputs) {
      throw Refusal("it takes an input from no output of an earlier UGen");
    }
    return {places_[source.ugen], source.output};
  }

  /// Demand-rate UGens call each other, on the audio thread's stack.
  void noteDemandDepth(const SynthDef::Node& node) {
    if (node.rate != Rate::kDemand) return;
    int depth = 1;
    for (const Source source : node.inputs) depth = std::max(depth, depths_[source.ugen] + 1);
    if (depth > limits::kMaxDemandDepth) {
      throw Refusal("demand-rate UGens are nested past the limit of {}", limits::kMaxDemandDepth);
    }
    depths_[static_cast<int>(nodes_.size())] = depth;
  }

  [[nodiscard]] std::unique_ptr<const Ugen> make(const SynthDef::Node& node,
                                                 const UgenType& type) const {
    constexpr std::uint32_t kGoldenStep = 0x9e3779b9U;
    UgenSetup setup{.format = format_,
                    .rate = node.rate,
                    .variant = type.variant,
                    .special = node.special,
                    .inputs = {},
                    .outputs = node.outputs,
                    .controls = static_cast<int>(def_.controls.size()),
                    .seed = static_cast<std::uint32_t>(places_.size() + 1) * kGoldenStep};
    for (const Source source : node.inputs) {
      if (source.ugen == Source::kConstant) {
        setup.inputs.push_back({Rate::kScalar, def_.constants[source.output]});
      } else {
        setup.inputs.push_back({nodes_[source.ugen].rate, std::nullopt});
      }
    }
    return type.make(setup);
  }

  /// All who want a ramp of one signal share it.
  Source ramped(Source source) {
    if (source.ugen == Source::kConstant || nodes_[source.ugen].rate != Rate::kControl) {
      return source;
    }
    const auto [place, isNew] = ramps_.try_emplace(source, nodes_.size());
    if (isNew) {
      const SynthDef::Node ramp{.type = "K2A", .inputs = {source}};
      nodes_.push_back({ramp, make(ramp, *findUgenType(ramp.type, format_.simd))});
    }
    return {place->second, 0};
  }

  const SynthDef& def_;
  const Format& format_;
  std::vector<UgenGraph::Node>& nodes_;
  std::vector<int> places_;  ///< of the SynthDef's nodes, among ours
  std::map<Source, int> ramps_;
  std::map<int, int> depths_;
};

}  // namespace

UgenGraph::UgenGraph(const SynthDef& def, const Format& format) : constants(def.constants) {
  checkSynthDefSize(def);
  checkUgensExist(def, format.simd);
  GraphBuilder builder(def, format, nodes);
  for (const SynthDef::Node& node : def.ugens) {
    try {
      builder.add(node);
    } catch (const Refusal& refusal) {
      throw Refusal("in its {}, {}", node.type, refusal.what());
    }
  }
}

std::vector<bool> UgenGraph::withSources(std::vector<bool> roots) const {
  for (std::size_t i = nodes.size(); i-- > 0;) {
    if (!roots[i]) continue;
    for (const Source source : nodes[i].inputs) {
      if (source.ugen != Source::kConstant) roots[source.ugen] = true;
    }
  }
  return roots;
}

}  // namespace polebank
