#include <gmock/gmock.h>

#include "engine/refusal.h"
#include "io/socket_address.h"
#include "protocol/osc/stream_framing.h"
#include "server/net/access.h"

namespace polebank::test {
namespace {

using namespace server;

using namespace std::string_literals;

std::vector<std::string> packetsIn(const std::string& stream, std::size_t pieceSize) {
  protocol::StreamFraming framing;
  std::vector<std::string> packets;
  for (std::size_t i = 0; i < stream.size(); i += pieceSize) {
    framing.append(std::string_view(stream).substr(i, pieceSize));
    while (std::optional<std::string> packet = framing.next()) packets.push_back(*packet);
  }
  return packets;
}

TEST(StreamFraming, ReadsBothKindsHoweverTheyAreCutUp) {
  for (const std::string& stream :
       {"\0\0\0\3/\xc0\xdb\0\0\0\0\0\0\0\2/b\0\0"s,
        "\xc0/\xdb\xdc\xdb\xdd\xc0\xc0/b\xc0/unfinished"s, "/\xdb\xdc\xdb\xdd\xc0/b\xc0"s}) {
    for (const std::size_t size : {1, 2, 3, 100}) {
      EXPECT_THAT(packetsIn(stream, size), testing::ElementsAre("/\xc0\xdb", "/b"));
    }
  }
}

TEST(StreamFraming, AnswersInTheKindThatItWasSpokenTo) {
  for (const auto& [first, framed] :
       {std::pair{"\0"s, "\0\0\0\2/\xc0"s}, {"\xc0"s, "\xc0/\xdb\xdc\xc0"s}}) {
    protocol::StreamFraming framing;
    framing.append(first);
    EXPECT_FALSE(framing.next());
    EXPECT_EQ(framing.frame("/\xc0"), framed);
  }
}

TEST(StreamFraming, RefusesHttpAndEndlessPackets) {
  EXPECT_THROW(packetsIn("POST / HTTP/1.1\r\n\r\n\xc0/quit\0\0\0\xc0"s, 100), Refusal);
  EXPECT_THROW(packetsIn("\0\x7f\0\0"s, 100), Refusal);
  EXPECT_THROW(packetsIn(std::string(70'000, '/'), 1'000), Refusal);
}

TEST(Access, AdmitsItsNetworksAndThisMachine) {
  const Access access({"192.0.2.64/26", "2001:db8::/33", "198.51.100.7"});
  const std::vector<std::pair<const char*, bool>> cases{
      {"192.0.2.64", true},       {"192.0.2.127", true},
      {"192.0.2.128", false},     {"192.0.2.63", false},
      {"198.51.100.7", true},     {"198.51.100.6", false},
      {"2001:db8:7fff::1", true}, {"2001:db8:8000::1", false},
      {"127.0.0.1", true},        {"::1", true},
      {"::ffff:192.0.2.70", true}};
  for (const auto& [address, isAdmitted] : cases) {
    EXPECT_EQ(access.admits(io::SocketAddress::resolve(address, 0).peer().host), isAdmitted)
        << address;
  }
  for (const char* bad : {"192.0.2.0/33", "192.0.2.0/", "phone", "192.0.2/24", "::/-1"}) {
    EXPECT_THROW(Access({bad}), Refusal) << bad;
  }
}

}  // namespace
}  // namespace polebank::test
