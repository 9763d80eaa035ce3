#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "engine/control/synth_keeper.h"
#include "engine/refusal.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

using Kind = SynthNews::Kind;

/// All that one Synth tells in that time.
std::vector<SynthNews> newsFrom(const std::string& text, double seconds = 0.1) {
  Engine engine({});
  SynthKeeper& synths = engine.controller().synths();
  const SynthDef def = synthDefOf("teller", text);
  auto instrument = synths.define(def);
  synths.start(instrument, def.controls, 0);
  Samples sound(2 * engine.format().frames(seconds));
  engine.renderInStep(sound);
  return synths.takeNews();
}

TEST(Messages, SendTrigTellsTheValueOnTheFrameOfEachTrigger) {
  const std::vector<SynthNews> news =
      newsFrom("n = Line.ar(0, 4800, 0.1, 0).round(1); SendTrig.ar(n.mod(1000) > 990, 7, n)");
  ASSERT_EQ(news.size(), 4);
  float frame = 991;
  for (const SynthNews& each : news) {
    EXPECT_EQ(each.kind, Kind::kTrigger);
    EXPECT_EQ(each.number, 7);
    EXPECT_EQ(each.values, std::vector{frame});
    frame += 1'000;
  }
}

TEST(Messages, SendReplyAndPollSpellTheirText) {
  const std::vector<SynthNews> news =
      newsFrom("SendReply.kr(1, -1, 3, 47, 104, 105, 0.5, 2); Poll.kr(1, 440, 9, 2, 72, 122)");
  ASSERT_EQ(news.size(), 2);
  EXPECT_EQ(news[0].kind, Kind::kReply);
  EXPECT_EQ(news[0].text, "/hi");
  EXPECT_EQ(news[0].number, -1);
  EXPECT_EQ(news[0].values, (std::vector{0.5F, 2.0F}));
  EXPECT_EQ(news[1].kind, Kind::kPrint);
  EXPECT_EQ(news[1].text, "Hz");
  EXPECT_EQ(news[1].number, 9);
  EXPECT_EQ(news[1].values, std::vector{440.0F});
}

TEST(Messages, MayHaveTheOutputThatOvertoneGivesThem) {
  EXPECT_EQ(newsFrom("SendReply.kr(1, -1, 1, 47)#1; SendTrig.kr(1, 0, 0)#1").size(), 2);
}

TEST(Messages, TextThatIsNotAllThereIsRefused) {
  for (const char* text :
       {"SendReply.kr(1, -1, 3, 47, 104)", "SendReply.kr(1, -1, -1)",
        R"(Poll.kr(1, 0, -1, 1, \letter.kr(65)))", "SendPeakRMS.kr(20, 3, -1, 2, 0, 0)"}) {
    EXPECT_THROW(newsFrom(text), Refusal) << text;
  }
}

TEST(Messages, DpollPrintsOnlyWhileItRuns) {
  const std::vector<SynthNews> news =
      newsFrom("Duty.kr(0.01, 0, 0, Dpoll.dr(Dseries.dr(9, 1, 1), -1, Dseq.dr(1, 0, 1), 1, 65))");
  ASSERT_EQ(news.size(), 1);
  EXPECT_EQ(news[0].text, "A");
  EXPECT_EQ(news[0].values, std::vector{2.0F});
}

TEST(Messages, SendPeakRmsMetersEachChannelAndLetsPeaksFall) {
  for (const char* rate : {"ar", "kr"}) {
    const std::vector<SynthNews> news = newsFrom(
        fmt::format("SendPeakRMS.{}(25, 0.12, 5, 2, (Line.ar(0, 500, 1, 0) * 6.2831853).sin * 0.5, "
                    "Line.ar(0, 1, 1, 0) < 0.02, 2, 47, 109)",
                    rate),
        0.17);
    ASSERT_EQ(news.size(), 4);
    double peak = 1;
    for (const SynthNews& each : news) {
      EXPECT_EQ(each.text, "/m");
      EXPECT_EQ(each.number, 5);
      ASSERT_EQ(each.values.size(), 4);
      EXPECT_NEAR(each.values[0], 0.5, 1e-3);
      EXPECT_NEAR(each.values[1], 0.5 / std::numbers::sqrt2, 1e-3);
      EXPECT_NEAR(each.values[2], peak, 1e-5);
      EXPECT_NEAR(each.values[3], peak == 1 ? std::sqrt(0.5) : 0, 1e-3);
      peak /= 10;
    }
  }
}

TEST(Messages, FreeAndPauseNameTheirNodes) {
  const std::vector<SynthNews> news = newsFrom(
      "t = Line.kr(0, 1, 0.1, 0); Free.kr(t > 0.2, 1001); Pause.kr((t - 0.6).abs > 0.2, 1002)");
  ASSERT_EQ(news.size(), 3);
  EXPECT_EQ(news[0].kind, Kind::kFreeNode);
  EXPECT_EQ(news[0].number, 1'001);
  for (const int runs : {0, 1}) {
    EXPECT_EQ(news[1 + runs].kind, Kind::kRunNode);
    EXPECT_EQ(news[1 + runs].number, 1'002);
    EXPECT_EQ(news[1 + runs].values, std::vector{static_cast<float>(runs)});
  }
}

TEST(Messages, ASynthEndsItselfWhenScsynthsDoes) {
  Trial trial;
  for (const char* ugen : {"FreeSelf", "PauseSelf", "FreeSelfWhenDone", "PauseSelfWhenDone"}) {
    for (const char* source : {"Line.kr(-1, 1.1, 0.03, 0)", "Line.ar(-1, 1.1, 0.03, 0)", "DC.kr(1)",
                               "EnvGen.kr(0, 1, 0, 1, 0, 0, 1, -99, -99, 1, 1, 1, 0)"}) {
      trial.texts.push_back(fmt::format("{}.kr({}); DC.ar(1)", ugen, source));
    }
  }
  trial.texts.emplace_back("FreeSelfWhenDone.kr(Line.kr(-1, 1.1, 0.03, 0))");
  expectSameAsScsynth(trial);
}

}  // namespace
}  // namespace polebank::test
