#include "clients/panel/panel.h"

#include <sys/signalfd.h>
#include <sys/timerfd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <span>
#include <system_error>

#include "clients/panel/qr_code.h"
#include "clients/panel/site.h"
#include "clients/panel/token.h"
#include "clients/panel/web_server.h"
#include "engine/refusal.h"
#include "io/announcer.h"
#include "io/files.h"

namespace polebank::clients::panel {
namespace {

void printNotice(const std::string& text) {
  std::fputs(fmt::format("polectl: {}\n", text).c_str(), stderr);
}

std::vector<io::Descriptor> listenAt(const std::vector<std::string>& hosts, int port) {
  const bool isAnyPort = port == 0;
  std::vector<io::Descriptor> listeners;
  for (const std::string& host :
       hosts.empty() ? std::vector<std::string>{"127.0.0.1", "::1"} : hosts) {
    try {
      listeners.push_back(io::bindSocket(io::SocketAddress::resolve(host, port), SOCK_STREAM));
      port = io::boundAddress(listeners.back()).port;
    } catch (const std::system_error& error) {
      const bool isTaken = error.code() == std::errc::address_in_use;
      if (hosts.empty() && !listeners.empty() && (isAnyPort || !isTaken)) break;  // IPv4 will do
      throw Refusal("the panel cannot listen on {} port {}: {}{}", quote(host), port,
                    error.code().message(), isTaken ? "; choose another --port" : "");
    }
  }
  return listeners;
}

std::string provideToken() {
  const std::filesystem::path folder = io::userFolder("XDG_STATE_HOME", ".local/state");
  try {
    if (folder.empty()) throw Refusal("there is no home folder");
    return keptToken(folder / "panel-token");
  } catch (const Refusal& refusal) {
    printNotice(fmt::format("the link will change with each start: {}", refusal.what()));
    return newToken();
  }
}

Gate::Rules rulesFor(const Options& options, const std::vector<protocol::Peer>& addresses) {
  Gate::Rules rules{.names = options.names, .port = addresses.front().port};
  rules.names.insert(rules.names.end(), options.listen.begin(), options.listen.end());
  for (const std::string& text : options.trusted) {
    const std::optional<protocol::IpAddress> address = io::parseIpAddress(text);
    if (!address)
      throw Refusal("--trust takes an address such as 192.168.1.7, not {}", quote(text));
    rules.trusted.push_back(*address);
  }
  if (std::ranges::all_of(addresses, &protocol::IpAddress::isLoopback, &protocol::Peer::host)) {
    return rules;
  }
  rules.token = provideToken();
  const std::string machine = io::machineName();
  rules.names.insert(rules.names.end(), {machine, machine + ".local"});
  return rules;
}

void printLinks(const std::vector<protocol::Peer>& bound, const std::optional<std::string>& token) {
  std::vector<protocol::Peer> places;
  for (protocol::Peer place : bound) {
    for (const io::NetworkAddress& own : io::networkAddresses(place.host)) {
      place.host = own.address;
      places.push_back(place);
    }
  }
  std::ranges::stable_partition(places, &protocol::IpAddress::isIpv4, &protocol::Peer::host);
  if (places.empty()) {
    places.push_back(bound.front());
    if (io::isUnspecified(places.front().host))
      places.front().host = io::toIpAddress(in_addr{htonl(INADDR_LOOPBACK)});
  }
  const auto linkTo = [&token](const protocol::Peer& place) {
    return fmt::format("http://{}/{}", place.name(),
                       token ? fmt::format("?{}{}", kTokenPrefix, *token) : "");
  };
  std::string text = fmt::format("The panel is at {}\n", linkTo(places.front()));
  if (token) {
    text += drawQrCode(linkTo(places.front()), isatty(STDOUT_FILENO) != 0);
    for (const protocol::Peer& place : std::span(places).subspan(1)) {
      text += fmt::format("It is also at {}\n", linkTo(place));
    }
    text += "Whoever has the link can play and change the patch.\n";
  } else {
    text += "Only this machine can open it. For a phone, start it with --listen 0.0.0.0\n";
  }
  std::fputs(text.c_str(), stdout);
  std::fflush(stdout);
}

/// It must come before any thread, which would otherwise take the signals.
io::Descriptor catchStopSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return io::Descriptor(signalfd(-1, &signals, SFD_CLOEXEC));
}

io::Descriptor startTicking() {
  constexpr timespec kPeriod{0, 250'000'000};
  constexpr itimerspec kTimes{kPeriod, kPeriod};
  io::Descriptor timer(timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC));
  timerfd_settime(timer.get(), 0, &kTimes, nullptr);
  return timer;
}

}  // namespace

int run(const io::SocketAddress& server, const Options& options) {
  const io::Descriptor signals = catchStopSignals();
  std::vector<io::Descriptor> listeners = listenAt(options.listen, options.port);
  std::vector<protocol::Peer> addresses(listeners.size());
  std::ranges::transform(listeners, addresses.begin(), io::boundAddress);
  const Gate::Rules rules = rulesFor(options, addresses);

  Poller poller;
  PanelSite site(poller, server, Gate(rules), io::announcedName());
  WebServer web(poller, std::move(listeners), site.handlers());
  printLinks(addresses, rules.token);
  const io::Announcer announcer({"_oscjson._tcp", "_http._tcp"}, addresses, printNotice);

  bool isStopped = false;
  poller.watch(signals, [&isStopped] { isStopped = true; });
  const io::Descriptor timer = startTicking();
  poller.watch(timer, [&] {
    if (std::uint64_t ticks = 0; read(timer.get(), &ticks, sizeof ticks) <= 0) return;
    web.tick(secondsNow());
    site.tick(secondsNow());
  });
  while (!isStopped) web.serve();
  return 0;
}

}  // namespace polebank::clients::panel
