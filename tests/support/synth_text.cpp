#include "tests/support/synth_text.h"

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstdlib>
#include <map>
#include <stdexcept>

#include "engine/ugens/catalog.h"
#include "engine/ugens/operators/operator_names.h"

namespace polebank::test {
namespace {

using Source = SynthDef::Source;
using Sources = std::vector<Source>;

// NOLINTBEGIN(misc-no-recursion): expressions nest
class SynthTextParser {
 public:
  SynthTextParser(const std::string& name, const std::string& text) : def{name}, text_(text) {}

  Sources program() {
    Sources last;
    do {
      const std::size_t start = at_;
      const std::string name = word();
      const bool isNamed = !name.empty() && !take("==") && take("=");
      if (!isNamed) at_ = start;
      last = expression();
      if (isNamed) named_[name] = last;
    } while (take(";"));
    if (peek() != 0) fail();
    return last;
  }

  Source constant(float value) {
    def.constants.push_back(value);
    return {Source::kConstant, static_cast<int>(def.constants.size()) - 1};
  }

  Sources add(const SynthDef::Node& node) {
    Sources outputs;
    outputs.reserve(node.outputs);
    for (int i = 0; i < node.outputs; ++i)
      outputs.push_back({static_cast<int>(def.ugens.size()), i});
    def.ugens.push_back(node);
    return outputs;
  }

  [[nodiscard]] Rate rateOf(Source source) const {
    return source.ugen == Source::kConstant ? Rate::kScalar : def.ugens[source.ugen].rate;
  }

  SynthDef def;

 private:
  [[noreturn]] void fail() const {
    throw std::invalid_argument("cannot read '" + text_.substr(at_) + "' in " + text_);
  }

  char peek() {
    while (std::isspace(text_[at_]) != 0) ++at_;
    return text_[at_];
  }

  bool take(std::string_view token) {
    peek();
    if (text_.compare(at_, token.size(), token) != 0) return false;
    at_ += token.size();
    return true;
  }

  std::string word() {
    std::string letters;
    if (std::isalpha(peek()) == 0) return letters;
    while (std::isalnum(text_[at_]) != 0 || text_[at_] == '_') letters += text_[at_++];
    return letters;
  }

  float number() {
    char* end = nullptr;
    const float value = std::strtof(&text_[at_], &end);
    if (end == &text_[at_]) fail();
    at_ = end - text_.data() - (end[-1] == '.' ? 1 : 0);
    return value;
  }

  Sources listUntil(std::string_view end) {
    Sources items;
    while (!take(end)) {
      for (const Source item : expression()) items.push_back(item);
      take(",");
    }
    return items;
  }

  Sources expression() {
    Sources value = term();
    for (bool goesOn = true; goesOn;) {
      goesOn = false;
      for (const char* sign : {"==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/"}) {
        if (goesOn || !take(sign)) continue;
        value = operate(sign, value, term());
        goesOn = true;
      }
    }
    return value;
  }

  Sources term() {
    Sources value = atom();
    while (true) {
      if (take("[")) {
        value = {value.at(static_cast<std::size_t>(number()))};
        take("]");
      } else if (take(".")) {
        const std::string name = word();
        value = operate(name, value, take("(") ? listUntil(")") : Sources());
      } else {
        return value;
      }
    }
  }

  Sources atom() {
    if (take("(")) return listUntil(")");
    if (take("[")) return listUntil("]");
    const bool isControl = take("\\");
    const std::string name = word();
    if (name.empty()) return {constant(number())};
    if (name == "inf") return {constant(std::numeric_limits<float>::infinity())};
    if (!isControl && named_.contains(name)) return named_[name];
    if (!take(".")) fail();
    const std::string rate = word();
    const Sources inputs = take("(") ? listUntil(")") : Sources();
    if (isControl) return control(name, rate, inputs);

    const UgenType* type = findUgenType(name, bestSimdTarget());
    int outputs = type == nullptr || type->outputs == UgenType::kAnyOutputs ? 1 : type->outputs;
    if (take("#")) outputs = static_cast<int>(number());
    return add({name, rateCalled(rate), 0, inputs, outputs});
  }

