#include "tests/support/random_ugens.h"

#include <gtest/gtest.h>

#include <array>
#include <limits>
#include <random>

#include "engine/refusal.h"
#include "engine/ugens/operators/operator_names.h"
#include "tests/support/synth_text.h"

namespace polebank::test {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr std::array kOrdinaryValues{0.0F, 1.0F, 1.0F, 2.0F, 0.5F, 0.002F, 0.01F, 3.0F, 12.0F};
constexpr std::array kWildValues{-1.0F, -1e9F,     1e-30F,     3e9F,
                                 1e38F, kInfinity, -kInfinity, kEndOfStream};

class RandomDefs {
 public:
  RandomDefs(const UgenType& type, InputValues values) : type_(type), values_(values) {}

  SynthDef next(Rate rate) {
    SynthDef def = synthDefOf(std::string(type_.name), R"(
        \out.kr(0); \a.kr(1); \b.kr(0.01); SinOsc.kr(200, 0) * \a.kr; SinOsc.ar(900, 0) * \a.kr;
        Dseq.dr(inf, \a.kr, \b.kr))");
    const auto moving = static_cast<int>(def.ugens.size());
    SynthDef::Node node{std::string(type_.name), rate, special()};
    node.outputs = type_.outputs == UgenType::kAnyOutputs ? 1 + below(3) : type_.outputs;
    for (int left = type_.inputs + below(2) * below(13); left > 0; --left) {
      const bool isConstant = below(2) == 0;
      node.inputs.push_back(isConstant ? constant(def, value()) : Source{1 + below(moving - 1), 0});
    }
    def.ugens.push_back(node);
    if (node.outputs == 0) return def;
    if (rate == Rate::kDemand) {
      def.ugens.push_back(
          {"Demand", Rate::kAudio, 0, {{moving - 2, 0}, {moving - 4, 0}, {moving, 0}}});
    }
    def.ugens.push_back(
        {"Out", Rate::kAudio, 0, {{0, 0}, {static_cast<int>(def.ugens.size()) - 1, 0}}, 0});
    return def;
  }

  float value() {
    const bool isWild = values_ == InputValues::kWild && below(3) == 0;
    return isWild ? kWildValues.at(below(kWildValues.size()))
                  : kOrdinaryValues.at(below(kOrdinaryValues.size()));
  }

 private:
  using Source = SynthDef::Source;

  int below(std::size_t count) { return static_cast<int>(random_() % count); }

  int special() {
    if (type_.name.ends_with("Control")) return 1;
    if (type_.name == "UnaryOpUGen") return operators_++ % std::ssize(kUnaryOperators);
    return type_.name == "BinaryOpUGen" ? operators_++ % std::ssize(kBinaryOperators) : 0;
  }

  static Source constant(SynthDef& def, float value) {
    def.constants.push_back(value);
    return {Source::kConstant, static_cast<int>(def.constants.size()) - 1};
  }

  const UgenType& type_;
  InputValues values_;
  std::mt19937 random_{1};
  int operators_ = 0;
};

class TwoBuffers final : public WorldJob {
 public:
  void run(World& world) noexcept override { putIn(world.buffers); }

  void putIn(BufferTable table) {
    table[0] = &mono_;
    table[1] = &stereo_;
  }

 private:
  std::vector<float> few_ = std::vector(64, 0.5F);
  std::vector<float> fewer_ = std::vector(6, -2.0F);
  SoundBuffer mono_{few_.data(), 64, 1, 44'100};
  SoundBuffer stereo_{fewer_.data(), 3, 2, 48'000};
};

}  // namespace

std::vector<std::shared_ptr<SynthInstrument>> randomInstruments(SynthKeeper& synths,
                                                                const UgenType& type,
                                                                InputValues values) {
  constexpr int kMostTries = 2'000;
  const std::size_t wanted = type.name.ends_with("OpUGen") ? 54 : 4;
  std::vector<std::shared_ptr<SynthInstrument>> instruments;
  RandomDefs defs(type, values);
  for (const char letter : type.rates) {
    const auto rate = static_cast<Rate>(std::string_view("ikad").find(letter));
    const std::size_t before = instruments.size();
    std::string refusal;
    for (int i = 0; i < kMostTries && instruments.size() < before + wanted; ++i) {
      try {
        instruments.push_back(synths.define(defs.next(rate)));
      } catch (const Refusal& error) {
        refusal = error.what();
      }
    }
    EXPECT_GT(instruments.size(), before) << refusal;
  }
  return instruments;
}

void playWildly(Controller& controller, const UgenType& type) {
  // They are kept for good, since the Synths outlast this call.
  static const auto kBuffers = std::make_shared<TwoBuffers>();
  SynthKeeper& synths = controller.synths();
  const Frame now = controller.frame();
  kBuffers->putIn(synths.buffers());
  synths.run(kBuffers);
  RandomDefs source(type, InputValues::kWild);
  std::vector<SynthId> ids;
  for (auto& instrument : randomInstruments(synths, type, InputValues::kWild)) {
    for (const Frame start : {0, 0, 100}) {
      controller.seek(now + start);
      try {
        ids.push_back(synths.start(instrument, {0, source.value(), source.value()}, 0));
      } catch (const Refusal& refusal) {
        EXPECT_NE(std::string(refusal.what()).find(type.name), std::string::npos);
      }
    }
  }
  for (const Frame frame : {192, 256, 320}) {
    controller.seek(now + frame);
    for (const SynthId id : ids)
      synths.set(id, static_cast<int>(1 + (id + frame / 64) % 2), source.value());
  }
  for (const SynthId id : ids) synths.stop(id);
  controller.flush();
}

}  // namespace polebank::test
