#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "tests/protocol/watch/watching.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

/// The samples of one tap, which must follow on from frame 0.
Samples streamOf(const Watching::Messages& messages, const std::string& path) {
  Samples stream;
  for (const protocol::Message& message : messages) {
    if (textAt(message, 0) != path) continue;
    EXPECT_EQ(numberAt(message, 1), stream.size());
    for (const auto& each : std::span(message.arguments).subspan(2)) {
      stream.push_back(std::get<float>(each));
    }
  }
  return stream;
}

POLEBANK_TEST_ON_EVERY_TARGET(SignalTap);

TEST_P(SignalTap, GivesEverySampleOfANodeThatIsConnectedToNothing) {
  Watching server(format());
  server.send("/new /main/x sine freq 1000 amp 3\n/tap.signal /main/x");
  server.play(0.1);
  const Samples stream = streamOf(server.take(), "/main/x");
  ASSERT_GT(stream.size(), 4'000);
  const auto sine = [](int i) { return 3 * std::sin(2 * std::numbers::pi * i * 1000 / kRate); };
  EXPECT_LT(largestError(stream, sine), 1e-3);
}

TEST_P(SignalTap, AddsTheVoicesUp) {
  Watching server(format());
  server.send("/new /i instrument voices 40\n/tap.signal /i/note/velocity");
  for (int key = 0; key < 40; ++key) server.send(fmt::format("/note /i {} 0.25", key));
  server.play(0.02);
  EXPECT_THAT(streamOf(server.take(), "/i/note/velocity"), testing::Each(10));
}

TEST_P(SignalTap, ChangesNeitherTheSoundNorWhenVoicesEnd) {
  const auto perform = [](const std::string& taps) {
    Watching server(format());
    server.send(exampleVoice(4) + "\n/new /lead/idle saw\n/note /lead 50 1 0.05");
    Samples sound = server.play(0.02);
    server.send(taps);
    std::ranges::copy(server.play(1.5), std::back_inserter(sound));
    EXPECT_EQ(server.engine().meters().voices, 0);
    return sound;
  };
  EXPECT_EQ(perform("/tap.signal /lead/idle\n/tap.signal /lead/note/gate\n/tap.signal /lead/out\n"
                    "/tap.signal /lead/osc\n/tap.filter /lead/vcf\n/tap.signal 1"),
            perform("/sync"));
}

TEST(ChannelTap, GivesWhatTheDeviceGetsThroughALoad) {
  Watching server;
  server.send("/new /main/x saw amp 9\n/connect /main/x /main/out\n/tap.signal 1");
  Samples played = server.play(0.05);
  server.router().crossFade([] {});
  std::ranges::copy(server.play(0.05), std::back_inserter(played));
  const Samples stream = streamOf(server.take(), "1");
  ASSERT_GT(stream.size(), played.size() - 256);
  played.resize(stream.size());
  EXPECT_EQ(stream, played);
}

TEST(Taps, TakeUpTheNextNodeOfTheirName) {
  Watching server;
  server.send("/new /main/x control value 1\n/tap.signal /main/x");
  server.play(0.02);
  server.send("/free /main/x");
  server.take();
  server.play(0.02);
  EXPECT_THAT(server.take(), IsEmpty());
  server.send("/new /main/x control value 2");
  server.play(0.02);
  EXPECT_EQ(numberAt(server.take().at(0), 2), 2);
}

TEST(Taps, LeaveNothingInThePatchHoweverTheyEnd) {
  Watching server;
  server.send("/new /main/x svf");
  const Patch& patch = server.engine().controller().patch();
  const auto probes = [&] {
    server.play(0.01);
    const InstrumentPlan& plan = *patch.instruments().front()->plan;
    return plan.probedOutputs.size() + plan.probedInputs.size() + patch.channelProbes().size();
  };
  const std::string all = "/tap.signal /main/x/hp\n/tap.filter /main/x\n/tap.signal 2";
  server.send(all);
  server.send(all);
  EXPECT_EQ(probes(), 3);
  server.send("/tap.stop 2");
  EXPECT_EQ(probes(), 2);
  server.router().forget(Watching::kClient);
  EXPECT_EQ(probes(), 0);

  server.send("/tap.filter /main/x", localPeer(9));
  server.play(6);
  server.send("/tap.filter /main/x", localPeer(9));
  server.play(9.9);
  EXPECT_EQ(probes(), 1);
  server.play(0.2);
  EXPECT_EQ(probes(), 0);
}

TEST(Taps, AreRefusedWithTheCause) {
  Watching server;
  server.send("/new /main/x sine");
  const auto expectRefusal = [&](const std::string& line, const char* cause) {
    EXPECT_THAT([&] { server.send(line); }, ThrowsMessage<Refusal>(HasSubstr(cause)));
  };
  expectRefusal("/tap.signal /main/y", "has no node 'y'");
  expectRefusal("/tap.signal /main/x/freq", "has no output");
  expectRefusal("/tap.signal 3", "channels 1 to 2");
  expectRefusal("/tap.signal \"99999999999\"", "channels 1 to 2");
  expectRefusal("/tap.filter /main/x", "no poles");
  for (std::uint16_t each = 2; each < 34; ++each) server.send("/tap.signal 1", connectedPeer(each));
  expectRefusal("/tap.signal 1", "limit of 32");
}

}  // namespace
}  // namespace polebank::test
