#include "protocol/playback/osc_score.h"

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "protocol/osc/packet.h"
#include "protocol/playback/score_files.h"
#include "tests/support/scsynth.h"

namespace polebank::protocol {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string afterItsLength(const std::string& bundle) {
  return std::string{0, 0, 0, static_cast<char>(bundle.size())} + bundle;
}

Score oscScoreOf(const std::string& bytes, const std::string& name = "a.osc") {
  Score score;
  addFile(score, name, bytes);
  return score;
}

std::vector<std::string> timesAndAddresses(const Score& score) {
  std::vector<std::string> lines;
  lines.reserve(score.events().size());
  for (const Score::Event& event : score.events()) {
    lines.push_back(score.locate(event) + " " + event.message.address);
  }
  return lines;
}

TEST(OscScore, IsKnownByItsBytesWhateverItsName) {
  const std::string bytes = test::scoreFileOf({{0, {"/g_new", {}}}, {0.25, {"/n_free", {}}}}, 2);
  EXPECT_THAT(timesAndAddresses(oscScoreOf(bytes, "temp")),
              ElementsAre("temp: at 0 s /g_new", "temp: at 0.25 s /n_free", "temp: at 2 s /c_set"));
  EXPECT_THAT(timesAndAddresses(oscScoreOf("/volume 1")), ElementsAre("a.osc:1 /volume"));
}

TEST(OscScore, KeepsTheTimeOfABundleThatOnlyMarksIt) {
  const std::string numbered("\0\0\0\0,\0\0\0", 8);
  const std::string bytes = test::scoreFileOf({{1, {"/quit", {}}}, {2, {"/nrt_end", {}}}}, 3) +
                            afterItsLength(encodeBundle(Timetag{0}.plus(4), {&numbered, 1})) +
                            afterItsLength(encodeBundle(Timetag{0}.plus(5), {}));
  EXPECT_THAT(timesAndAddresses(oscScoreOf(bytes)),
              ElementsAre("a.osc: at 1 s /none", "a.osc: at 2 s /none", "a.osc: at 3 s /c_set",
                          "a.osc: at 4 s /none", "a.osc: at 5 s /none"));
}

TEST(OscScore, SortsTimesThatGoBackwardsAndSaysSo) {
  const Score score = oscScoreOf(test::scoreFileOf({{2, {"/b", {}}}, {1, {"/a", {}}}}, 3));
  EXPECT_EQ(score.events().front().message.address, "/a");
  ASSERT_EQ(score.warnings().size(), 1U);
  EXPECT_EQ(score.warnings().front().place, "a.osc: byte 32");
}

TEST(OscScore, SaysWhereItIsDamaged) {
  const std::string good = test::scoreFileOf({{1, {"/a", {}}}}, 3);
  const auto expectError = [](const std::string& bytes, const std::string& text) {
    EXPECT_THAT([&] { oscScoreOf(bytes); }, ThrowsMessage<ScoreError>(HasSubstr(text)));
  };
  expectError("", "a.osc: the score is empty");
  expectError(good.substr(0, 34), "a.osc: byte 32: the score ends in the middle of a length");
  expectError(good.substr(0, 38), "byte 32: the score is cut short");
  expectError(good.substr(0, good.size() - 1), "byte 32: the score is cut short");
  expectError(good.substr(0, 32) + std::string(4, '\0'), "byte 32: this bundle has no time");
  expectError(good.substr(4), "byte 0: a length and then '#bundle'");
  expectError(good.substr(0, 24) + "x" + good.substr(25), "byte 0: an OSC packet must begin");
  expectError(test::scoreFileOf({}, 1e9), "past the limit of 604800 s");
}

}  // namespace
}  // namespace polebank::protocol