  static Rate rateCalled(const std::string& name) {
    static const std::map<std::string, Rate> kRates{{"ir", Rate::kScalar},
                                                    {"kr", Rate::kControl},
                                                    {"tr", Rate::kControl},
                                                    {"ar", Rate::kAudio},
                                                    {"dr", Rate::kDemand}};
    return kRates.at(name);
  }

  Sources control(const std::string& name, const std::string& rate, const Sources& numbers) {
    Sources& known = named_["\\" + name];
    if (!known.empty()) return known;
    SynthDef::Node node{"Control", rateCalled(rate), static_cast<int>(def.controls.size())};
    if (rate == "tr") node.type = "TrigControl";
    if (rate == "ar") node.type = "AudioControl";
    if (numbers.size() > 1) node = {"LagControl", node.rate, node.special, {numbers[1]}};
    def.controlNames.push_back({name, node.special});
    def.controls.push_back(numbers.empty() ? 0 : def.constants.at(numbers[0].output));
    return known = add(node);
  }

  Sources operate(const std::string& name, const Sources& a, const Sources& b) {
    const auto names = b.empty() ? std::span<const std::string_view>(kUnaryOperators)
                                 : std::span<const std::string_view>(kBinaryOperators);
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) fail();
    Sources results;
    for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
      SynthDef::Node node{b.empty() ? "UnaryOpUGen" : "BinaryOpUGen",
                          Rate::kScalar,
                          static_cast<int>(found - names.begin()),
                          {a[i % a.size()]}};
      if (!b.empty()) node.inputs.push_back(b[i % b.size()]);
      node.rate = std::max(rateOf(node.inputs.front()), rateOf(node.inputs.back()));
      results.push_back(add(node)[0]);
    }
    return results;
  }

  const std::string& text_;
  std::size_t at_ = 0;
  std::map<std::string, Sources> named_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

SynthDef synthDefOf(const std::string& name, const std::string& text) {
  SynthTextParser parser(name, text);
  parser.program();
  return parser.def;
}

SynthDef soundingDefOf(const std::string& name, const std::string& text, int bus, int& channels) {
  SynthTextParser parser(name, text);
  Sources inputs = parser.program();
  channels = static_cast<int>(inputs.size());
  for (Source& each : inputs) {
    if (parser.rateOf(each) != Rate::kAudio) each = parser.add({"K2A", Rate::kAudio, 0, {each}})[0];
  }
  inputs.insert(inputs.begin(), parser.constant(static_cast<float>(bus)));
  parser.add({"Out", Rate::kAudio, 0, inputs, 0});
  return parser.def;
}

std::string fileOf(const SynthDef& def, int version) {
  std::string bytes = "SCgf";
  const auto put = [&](std::int64_t value, int size) {
    while (size-- > 0) bytes += static_cast<char>(value >> (8 * size));
  };
  const auto putCount = [&](std::int64_t value) { put(value, version == 1 ? 2 : 4); };
  const auto putText = [&](const std::string& text) {
    put(std::ssize(text), 1);
    bytes += text;
  };
  put(version, 4);
  put(1, 2);
  putText(def.name);
  for (const auto* numbers : {&def.constants, &def.controls}) {
    putCount(std::ssize(*numbers));
    for (const float each : *numbers) put(std::bit_cast<std::uint32_t>(each), 4);
  }
  putCount(std::ssize(def.controlNames));
  for (const auto& [name, first] : def.controlNames) {
    putText(name);
    putCount(first);
  }
  putCount(std::ssize(def.ugens));
  for (const SynthDef::Node& node : def.ugens) {
    putText(node.type);
    put(static_cast<int>(node.rate), 1);
    putCount(std::ssize(node.inputs));
    putCount(node.outputs);
    put(node.special, 2);
    for (const Source source : node.inputs) {
      putCount(source.ugen);
      putCount(source.output);
    }
    bytes.append(node.outputs, static_cast<char>(node.rate));
  }
  put(0, 2);  // variants
  return bytes;
}

}  // namespace polebank::test
