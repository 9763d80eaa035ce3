#include "protocol/native/replies.h"

#include <gmock/gmock.h>

#include "protocol/osc/packet.h"
#include "protocol/pole/line.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace protocol;

/// Keeps the type tags of all that is sent, as they go over the wire.
class TagRecorder : public Host {
 public:
  void send(const Peer& /*peer*/, const Message& message) override {
    const std::string bytes = encodeMessage(message);
    const std::size_t comma = bytes.find(',');
    tags += bytes.substr(comma + 1, bytes.find('\0', comma) - comma - 1);
    last = message;
  }
  void sendWhenPlayed(const Peer& peer, const Message& message) override { send(peer, message); }
  [[nodiscard]] Message stats() const override {
    return {"/stats.reply",
            {"seconds", 1.5, "received", std::int64_t{1} << 40, "rate", std::int64_t{48'000}}};
  }

  std::string tags;
  Message last;
};

TEST(PlainReplies, HaveOnlyTheTypesThatPureDataReadsAndOnlyForWhoeverAsked) {
  Engine engine({});
  TagRecorder host;
  Router router(engine.controller(), host);
  const auto tagsFor = [&](const std::string& line, std::uint16_t port) {
    router.carryOut(parseLine(line).value_or(PoleLine{}).message, localPeer(port));
    return std::exchange(host.tags, "");
  };
  tagsFor("/replies plain", 1);
  EXPECT_EQ(tagsFor("/stats", 2), "sdshsi");
  EXPECT_EQ(tagsFor("/stats", 1), "sfsfsi");
  EXPECT_EQ(host.last.arguments.at(3), Argument(0x1p40F));

  tagsFor("/s_new keys 1000 0 0", 1);
  tagsFor("/map /f /keys/cutoff when 0.5", 1);
  for (const char* line :
       {"/status", "/sync 0.5", "/sync 9000000000", "/dump", "/controls /keys", "/get /keys/cutoff",
        "/subscribe 9000 /keys", "/s_get 1000 0.0", "/g_queryTree 0 1", "/version", "/notify 1"}) {
    EXPECT_THAT(tagsFor(line, 1), testing::MatchesRegex("[ifs]+")) << line;
  }
  tagsFor("/replies exact", 1);
  EXPECT_EQ(tagsFor("/status", 1), "iiiiiffdd");
}

TEST(Blobs, ComeBackAsTheyWereEncoded) {
  const Message message{"/midi", {OtherArgument{'b', {'\xf0', '\0', '\xf7'}}, "after"}};
  EXPECT_EQ(decodePacket(encodeMessage(message)).at(0).message, message);
}

}  // namespace
}  // namespace polebank::test
