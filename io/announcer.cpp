#include "io/announcer.h"

#include <avahi-client/client.h>
#include <avahi-client/publish.h>
#include <avahi-common/alternative.h>
#include <avahi-common/error.h>
#include <avahi-common/malloc.h>
#include <avahi-common/simple-watch.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <array>
#include <climits>
#include <memory>
#include <set>
#include <utility>

#include "io/socket_address.h"

namespace polebank::io {
namespace {

// NOLINTNEXTLINE(bugprone-invalid-enum-default-initialization): Avahi has no name for it
constexpr AvahiPublishFlags kNoFlags{};

/// An interface and a version of IP on which the port can be reached.
using Reach = std::pair<AvahiIfIndex, AvahiProtocol>;

std::set<Reach> reachOf(const std::vector<protocol::Peer>& bound) {
  std::set<Reach> reach;
  for (const protocol::Peer& each : bound) {
    const AvahiProtocol version = each.host.isIpv4() ? AVAHI_PROTO_INET : AVAHI_PROTO_INET6;
    if (isUnspecified(each.host)) {
      reach.emplace(AVAHI_IF_UNSPEC, each.host.isIpv4() ? version : AVAHI_PROTO_UNSPEC);
      continue;
    }
    for (const NetworkAddress& own : networkAddresses(each.host)) {
      reach.emplace(own.interface, version);
    }
  }
  return reach;
}

/// The announcing thread's side.
class Announcement {
 public:
  Announcement(std::vector<std::string> types, std::set<Reach> reach, std::uint16_t port,
               Announcer::Log log)
      : types_(std::move(types)), reach_(std::move(reach)), port_(port), log_(std::move(log)) {}

  void runUntilReadable(int stop) {
    constexpr int kRetryMilliseconds = 2'000;
    pollfd waited{stop, POLLIN, 0};
    do {
      runClient(stop);
    } while (poll(&waited, 1, kRetryMilliseconds) <= 0);
  }

 private:
  /// Returns when it is stopped, or has lost Avahi or the system's bus.
  void runClient(int stop) {
    const std::unique_ptr<AvahiSimplePoll, decltype(&avahi_simple_poll_free)> loop(
        avahi_simple_poll_new(), avahi_simple_poll_free);
    if (!loop) return;
    loop_ = loop.get();
    group_ = nullptr;  // it went with the last client
    const AvahiPoll* api = avahi_simple_poll_get(loop_);
    api->watch_new(
        api, stop, AVAHI_WATCH_IN,
        [](AvahiWatch*, int, AvahiWatchEvent, void* self) {
          avahi_simple_poll_quit(static_cast<Announcement*>(self)->loop_);
        },
        this);
    const auto onState = [](AvahiClient* client, AvahiClientState state, void* self) {
      static_cast<Announcement*>(self)->followClient(client, state);
    };
    const std::unique_ptr<AvahiClient, decltype(&avahi_client_free)> client(
        avahi_client_new(api, AVAHI_CLIENT_NO_FAIL, onState, this, nullptr), avahi_client_free);
    if (!client) tellOfAbsence();
    if (client) avahi_simple_poll_loop(loop_);
  }

  void followClient(AvahiClient* client, AvahiClientState state) {
    if (state == AVAHI_CLIENT_S_RUNNING) {
      const auto onState = [](AvahiEntryGroup*, AvahiEntryGroupState groupState, void* self) {
        static_cast<Announcement*>(self)->followGroup(groupState);
      };
      if (group_ == nullptr) group_ = avahi_entry_group_new(client, onState, this);
      publish();
    } else if (state == AVAHI_CLIENT_CONNECTING) {
      tellOfAbsence();
    } else if (state == AVAHI_CLIENT_FAILURE) {
      avahi_simple_poll_quit(loop_);
    } else if (group_ != nullptr) {
      avahi_entry_group_reset(group_);  // the machine is changing its name
    }
  }

  void followGroup(AvahiEntryGroupState state) {
    if (state == AVAHI_ENTRY_GROUP_ESTABLISHED) {
      tell(fmt::format("announced on the network as '{}' ({})", name_, fmt::join(types_, ", ")));
    } else if (state == AVAHI_ENTRY_GROUP_COLLISION) {
      takeNextName();
      publish();
    } else if (state == AVAHI_ENTRY_GROUP_FAILURE) {
      avahi_simple_poll_quit(loop_);
    }
  }

  void publish() {
    constexpr int kMostNames = 100;
    if (group_ == nullptr) return;
    int error = addServices();
    for (int tries = 1; error == AVAHI_ERR_COLLISION && tries < kMostNames; ++tries) {
      takeNextName();
      error = addServices();
    }
    if (error == AVAHI_OK) error = avahi_entry_group_commit(group_);
    if (error != AVAHI_OK)
      tell(fmt::format("Avahi refuses to announce: {}", avahi_strerror(error)));
  }

  int addServices() {
    avahi_entry_group_reset(group_);
    for (const auto& [interface, version] : reach_) {
      for (const std::string& type : types_) {
        const int error = avahi_entry_group_add_service_strlst(group_, interface, version, kNoFlags,
                                                               name_.c_str(), type.c_str(), nullptr,
                                                               nullptr, port_, nullptr);
        if (error != AVAHI_OK) return error;
      }
    }
    return AVAHI_OK;
  }

  /// Such as "Polebank on studio #2".
  void takeNextName() {
    char* next = avahi_alternative_service_name(name_.c_str());
    if (next != nullptr) name_ = next;
    avahi_free(next);
  }

  void tellOfAbsence() { tell("Avahi is not running, so others cannot find this by browsing"); }

  void tell(const std::string& text) {
    if (std::exchange(lastTold_, text) != text) log_(text);
  }

  std::vector<std::string> types_;
  std::set<Reach> reach_;
  std::uint16_t port_;
  Announcer::Log log_;
  std::string name_ = announcedName();
  std::string lastTold_;
  AvahiSimplePoll* loop_ = nullptr;
  AvahiEntryGroup* group_ = nullptr;
};

}  // namespace

std::string machineName() {
  std::array<char, HOST_NAME_MAX + 1> name{};
  gethostname(name.data(), name.size() - 1);
  const std::string whole = name.data();
  return whole.substr(0, whole.find('.'));
}

std::string announcedName() {
  constexpr std::size_t kLongestLabel = 63;
  return ("Polebank on " + machineName()).substr(0, kLongestLabel);
}

Announcer::Announcer(std::vector<std::string> types, const std::vector<protocol::Peer>& bound,
                     Log log) {
  std::set<Reach> reach = reachOf(bound);
  if (reach.empty()) return;
  stop_ = Descriptor(eventfd(0, EFD_CLOEXEC));
  if (stop_.get() < 0) return;
  thread_ = std::thread(
      &Announcement::runUntilReadable,
      Announcement(std::move(types), std::move(reach), bound.front().port, std::move(log)),
      stop_.get());
}

Announcer::~Announcer() {
  if (!thread_.joinable()) return;
  eventfd_write(stop_.get(), 1);
  thread_.join();
}

}  // namespace polebank::io
