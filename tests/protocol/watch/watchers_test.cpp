#include <gmock/gmock.h>

#include <map>
#include <random>

#include "engine/units/catalog.h"
#include "protocol/native/presets.h"
#include "tests/protocol/watch/watching.h"

namespace polebank::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

/// What a client knows from the news alone. It checks that nothing comes before what it rests on.
class Picture {
 public:
  void hear(const protocol::Message& message) {
    const std::string& address = message.address;
    if (address == "/patch.instrument" || address == "/patch.node") {
      expectKnown(holderOf(textAt(message, 0)));
      EXPECT_TRUE(facts.emplace(textAt(message, 0), protocol::formatMessage(message)).second);
    } else if (address == "/patch.inputs") {
      for (std::size_t i = 1; i < message.arguments.size(); i += 5) {
        values[textAt(message, 0) + "/" + textAt(message, i)] = numberAt(message, i + 1);
      }
    } else if (address == "/patch.value") {
      values.at(textAt(message, 0)) = numberAt(message, 1);
    } else if (address == "/patch.connect") {
      expectKnown(holderOf(textAt(message, 0)));
      expectKnown(holderOf(textAt(message, 1)));
      cables[{textAt(message, 0), textAt(message, 1)}] = numberAt(message, 2);
    } else if (address == "/patch.disconnect") {
      EXPECT_EQ(cables.erase({textAt(message, 0), textAt(message, 1)}), 1);
    } else if (address == "/patch.free") {
      forget(textAt(message, 0));
    }
  }

  std::map<std::string, std::string> facts;
  std::map<std::string, double> values;
  std::map<std::pair<std::string, std::string>, double> cables;

 private:
  static std::string holderOf(const std::string& path) { return path.substr(0, path.rfind('/')); }

  void expectKnown(const std::string& path) const {
    EXPECT_TRUE(path.empty() || facts.contains(path)) << path;
  }

  void forget(const std::string& path) {
    EXPECT_EQ(facts.erase(path), 1);
    std::erase_if(values, [&](const auto& each) { return holderOf(each.first) == path; });
    for (const auto& [part, fact] : facts) EXPECT_NE(holderOf(part), path);
    for (const auto& [ends, depth] : cables) {
      EXPECT_TRUE(holderOf(ends.first) != path && holderOf(ends.second) != path);
    }
  }
};

Picture pictureOf(const Watching::Messages& news, Picture picture = {}) {
  for (const protocol::Message& message : news) picture.hear(message);
  return picture;
}

TEST(Watchers, AreToldThePatchAndThenOnlyWhatChanges) {
  Watching server;
  server.send("/new /main/k control value 3 min 1 max 9 curve exp\n/patch.watch 7");
  EXPECT_THAT(server.takeLines(),
              testing::IsSupersetOf({"/patch.instrument /main 0", "/patch.done 7",
                                     "/patch.node /main/k control min 1 max 9 curve exp",
                                     "/patch.inputs /main/k value 3 1 9 exp",
                                     "/patch.tempo 120 internal"}));
  const auto newsOf = [&](const std::string& lines) {
    server.send(lines, connectedPeer(2));
    server.play(0.05);
    return server.takeLines();
  };
  EXPECT_THAT(newsOf("/main/k 3"), IsEmpty());
  EXPECT_THAT(newsOf("/connect /main/k /main/out/pan 0.5 1"),
              ElementsAre("/patch.connect /main/k/out /main/out/pan 0.5", "/patch.done"));
  EXPECT_THAT(newsOf("/map /midi/1/cc/1 /main/k"),
              ElementsAre("/patch.maps /midi/1/cc/1 /main/k", "/patch.done"));
  EXPECT_THAT(newsOf("/midi 176 1 127"), Contains("/patch.value /main/k/value 9"));
  EXPECT_THAT(newsOf("/new /i instrument\n/midi/route /i 2"), Contains("/patch.routes /i 2"));
  EXPECT_THAT(newsOf("/free /main/k 1"), ElementsAre("/patch.disconnect /main/k/out /main/out/pan",
                                                     "/patch.free /main/k", "/patch.done"));
  server.send("/patch.unwatch");
  EXPECT_THAT(newsOf("/clear"), IsEmpty());
}

