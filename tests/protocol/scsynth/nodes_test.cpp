// The classes that hold the state of scsynth's dialect, each without the dialect.
#include "protocol/scsynth/nodes.h"

#include <gmock/gmock.h>

#include "engine/control/synth_keeper.h"
#include "protocol/pole/line.h"
#include "protocol/scsynth/group_plan.h"
#include "protocol/scsynth/instrument_synth.h"
#include "protocol/scsynth/settings.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

using scsynth::AddAction;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

class ScsynthNodes : public testing::Test {
 protected:
  ScsynthNodes() { studio.send("/new /i instrument\n/new /i/level control"); }

  scsynth::TreeNode& addSynth(int id, int group,
                              const std::vector<scsynth::Setting>& settings = {}) {
    const auto start = [&](SynthId /*after*/) {
      return std::make_unique<scsynth::InstrumentSynth>(studio.engine().controller(), "i",
                                                        settings);
    };
    return nodes.addSynth(id, start, AddAction::kTail, nodes.target(group));
  }

  std::vector<std::string> takeNews() { return std::exchange(news, {}); }

  Studio studio;
  std::vector<std::string> news;
  scsynth::Nodes nodes{studio.engine().controller().synths(),
                       [this](const Message& message) { news.push_back(formatMessage(message)); }};
};

TEST_F(ScsynthNodes, AGroupEndsAfterWhatIsInItAndIsRemembered) {
  nodes.addGroup(5, AddAction::kHead, nodes.root());
  addSynth(6, 5);
  EXPECT_THAT(takeNews(), ElementsAre("/n_go 5 0 -1 -1 1 -1 -1", "/n_go 6 5 -1 -1 0"));
  EXPECT_EQ(nodes.named(-1), nodes.find(6));
  nodes.free(nodes.target(5));
  EXPECT_THAT(takeNews(), ElementsAre("/n_end 6 -1 -1 -1 0", "/n_end 5 0 -1 -1 1 -1 -1"));
  EXPECT_EQ(nodes.named(6), nullptr);
  EXPECT_THAT([&] { nodes.target(6); }, ThrowsMessage<Refusal>("node 6 has ended"));
  EXPECT_THAT([&] { nodes.named(7); }, ThrowsMessage<Refusal>("there is no node 7"));
}

TEST_F(ScsynthNodes, ASynthEndsWithItsVoiceAndOneWithAChosenIdIsNotAnnounced) {
  const int id = nodes.chooseId();
  EXPECT_LT(id, -1);
  const scsynth::TreeNode& node = addSynth(id, 0);
  nodes.voiceEnded(node.synth->voice().value_or(VoiceId{}));
  EXPECT_EQ(nodes.tree().synths(), 0U);
  EXPECT_THAT(takeNews(), IsEmpty());
}

TEST_F(ScsynthNodes, MovesThatFailAreTakenBackUnannounced) {
  nodes.addGroup(5, AddAction::kTail, nodes.root());
  nodes.addGroup(6, AddAction::kTail, nodes.root());
  takeNews();
  EXPECT_THROW(nodes.moveAll({{6, AddAction::kHead, 5}, {5, AddAction::kHead, 6}}), Refusal);
  EXPECT_THAT(nodes.root().children, ElementsAre(nodes.find(5), nodes.find(6)));
  EXPECT_THAT(takeNews(), IsEmpty());
}

TEST_F(ScsynthNodes, AControlFollowsOnlyItsOwnBus) {
  const scsynth::TreeNode& node =
      addSynth(6, 0, {{"level", 0, 0.0, scsynth::Bus{3}}, {"amp", 0, 0.5}});
  studio.engine().controller().synths().writeBus(3, 0.25);
  studio.engine().controller().synths().writeBus(4, 1);
  nodes.followBuses();
  EXPECT_EQ(node.synth->get("level", 0), 0.25);
  EXPECT_EQ(node.synth->get("amp", 0), 0.5);
}

TEST(EndedNodes, ForgetTheOldestFirst) {
  scsynth::EndedNodes ended;
  for (int id = 0; std::cmp_less_equal(id, scsynth::EndedNodes::kRemembered); ++id) ended.add(id);
  EXPECT_FALSE(ended.contains(0));
  EXPECT_TRUE(ended.contains(1));
}

TEST(GroupPlan, KnowsWhatAnEarlierGroupOfTheListHasReplaced) {
  const scsynth::NodeTree tree;
  scsynth::GroupPlan plan(tree);
  plan.add(5, AddAction::kHead, 0);
  plan.add(6, AddAction::kHead, 5);
  plan.add(7, AddAction::kReplace, 5);
  EXPECT_THAT([&] { plan.add(8, AddAction::kHead, 6); },
              ThrowsMessage<Refusal>(HasSubstr("ended")));
  EXPECT_EQ(tree.groups(), 1U);
}

TEST_F(ScsynthNodes, AnArrayRunsOnToTheNextControlsAndABusGivesItsValue) {
  studio.engine().controller().synths().writeBus(2, 0.75);
  const Message message{"/n_set", {"freq", OtherArgument{'['}, 220.0, "c2", OtherArgument{']'}}};
  Arguments arguments(message, "");
  const scsynth::Synth& synth = *addSynth(6, 0, scsynth::readPairs(arguments)).synth;
  EXPECT_EQ(synth.get("freq", 0), 220);
  EXPECT_EQ(synth.get("amp", 0), 0.75);
}

}  // namespace
}  // namespace polebank::test
