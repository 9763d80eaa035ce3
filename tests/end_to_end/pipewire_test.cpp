#include <gmock/gmock.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cstdlib>
#include <filesystem>

#include "io/descriptor.h"
#include "tests/end_to_end/listening.h"
#include "tests/end_to_end/sound_servers.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;
using testing::Not;

void expectNamedCardIsKeptTo(const std::string& backend, const Words& wrapper) {
  const PipeWireServer pipewire;
  pipewire.plug("speakers");
  pipewire.plug("usb");
  // PipeWire's own libraries are not built for the leak checker.
  LiveServer server({"--audio", backend, "--device", "USB", "--midi", "none"},
                    pipewire.environment + Words{"LSAN_OPTIONS=detect_leaks=0"}, "0", wrapper);
  const SinkRecorder speakers("speakers", pipewire.environment);
  patchASaw(server);
  EXPECT_NEAR(SinkRecorder("usb", pipewire.environment).pitch(), 440, 5);

  pipewire.unplug("usb");
  EXPECT_TRUE(soonHas(server, "waiting", 1, kRecoverySeconds));
  server.playFor(0.3);
  pipewire.plug("usb");
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));
  EXPECT_NEAR(SinkRecorder("usb", pipewire.environment).pitch(), 440, 5);

  EXPECT_GT(speakers.heard().size(), 4'800);
  EXPECT_EQ(peak(speakers.heard()), 0);
  EXPECT_EQ(server.process().stop(SIGTERM), 0);
  EXPECT_THAT(server.process().errors(), Not(testing::ContainsRegex("(^|\n)[^0-9]")));
}

TEST(PipeWire, ItsPulseKeepsANamedCardsSoundOffTheSpeakers) {
  expectNamedCardIsKeptTo("pulse", {});
}

TEST(PipeWire, ItsJackFindsACardThatIsPluggedInAgain) {
  expectNamedCardIsKeptTo("jack", {"pw-jack"});
}

TEST(PipeWire, IsWaitedForUntilItHasACardAndFollowedWhenItMovesUs) {
  const PipeWireServer pipewire;
  // Any use of ALSA would show, since this device always opens.
  const std::string alsa = pipewire.folder.write("alsa.conf", "pcm.default { type null }\n");
  LiveServer server({"--midi", "none"},
                    pipewire.environment + forgivingLeaks(pipewire.folder) +
                        Words{"ALSA_CONFIG_PATH=" + alsa, "JACK_DEFAULT_SERVER=absent"});
  patchASaw(server);
  EXPECT_EQ(server.stat("waiting"), 1);
  EXPECT_THAT(server.process().errors(), HasSubstr("offers no output yet; the cards are left"));

  pipewire.plug("usb");
  EXPECT_TRUE(soonHas(server, "waiting", 0, kRecoverySeconds));
  EXPECT_NEAR(SinkRecorder("usb", pipewire.environment).pitch(), 440, 5);
  EXPECT_TRUE(countsAStall(server));

  pipewire.plug("speakers");
  pipewire.unplug("usb");
  EXPECT_TRUE(eventually([&] {
    return server.polectl({"status"}).output.find("speakers card") != std::string::npos;
  }));
  EXPECT_NEAR(SinkRecorder("speakers", pipewire.environment).pitch(), 440, 5);
  EXPECT_THAT(server.process().errors(), Not(HasSubstr("alsa device")));
}

/// Makes this process look as if it ran on a desktop, whose sockets are all one that we listen on.
class DecoyDesktop {
 public:
  DecoyDesktop() {
    const std::string path = folder_ / "pipewire-0";
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    EXPECT_EQ(bind(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    EXPECT_EQ(listen(socket_.get(), 8), 0);
    for (const char* name : {"HOME", "XDG_RUNTIME_DIR", "XDG_STATE_HOME", "PIPEWIRE_RUNTIME_DIR"}) {
      set(name, folder_ / ".");
    }
    set("PIPEWIRE_REMOTE", path);
    set("PULSE_SERVER", "unix:" + path);
    set("DBUS_SESSION_BUS_ADDRESS", "unix:path=" + path);
  }
  DecoyDesktop(const DecoyDesktop&) = delete;
  DecoyDesktop& operator=(const DecoyDesktop&) = delete;

  ~DecoyDesktop() {
    for (const auto& [name, value] : before_) {
      value ? setenv(name, value->c_str(), 1) : unsetenv(name);
    }
  }

  [[nodiscard]] bool wasTouched() const {
    return io::Descriptor(accept(socket_.get(), nullptr, nullptr)).get() >= 0 ||
           folder_.list() != Words{"pipewire-0"};
  }

 private:
  void set(const char* name, const std::string& value) {
    const char* old = std::getenv(name);
    before_.emplace_back(name, old != nullptr ? std::optional<std::string>(old) : std::nullopt);
    setenv(name, value.c_str(), 1);
  }

  Folder folder_;
  io::Descriptor socket_{socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
  std::vector<std::pair<const char*, std::optional<std::string>>> before_;
};

TEST(SoundServers, OfTheTestsLeaveTheUsersSocketsAndHomeAlone) {
  const DecoyDesktop desktop;
  const JackServer jack;
  const PulseServer pulse;
  const PipeWireServer pipewire;
  pipewire.plug("speakers");
  for (const Words& environment :
       {jack.environment, pulse.environment, pipewire.environment, privateSession(jack.folder)}) {
    LiveServer({"--midi", "none"}, environment + forgivingLeaks(jack.folder)).quit();
  }
  EXPECT_FALSE(desktop.wasTouched());
}

}  // namespace
}  // namespace polebank::test