TEST(Watchers, FollowARamp) {
  Watching server;
  server.send("/new /main/k control\n/patch.watch\n/main/k 1 1");
  Picture picture = pictureOf(server.take());
  server.play(0.5);
  picture = pictureOf(server.take(), picture);
  EXPECT_NEAR(picture.values.at("/main/k/value"), 0.48, 0.021);
  server.play(0.5);
  EXPECT_EQ(pictureOf(server.take(), picture).values.at("/main/k/value"), 1);
}

TEST(Watchers, KnowAsMuchAsANewOneAfterAnyEdits) {
  std::mt19937 random(1);
  const auto pick = [&](const std::vector<std::string>& words) {
    return words[random() % words.size()];
  };
  const auto node = [&] { return pick({"/a", "/b", "/main"}) + pick({"/x", "/y", "/z"}); };
  Watching server;
  server.send("/patch.watch");
  Picture followed;
  for (int round = 0; round < 150; ++round) {
    for (int edit = 0; edit < 20; ++edit) {
      const std::string made = "/new " + node() + pick({" vca", " svf", " svf model variant"});
      const std::string wired = fmt::format("/connect {} {} {}", node(), node(), random() % 3);
      try {
        server.send(pick({made, made, made, wired, wired, wired, node() + "/in " + pick({"1", "2"}),
                          "/new /a instrument", "/new /b instrument voices " + pick({"1", "2"}),
                          "/free " + pick({node(), node(), "/b"}) + pick({"", " 0.1"}),
                          "/disconnect " + node() + " " + node() + pick({"", " 0.1"})}));
      } catch (const Refusal&) {
        continue;
      }
      server.engine().controller().flush();
    }
    if (round % 40 == 39) server.router().crossFade([] {});
    server.play(0.05);
    followed = pictureOf(server.take(), followed);
    server.send("/patch.watch\n/patch.unwatch", connectedPeer(2));
    const Picture fresh = pictureOf(server.take());
    ASSERT_EQ(followed.facts, fresh.facts);
    ASSERT_EQ(followed.values, fresh.values);
    ASSERT_EQ(followed.cables, fresh.cables);
  }
}

TEST(Watchers, AreToldALargePatchOverSeveralRounds) {
  Watching server;
  for (int i = 0; i < 3'000; ++i) server.send(fmt::format("/new /main/c{} control", i));
  server.send("/patch.watch 1");
  const Watching::Messages first = server.take();
  EXPECT_LT(first.size(), 4'020);
  EXPECT_NE(first.back().address, "/patch.done");
  server.play(0.05);
  const Watching::Messages rest = server.take();
  EXPECT_EQ(protocol::formatMessage(rest.back()), "/patch.done 1");
  EXPECT_EQ(pictureOf(rest, pictureOf(first)).facts.size(), 3'003);
}

TEST(Lists, DescribeEveryUnitSoThatItCanBeMadeFromThem) {
  Watching server;
  server.send("/list.units");
  std::map<std::string, std::string> recipes;
  for (const protocol::Message& each : server.take()) {
    if (each.address == "/unit.type" && numberAt(each, 4) == 0) recipes[textAt(each, 0)];
    const bool isSetting = each.address == "/unit.setting" &&
                           (textAt(each, 2) == "choice" || textAt(each, 2) == "number");
    if (!recipes.contains(textAt(each, 0)) || (!isSetting && each.address != "/unit.input"))
      continue;
    recipes[textAt(each, 0)] += fmt::format(
        " {} {}", textAt(each, 1), protocol::formatArgument(each.arguments[isSetting ? 3 : 2]));
  }
  EXPECT_EQ(recipes.size(), unitTypes().size() - 2);
  for (const auto& [type, options] : recipes) {
    EXPECT_NO_THROW(server.send(fmt::format("/new /main/{0} {0}{1}", type, options))) << type;
  }
}

TEST(Lists, NameEachPresetsNodes) {
  Watching server;
  server.send("/list.presets");
  Watching::Messages listed = server.take();
  EXPECT_EQ(protocol::formatMessage(listed.back()), "/done /list.presets");
  listed.pop_back();
  ASSERT_EQ(listed.size(), protocol::presets().size());
  for (const protocol::Message& preset : listed) {
    server.send(fmt::format("/new /{0} instrument preset {0}", textAt(preset, 0)));
    const Instrument& made =
        *server.engine().controller().patch().findInstrument(textAt(preset, 0));
    ASSERT_EQ(preset.arguments.size() - 3, made.nodes.size() - 2) << made.name;
    EXPECT_TRUE(made.nodes.contains(textAt(preset, 3)));
  }
}

}  // namespace
}  // namespace polebank::test
