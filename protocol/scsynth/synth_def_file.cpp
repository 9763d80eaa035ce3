#include "protocol/scsynth/synth_def_file.h"

#include <bit>
#include <cstdint>
#include <utility>

#include "engine/refusal.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr std::string_view kSynthDefMagic = "SCgf";

/// All numbers are big-endian. A count is checked against the bytes that are left before any room
/// is made for it, so memory stays in proportion to the file.
class SynthDefReader {
 public:
  explicit SynthDefReader(std::string_view bytes) : rest_(bytes), size_(bytes.size()) {}

  std::vector<FiledSynthDef> readFile() {
    if (!rest_.starts_with(kSynthDefMagic)) {
      throw Refusal("this is no SynthDef file, since it does not begin with {}", kSynthDefMagic);
    }
    take(kSynthDefMagic.size());
    const int version = integer(4);
    if (version != 1 && version != 2) {
      throw Refusal("the SynthDef file is of version {}, and only 1 and 2 can be read", version);
    }
    width_ = version == 1 ? 2 : 4;
    std::vector<FiledSynthDef> all;
    for (int left = checked(integer(2), 1, "SynthDefs"); left > 0; --left) {
      all.push_back(readDefinition());
    }
    return all;
  }

 private:
  FiledSynthDef readDefinition() {
    place_ = "the SynthDef file";
    FiledSynthDef filed{{.name = text()}};
    SynthDef& def = filed.def;
    place_ = "the SynthDef " + quote(def.name);
    def.constants = floats(checked(integer(width_), 4, "constants"));
    def.controls = floats(checked(integer(width_), 4, "controls"));
    for (int left = checked(integer(width_), 1 + width_, "names"); left > 0; --left) {
      def.controlNames.push_back({text(), integer(width_)});
    }
    for (int left = checked(integer(width_), 4 + 2 * width_, "UGens"); left > 0; --left) {
      def.ugens.push_back(readUgen());
    }
    // Some clients end their files before the count of variants.
    for (int left = rest_.empty() ? 0 : checked(integer(2), 1, "variants"); left > 0; --left) {
      filed.variants.push_back({text(), floats(static_cast<int>(def.controls.size()))});
    }
    return filed;
  }

  SynthDef::Node readUgen() {
    SynthDef::Node node{.type = text()};
    const int rate = integer(1);
    if (rate < 0 || rate > static_cast<int>(Rate::kDemand)) {
      throw Refusal("{} gives {} the rate {}, which does not exist", place_, quote(node.type),
                    rate);
    }
    node.rate = static_cast<Rate>(rate);
    node.inputs.resize(checked(integer(width_), 2 * width_, "inputs"));
    node.outputs = checked(integer(width_), 1, "outputs");
    node.special = integer(2);
    for (SynthDef::Source& source : node.inputs) source = {integer(width_), integer(width_)};
    take(node.outputs);  // their rates, which follow from the UGen's
    return node;
  }

  [[nodiscard]] int checked(int count, int bytesEach, std::string_view what) const {
    if (count < 0 || std::cmp_greater(count, rest_.size() / bytesEach)) {
      throw Refusal("{} is cut short or damaged: at byte {} it claims {} {}", place_,
                    size_ - rest_.size(), count, what);
    }
    return count;
  }

  std::string_view take(std::size_t count) {
    if (count > rest_.size()) throw Refusal("{} is cut short at byte {}", place_, size_);
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }

  int integer(int bytes) {
    std::uint32_t bits = 0;
    for (const char byte : take(bytes)) bits = bits << 8U | static_cast<std::uint8_t>(byte);
    const int spare = 32 - 8 * bytes;
    return static_cast<std::int32_t>(bits << spare) >> spare;
  }

  std::string text() { return std::string(take(static_cast<std::uint8_t>(integer(1)))); }

  std::vector<float> floats(int count) {
    std::vector<float> values(count);
    for (float& value : values) value = std::bit_cast<float>(integer(4));
    return values;
  }

  std::string_view rest_;
  std::size_t size_;
  int width_ = 4;  ///< of the counts and places that differ between the versions
  std::string place_ = "the SynthDef file";
};

struct SynthDefWriter {
  void integer(std::int64_t value, int size) {
    while (size-- > 0) bytes += static_cast<char>(value >> (8 * size));
  }

  void text(std::string_view text) {
    integer(std::ssize(text), 1);
    bytes += text;
  }

  void floats(std::span<const float> values) {
    for (const float value : values) integer(std::bit_cast<std::int32_t>(value), 4);
  }

  void ugen(const SynthDef::Node& node) {
    text(node.type);
    integer(static_cast<int>(node.rate), 1);
    integer(std::ssize(node.inputs), 4);
    integer(node.outputs, 4);
    integer(node.special, 2);
    for (const SynthDef::Source source : node.inputs) {
      integer(source.ugen, 4);
      integer(source.output, 4);
    }
    bytes.append(node.outputs, static_cast<char>(node.rate));
  }

  std::string bytes;
};

}  // namespace

std::vector<FiledSynthDef> readSynthDefFile(std::string_view bytes) {
  if (bytes.size() > kMaxSynthDefFileBytes) {
    throw Refusal("the SynthDef file is past the limit of {} MiB", kMaxSynthDefFileBytes >> 20U);
  }
  return SynthDefReader(bytes).readFile();
}

std::vector<SynthDef> readSynthDefs(std::string_view bytes) {
  std::vector<SynthDef> defs;
  for (FiledSynthDef& filed : readSynthDefFile(bytes)) defs.push_back(std::move(filed.def));
  return defs;
}

std::string encodeSynthDef(const FiledSynthDef& filed) {
  const SynthDef& def = filed.def;
  SynthDefWriter out;
  out.text(def.name);
  for (const auto* values : {&def.constants, &def.controls}) {
    out.integer(std::ssize(*values), 4);
    out.floats(*values);
  }
  out.integer(std::ssize(def.controlNames), 4);
  for (const auto& [name, first] : def.controlNames) {
    out.text(name);
    out.integer(first, 4);
  }
  out.integer(std::ssize(def.ugens), 4);
  for (const SynthDef::Node& node : def.ugens) out.ugen(node);
  out.integer(std::ssize(filed.variants), 2);
  for (const auto& [name, controls] : filed.variants) {
    out.text(name);
    out.floats(controls);
  }
  return std::move(out.bytes);
}

std::string encodeSynthDefFile(std::span<const std::string_view> encoded) {
  SynthDefWriter out{std::string(kSynthDefMagic)};
  out.integer(2, 4);
  out.integer(std::ssize(encoded), 2);
  for (const std::string_view each : encoded) out.bytes += each;
  return std::move(out.bytes);
}

}  // namespace polebank::protocol::scsynth
