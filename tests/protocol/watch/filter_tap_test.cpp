#include <gmock/gmock.h>

#include <map>

#include "engine/units/catalog.h"
#include "tests/engine/units/filter_probes.h"
#include "tests/protocol/watch/watching.h"

namespace polebank::test {
namespace {

/// The last of each kind of message.
std::map<std::string, protocol::Message> latestOf(Watching& server) {
  std::map<std::string, protocol::Message> latest;
  for (const protocol::Message& message : server.take()) latest[message.address] = message;
  return latest;
}

/// The pole of the upper half plane that rings longest, as a frequency and a Q.
Ringing ringingTold(const protocol::Message& poles) {
  Ringing best{0, 0};
  for (std::size_t i = 1; i < poles.arguments.size(); i += 2) {
    const Complex s = std::log(Complex(numberAt(poles, i), numberAt(poles, i + 1)));
    const double q = std::abs(s) / (-2 * s.real());
    if (s.imag() > 0 && s.imag() < 3 && q > best.q) best = {s.imag() * kRate / (2 * kPi), q};
  }
  return best;
}

/// Against the spectrum of what the kernel makes of an impulse too small to stir a saturator.
void expectResponseAsPlayed(const std::string& node, const std::string& output) {
  constexpr double kImpulse = 1.0 / 4'096;
  Watching server;
  server.send(fmt::format("/new /main/x {}\n/tap.filter /main/x/{}", node, output));
  const protocol::Message told = latestOf(server).at("/tap.response");
  const Samples played = probe(fmt::format("{} in {}", node, kImpulse), 4'096, {},
                               fmt::format("@{} /main/x/in 0", 1.0 / kRate), output);
  int compared = 0;
  for (std::size_t i = 1; i < told.arguments.size(); i += 2 * 7) {
    const double hertz = numberAt(told, i);
    if (numberAt(told, i + 1) < -50 || hertz > 19'000) continue;
    const double measured = decibels(std::abs(responseAt(played, hertz, kRate)) / kImpulse);
    EXPECT_NEAR(numberAt(told, i + 1), measured, 0.1) << node << "/" << output << " " << hertz;
    ++compared;
  }
  EXPECT_GT(compared, 3) << node << "/" << output;
}

TEST(FilterTap, TellsTheResponseThatEveryOutputOfEveryFilterHas) {
  std::vector<std::string> nodes{"resonator freq 900 bandwidth 300 ratio 2",
                                 "resonator model x pitch 5 bandwidth 1e5",
                                 "allpass stages 5",
                                 "dcblock cutoff 300",
                                 "eq gain 12 q 2 pitch 12",
                                 "eq mode lowshelf gain -9",
                                 "eq mode highshelf gain 9 freq 1e5",
                                 "eq mode graphic gain -3 hz1000 9 hz2000 -9 hz16000 6",
                                 "ladder cutoff 3000 q 4 drive 2",
                                 "ladder model tpt cutoff 3000 drive 0.5"};
  for (const std::string& filter : resonantFilters()) {
    for (const char* knobs : {"cutoff 1000 pitch 7 q 6", "cutoff 9000 q 0.2"}) {
      nodes.push_back(fmt::format("{} {}", filter, knobs));
    }
    const std::string type = filter.substr(0, filter.find(' '));
    expectResponseAsPlayed(filter + " cutoff 1e5 q 3",
                           std::string(findUnitType(type).outputs[0].name));
  }
  for (const std::string& node : nodes) {
    for (const OutputSpec& output : findUnitType(node.substr(0, node.find(' '))).outputs) {
      expectResponseAsPlayed(node, std::string(output.name));
    }
  }
}

TEST(FilterTap, TellsThePolesAtWhichItRings) {
  for (const std::string& filter : resonantFilters()) {
    Watching server;
    server.send(fmt::format("/new /main/x {} cutoff 500 q 20\n/tap.filter /main/x", filter));
    const Ringing told = ringingTold(latestOf(server).at("/tap.poles"));
    const Ringing measured = ringingOf(filter, 500, 20, {});
    EXPECT_NEAR(cents(told.hertz, measured.hertz), 0, 1) << filter;
    EXPECT_NEAR(told.q / measured.q, 1, 0.02) << filter;
  }
}

TEST(FilterTap, MissesNoPeakHoweverSharp) {
  Watching server;
  server.send("/new /main/x svf cutoff 1234 q 1000\n/tap.filter /main/x");
  const protocol::Message told = latestOf(server).at("/tap.response");
  double highest = 0;
  for (std::size_t i = 2; i < told.arguments.size(); i += 2) {
    highest = std::max(highest, numberAt(told, i));
  }
  EXPECT_NEAR(highest, 60, 0.01);
}

TEST(FilterTap, PutsAPoleOutsideTheCircleWhenTheLadderSings) {
  for (const auto& [q, sings] : {std::pair(50, false), std::pair(500, true)}) {
    Watching server;
    server.send(fmt::format("/new /main/x ladder drive 1 q {}\n/tap.filter /main/x", q));
    const protocol::Message poles = latestOf(server).at("/tap.poles");
    double furthest = 0;
    for (std::size_t i = 1; i < poles.arguments.size(); i += 2) {
      furthest = std::max(furthest, std::hypot(numberAt(poles, i), numberAt(poles, i + 1)));
    }
    EXPECT_EQ(furthest > 1, sings);
  }
}

TEST(FilterTap, TellsOnlyFiniteNumbersAtTheEndsOfEveryInput) {
  for (const char* name : {"ladder", "svf", "polygon", "wise", "resonator", "allpass", "eq"}) {
    for (const InputSpec& input : findUnitType(name).inputs) {
      if (input.name.starts_with("hz")) continue;
      for (const double value : {-1e9, 0.0, 1e9}) {
        Watching server;
        server.send(
            fmt::format("/new /main/x {} {} {}\n/tap.filter /main/x", name, input.name, value));
        for (const protocol::Message& message : server.take()) {
          for (const protocol::Argument& each : message.arguments) {
            ASSERT_TRUE(std::isfinite(protocol::numberIn(each).value_or(0))) << name << input.name;
          }
        }
      }
    }
  }
}

POLEBANK_TEST_ON_EVERY_TARGET(ModulatedFilterTap);

TEST_P(ModulatedFilterTap, FollowsControlsInSilenceAndThenTheNewestVoice) {
  Watching server(format());
  server.send(R"(/new /i instrument voices 32
/new /i/knob control value 300
/new /main/knob control value 1
/new /i/x svf cutoff 100 q 50
/connect /i/knob /i/x/cutoff
/connect /main/knob /i/x/cutoff 100
/connect /i/note/velocity /i/x/cutoff 1000
/tap.filter /i/x)");
  const auto hertzAfter = [&](const std::string& lines) {
    server.send(lines);
    server.play(0.1);
    return ringingTold(latestOf(server).at("/tap.poles")).hertz;
  };
  EXPECT_NEAR(hertzAfter("/i/knob 400"), 600, 0.2);
  for (int key = 0; key < 20; ++key) server.send(fmt::format("/note /i {} 0.25", key));
  EXPECT_NEAR(hertzAfter("/note /i 60 0.5"), 1'100, 0.2);
  EXPECT_NEAR(hertzAfter("/main/knob 2"), 1'200, 0.2);
  EXPECT_NEAR(hertzAfter("/note /i 60 0"), 950, 0.2);
  EXPECT_NEAR(hertzAfter("/panic"), 700, 0.2);
  server.play(0.2);
  EXPECT_THAT(server.take(), testing::IsEmpty());
}

}  // namespace
}  // namespace polebank::test
