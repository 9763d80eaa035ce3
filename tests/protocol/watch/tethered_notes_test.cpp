#include <gmock/gmock.h>

#include "tests/protocol/watch/watching.h"

namespace polebank::test {
namespace {

class TetheredNotes : public testing::Test {
 protected:
  static constexpr protocol::Peer kOne = connectedPeer(1);
  static constexpr protocol::Peer kOther = connectedPeer(2);

  TetheredNotes() {
    server.send(gateProbe(16));
    server.send("/notes.tether", kOne);
    server.send("/notes.tether", kOther);
  }

  /// The sum of the velocities of the notes that are held.
  double heldAfterLossOf(const protocol::Peer& peer) {
    server.dispatcher().forget(peer);
    server.runFor(0.5);
    return server.take().left().back();
  }

  SimulatedServer server;
};

TEST_F(TetheredNotes, EndWithTheirOwnConnectionAlone) {
  server.send("/note /dc C4 0.5\n/note /dc 61.5 0.125 100", kOne);
  server.send("/note /dc 62 0.25", kOther);
  server.send("/note /dc 63 0.0625", connectedPeer(3));
  EXPECT_EQ(heldAfterLossOf(connectedPeer(3)), 0.9375);
  EXPECT_EQ(heldAfterLossOf(kOne), 0.3125);
}

TEST_F(TetheredNotes, LeaveAKeyThatAnotherHoldsToThatOne) {
  server.send("/note /dc 60 0.25", kOne);
  server.send("/note /dc 60 0.25", kOther);
  EXPECT_GT(heldAfterLossOf(kOne), 0);
  EXPECT_EQ(heldAfterLossOf(kOther), 0);
}

TEST_F(TetheredNotes, DoNotEndANoteThatAnotherPlayedOnTheSameKeyLater) {
  server.send("/note /dc 60 0.5\n/note /dc 60 0\n/note /dc 61 0.5 0.01", kOne);
  server.runFor(0.1);
  server.send("/note /dc 60 0.25\n/note /dc 61 0.25");
  EXPECT_EQ(heldAfterLossOf(kOne), 0.5);
}

TEST_F(TetheredNotes, IncludeThoseOfButtonsAndThoseThatAreStillToBegin) {
  server.runFor(0.1);
  server.send("/map /pad /dc 40\n/pad 1", kOne);
  for (const double ahead : {0.02, 0.3}) {
    const auto time = SimulatedServer::kStart.plus(server.now() + ahead);
    server.sendPacket(bundleOf(time, "/note /dc 60 0.5"), kOne);
  }
  EXPECT_EQ(heldAfterLossOf(kOne), 0);
}

TEST_F(TetheredNotes, NeedAConnection) {
  server.send("/notes.tether");
  EXPECT_THAT(server.takeReplies(), testing::ElementsAre(testing::HasSubstr("over TCP")));
}

}  // namespace
}  // namespace polebank::test
