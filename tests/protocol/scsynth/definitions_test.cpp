#include "protocol/scsynth/definitions.h"

#include <gmock/gmock.h>

#include <array>
#include <memory>
#include <string>

#include "io/local_disk.h"
#include "protocol/scsynth/unsupported.h"
#include "tests/protocol/scsynth/synth_server.h"
#include "tests/support/measure.h"
#include "tests/support/process.h"

namespace polebank::test {
namespace {

using namespace protocol;

using scsynth::Definitions;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;
using testing::ThrowsMessage;

constexpr const char* kLacking = "Out.ar(0, Nonesuch.ar(1))";

SynthDef steadyDef(const std::string& name, double level) {
  return synthDefOf(name, fmt::format("Out.ar(0, DC.ar({}))", level));
}

using SynthDefCommands = SynthServer;

TEST_F(SynthDefCommands, TheCompletionMessageComesBeforeDoneAndSyncAfterIt) {
  EXPECT_THAT(define("a", "Out.ar(0, DC.ar(0.5))", "/s_new a 5 0 0\n/sync 7\n/c_get 1"),
              ElementsAre("/n_go 5 0 -1 -1 0", "/c_set 1 0", "/done /d_recv", "/synced 7"));
  EXPECT_EQ(levelAfter(""), 0.5);
}

TEST_F(SynthDefCommands, ACompletionGoesOnPastAMistakeAndReportsIt) {
  EXPECT_THAT(define("a", "Out.ar(0, DC.ar(0.5))", "/n_free 9\n/s_new a -1"),
              ElementsAre("/done /d_recv", AllOf(StartsWith("/fail"), HasSubstr("no node 9"))));
  EXPECT_EQ(levelAfter(""), 0.5);
}

TEST_F(SynthDefCommands, RedefiningAndFreeingLeaveRunningSynthsAlone) {
  EXPECT_EQ(levelAfter("/s_new level 5"), 0.25);
  define("level", "Out.ar(0, DC.ar(0.5))", "/s_new level 6");
  EXPECT_EQ(levelAfter("/d_free level\n/n_set 5 level 0.125"), 0.625);
  EXPECT_THAT(answersTo("/s_new level 7"), ElementsAre(HasSubstr("no SynthDef")));
}

TEST_F(SynthDefCommands, OneWinsOverABuiltInUntilItIsFreed) {
  define("bass", "Out.ar(0, DC.ar(0.5))");
  EXPECT_EQ(levelAfter("/s_new bass 5"), 0.5);
  EXPECT_THAT(answersTo("/n_free 5\n/d_free bass\n/s_new bass 6\n/s_get 6 freq"),
              testing::Contains("/n_set 6 freq 440"));
}

TEST_F(SynthDefCommands, OneThatCannotRunSaysWhyEachTimeAndNoBuiltInStandsIn) {
  const auto why =
      AllOf(StartsWith("/fail"), HasSubstr("'bass' cannot run"), HasSubstr("Nonesuch"));
  define("bass", "Out.ar(0, DC.ar(0.5))");
  EXPECT_THAT(define("bass", kLacking), ElementsAre(why));
  EXPECT_THAT(define("bass", kLacking, "/s_new bass 5"), ElementsAre(why));
  EXPECT_THAT(answersTo("/error 0\n/s_new bass 5"), ElementsAre(why));
  EXPECT_EQ(peak(server.take().left()), 0);
}

TEST_F(SynthDefCommands, OneOfSclangsOwnIsRefusedOnlyWhenItIsPlayed) {
  EXPECT_THAT(define("system_odd_1", kLacking), ElementsAre("/done /d_recv"));
  EXPECT_THAT(answersTo("/s_new system_odd_1 5"), ElementsAre(HasSubstr("Nonesuch")));
}

TEST_F(SynthDefCommands, ANameThatCannotBePrintedIsNotSuggested) {
  define("gong\a", "Out.ar(0, DC.ar(0.5))");
  EXPECT_THAT(answersTo("/s_new gongs 5"), ElementsAre(testing::EndsWith("'gongs'\"")));
}

TEST_F(SynthDefCommands, ADescriptionDoesNotDisplaceItsInstrument) {
  for (const char* text : {R"(\freq.kr(0); FreeSelf.kr(0))", R"(\freq.kr(0))"}) {
    EXPECT_THAT(define("bass", text), ElementsAre("/done /d_recv"));
    EXPECT_THAT(answersTo("/s_new bass -1\n/s_get -1 freq"), ElementsAre(HasSubstr("freq 440")));
  }
  define("level", R"(\freq.kr(0); FreeSelf.kr(0))");
  EXPECT_THAT(answersTo("/s_new level -1"), ElementsAre(HasSubstr("no instrument 'level'")));
}

TEST_F(SynthDefCommands, AVariantHasItsOwnFirstValuesAndGoesWithItsSynthDef) {
  const std::string encoded = scsynth::encodeSynthDef(
      {synthDefOf("a.b", R"(Out.ar(0, K2A.ar(\x.kr(0.25))))"), {{"a.b.loud", {0.5}}}});
  answersTo(Message{
      "/d_recv", {blobOf(scsynth::encodeSynthDefFile(std::array<std::string_view, 1>{encoded}))}});
  EXPECT_EQ(levelAfter("/s_new a.b.loud 5\n/s_new a.b 6"), 0.75);
  EXPECT_THAT(answersTo("/s_new a.b.lowd 7"), ElementsAre(HasSubstr("did you mean 'a.b.loud'")));
  EXPECT_THAT(answersTo("/status"),
              ElementsAre(testing::MatchesRegex("/status.reply 1 . 2 1 3 .*")));
  EXPECT_THAT(answersTo("/d_free a.b\n/s_new a.b.loud 7"), ElementsAre(StartsWith("/fail")));
}

class SynthDefFiles : public testing::Test {
 protected:
  struct Listener : Host {
    using Host::Host;
    void send(const Peer& /*peer*/, const Message& message) override { heard.push_back(message); }
    std::vector<Message> heard;
  };

