// Waves must give what playing the Synths one by one would give.
#include <algorithm>
#include <array>
#include <random>

#include "tests/support/measure.h"
#include "tests/support/synth_studio.h"

namespace polebank::test {
namespace {

constexpr int kOrderBuses = 4;

/// A Synth, in a model that knows nothing of packs or waves.
struct ModelSynth {
  enum Kind : std::uint8_t { kSource, kSend, kInsert, kMixer, kRoundabout, kKinds };

  static constexpr std::array kTexts{R"(\from.kr; Out.ar(\to.kr, DC.ar(0.01)))",
                                     R"(x = In.ar(\from.kr); Out.ar(\to.kr, x * 0.3))",
                                     R"(x = In.ar(\from.kr); ReplaceOut.ar(\to.kr + 0, x * -0.5))",
                                     R"(x = In.ar(\from.kr); XOut.ar(\to.kr, 0.25, x))",
                                     R"(x = In.ar(\from.kr.abs); Out.ar(\to.kr.abs, x * -0.2))"};

  void play(std::array<double, kOrderBuses>& buses) const {
    const double in = buses.at(from);
    double& out = buses.at(to);
    const std::array results{out + 0.01, out + in * 0.3, in * -0.5, out * 0.75 + in * 0.25,
                             out - in * 0.2};
    if (isRunning) out = results.at(kind);
  }

  int kind;
  int from;
  int to;
  SynthId id = 0;
  bool isRunning = true;
};

class RandomTree {
 public:
  RandomTree(SynthStudio& studio, unsigned seed) : studio_(studio), random_(seed) {}

  void change() {
    SynthKeeper& synths = studio_.synths();
    const int choice = synths_.size() < 2 ? 0 : below(8);
    if (choice < 4) {
      ModelSynth each{below(2) * below(ModelSynth::kKinds), below(kOrderBuses), below(kOrderBuses)};
      each.id =
          studio_.start(ModelSynth::kTexts.at(each.kind), {{"from", each.from}, {"to", each.to}});
      place(each);
      return;
    }
    const auto each = synths_.begin() + below(synths_.size());
    const ModelSynth copy = *each;
    if (choice == 4) synths.set(each->id, 1, static_cast<float>(each->to = below(kOrderBuses)));
    if (choice == 5) synths.setRunning(each->id, each->isRunning = !each->isRunning);
    if (choice >= 6) synths_.erase(each);
    if (choice == 6) place(copy);
    if (choice == 7) synths.stop(copy.id);
  }

  [[nodiscard]] std::array<double, kOrderBuses> buses() const {
    std::array<double, kOrderBuses> levels{};
    for (const ModelSynth& each : synths_) each.play(levels);
    return levels;
  }

 private:
  int below(std::size_t count) { return static_cast<int>(random_() % count); }

  void place(const ModelSynth& each) {
    const int at = below(synths_.size() + 1);
    studio_.synths().move(each.id, at == 0 ? 0 : synths_[at - 1].id);
    synths_.insert(synths_.begin() + at, each);
  }

  SynthStudio& studio_;
  std::mt19937 random_;
  std::vector<ModelSynth> synths_;
};

POLEBANK_TEST_ON_EVERY_TARGET(RunningOrders);

TEST_P(RunningOrders, GiveWhatTheTreesOrderGives) {
  for (unsigned seed = 1; seed <= 4; ++seed) {
    SynthStudio studio({.channels = kOrderBuses, .simd = GetParam()});
    RandomTree tree(studio, seed);
    for (int round = 0; round < 40; ++round) {
      studio.seek(studio.engine().nextFrame() + round);
      for (int i = 0; i < 5; ++i) tree.change();
      const Take take = studio.play(384);
      studio.synths().takeNews();
      for (int bus = 0; bus < kOrderBuses; ++bus) {
        ASSERT_NEAR(take.channels[bus].back(), tree.buses().at(bus), 1e-6) << seed << " " << round;
      }
    }
  }
}

TEST_P(RunningOrders, LetAMappedControlHearOnlyTheSynthsBeforeIt) {
  SynthStudio studio(format());
  const std::string follower = R"(Out.ar(\out.kr(0), \x.ar(0)))";
  const SynthId before = studio.start(follower);
  studio.start("Out.kr(7, DC.kr(0.5))");
  const SynthId after = studio.start(follower, {{"out", 1}});
  for (const SynthId id : {before, after}) studio.synths().map(id, 1, {7});
  const Take take = studio.play(128);
  EXPECT_EQ(firstAbove(take.left(), 0), 64);
  EXPECT_EQ(firstAbove(take.right(), 0), 0);
  EXPECT_EQ(studio.synths().readBus(7), 0.5);
}

}  // namespace
}  // namespace polebank::test
