#include <gmock/gmock.h>
#include <sys/socket.h>

#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "engine/refusal.h"
#include "io/socket_address.h"
#include "protocol/osc/stream_framing.h"
#include "server/net/network.h"
#include "tests/support/process.h"

namespace polebank::server {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::unique_ptr<Network> listenOn(const Ports& ports) {
  return std::make_unique<Network>(std::vector<std::string>{"127.0.0.1"}, ports, Access({}));
}

/// What the server takes from a client that sends those packets over TCP and is done.
std::vector<std::string> deliveredOf(Network& network, const std::vector<std::string>& packets) {
  io::SocketAddress address = io::SocketAddress::resolve("127.0.0.1", network.port());
  const io::Descriptor client(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  EXPECT_EQ(connect(client.get(), address.get(), address.length), 0);
  std::string stream;
  for (const std::string& packet : packets) stream += protocol::StreamFraming().frame(packet);
  EXPECT_EQ(send(client.get(), stream.data(), stream.size(), 0), std::ssize(stream));

  std::vector<std::string> delivered;
  test::eventually([&] {
    network.wait(1, {});
    network.receive([&](const Packet& packet) { delivered.push_back(packet.bytes); },
                    [](const protocol::Peer&) { return false; });
    return !network.flush().empty() || (!delivered.empty() && delivered.back() == packets.back());
  });
  return delivered;
}

TEST(Ports, APasswordMustComeFirst) {
  const auto network = listenOn({.udp = {}, .tcp = 0, .password = "sesame"});
  EXPECT_THAT(deliveredOf(*network, {"sesame", "/a"}), ElementsAre("/a"));
  EXPECT_THAT(deliveredOf(*network, {std::string("sesame\0\0", 8), "/b"}), ElementsAre("/b"));
  for (const char* wrong : {"/a", "sesam", "sesamesesame", "Sesame"}) {
    EXPECT_THAT(deliveredOf(*network, {wrong, "sesame", "/c"}), IsEmpty()) << wrong;
  }
}

TEST(Ports, OnlyTheKindThatIsAskedForIsTaken) {
  const int both = listenOn({.udp = 0, .tcp = 0})->port();
  const auto tcp = listenOn({.udp = {}, .tcp = both});
  const auto udp = listenOn({.udp = both, .tcp = {}});
  EXPECT_THROW(listenOn({.udp = both, .tcp = {}}), Refusal);
  EXPECT_THROW(listenOn({.udp = {}, .tcp = both}), Refusal);
}

TEST(Ports, AServerThatIsStoppingIsWaitedFor) {
  auto last = listenOn({.udp = 0, .tcp = {}});
  const int port = last->port();
  const std::jthread stopper([&] {
    test::sleepFor(0.05);
    last.reset();
  });
  EXPECT_EQ(listenOn({.udp = port, .tcp = {}, .patienceSeconds = 20})->port(), port);
}

}  // namespace
}  // namespace polebank::server