  SynthDefFiles() {
    folder.write("defs/a1.scsyndef", fileOf(steadyDef("a1", 0.5)));
    folder.write("defs/a2.scsyndef", fileOf(steadyDef("a2", 0.25), 1));
    folder.write("defs/deep/b.scsyndef", fileOf(steadyDef("b", 0.125)));
    folder.write("defs/notes.txt", "not a SynthDef");
  }

  std::vector<std::string_view> names() { return router.scsynth().definitions().names(); }

  Folder folder;
  Engine engine{{}};
  io::SampleFolders samples;
  io::LocalDisk disk{samples};
  Listener host{disk};
  Router router{engine.controller(), host};
};

TEST_F(SynthDefFiles, AreLoadedByNameByWildcardAndByFolder) {
  router.carryOut({"/d_load", {folder / "defs/a1.scsyndef"}});
  EXPECT_THAT(names(), ElementsAre("a1"));
  router.carryOut({"/d_load", {folder / "defs/a*", OtherArgument{'b', osc("/d_free a1")}}});
  EXPECT_THAT(names(), ElementsAre("a2"));
  router.carryOut({"/d_loadDir", {folder / "defs"}});
  EXPECT_THAT(names(), ElementsAre("a1", "a2", "b"));
  EXPECT_EQ(host.heard.back(), (Message{"/done", {"/d_loadDir"}}));
  EXPECT_THAT([&] { router.carryOut({"/d_load", {folder / "z*"}}); },
              ThrowsMessage<Refusal>(HasSubstr("there is no file")));
}

TEST_F(SynthDefFiles, BadOnesAreNamedAndDoNotKeepTheOthersOut) {
  folder.write("defs/cut.scsyndef", fileOf(steadyDef("cut", 1)).substr(0, 30));
  folder.write("defs/odd.scsyndef", fileOf(synthDefOf("odd", kLacking)));
  EXPECT_THAT([&] { router.carryOut({"/d_loadDir", {folder / "defs"}}); },
              ThrowsMessage<Refusal>(AllOf(HasSubstr("cut.scsyndef: "), HasSubstr("Nonesuch"))));
  EXPECT_THAT(host.heard, ElementsAre(Message{"/done", {"/d_loadDir"}}));
  EXPECT_EQ(router.scsynth().definitions().count(), 3U);
  EXPECT_THROW(router.carryOut({"/s_new", {"odd", std::int64_t{5}}}), scsynth::Unsupported);
}

TEST_F(SynthDefFiles, CompletionMessagesCannotNestWithoutEnd) {
  Message message = receive(steadyDef("a", 1));
  for (int depth = 0; depth < 100; ++depth) {
    message.arguments = {message.arguments[0], OtherArgument{'b', encodeMessage(message)}};
  }
  EXPECT_THAT([&] { router.carryOut(message); },
              ThrowsMessage<Refusal>(HasSubstr("nested past the limit")));
}

TEST(Definitions, AOneOffIsGoneOnceItAndItsSynthAreFreed) {
  Studio studio;
  studio.router().carryOut(receive(steadyDef("temp__0", 0.5)));
  Definitions& definitions = studio.router().scsynth().definitions();
  const std::weak_ptr instrument = definitions.find("temp__0").definition->instrument;
  studio.send("/s_new temp__0 5\n/d_free temp__0");
  EXPECT_EQ(studio.play(512).left().back(), 0.5);
  EXPECT_FALSE(instrument.expired());
  studio.send("/n_free 5");
  for (int round = 0; round < 4; ++round) {
    studio.play(512);
    studio.router().poll(studio.engine().nextFrame());
  }
  EXPECT_TRUE(instrument.expired());
  EXPECT_EQ(definitions.revision(), 0U);
}

TEST(Definitions, PastALimitNoneIsAddedButOneMayStillBeReplaced) {
  Studio studio;
  Definitions definitions(studio.engine().controller());
  std::vector<scsynth::FiledSynthDef> defs;
  defs.reserve(Definitions::kMaxCount);
  for (std::size_t i = 1; i < Definitions::kMaxCount; ++i)
    defs.push_back({{.name = std::to_string(i)}});
  definitions.add(defs);
  EXPECT_THAT([&] { definitions.add({{steadyDef("a", 1)}, {steadyDef("b", 1)}}); },
              ThrowsMessage<Refusal>(HasSubstr("limit of 16384 SynthDefs")));
  EXPECT_EQ(definitions.find("a").definition, nullptr);
  EXPECT_THAT(definitions.add({{steadyDef("a", 1)}, {steadyDef("1", 1)}}).refusals, IsEmpty());
}

}  // namespace
}  // namespace polebank::test
