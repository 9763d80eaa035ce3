#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <set>
#include <tuple>

#include "clients/polectl/commands.h"
#include "engine/refusal.h"
#include "protocol/midi/receiver.h"
#include "protocol/playback/rehearsal.h"
#include "protocol/pole/line.h"
#include "protocol/scsynth/command_names.h"

namespace polebank::clients {
namespace {

/// How far ahead of its time a message is sent, and so how long the score runs on after Ctrl-C.
constexpr double kAheadSeconds = 0.5;
constexpr double kStartDelaySeconds = 0.25;
constexpr double kSecondsPerOpeningMessage = 50e-6;
/// Fits in one Ethernet frame.
constexpr std::size_t kBundleBytes = 1'400;
/// After this many the server must confirm, so that a burst never overflows its socket.
constexpr int kBundlesInABurst = 48;

volatile std::sig_atomic_t interrupted = 0;

/// Whatever would end the program must not leave its notes sounding: a closed terminal or pipe too.
void catchStopSignals() {
  for (const int each : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    const auto earlier = std::signal(each, [](int) { interrupted = 1; });
    if (each == SIGHUP && earlier == SIG_IGN) std::ignore = std::signal(each, SIG_IGN);  // nohup
  }
}

/// Unlike fmt::print it does not throw when the terminal has gone.
void printLine(std::FILE* file, const std::string& text) {
  std::ignore = std::fputs((text + "\n").c_str(), file);
}

protocol::Timetag now() {
  return protocol::Timetag::of(std::chrono::system_clock::now());
}

class Stream {
 public:
  Stream(Client& client, protocol::Timetag start) : client_(client), start_(start) {}

  /// Returns when the message is due to be sent, or on Ctrl-C.
  void add(double seconds, const protocol::Message& message) {
    std::string bytes = protocol::encodeMessage(message);
    if (seconds != seconds_ || bytes_ + bytes.size() > kBundleBytes) flush();
    if (seconds != seconds_) waitUntil(seconds - kAheadSeconds);
    if (interrupted != 0) return;
    seconds_ = seconds;
    bytes_ += bytes.size() + sizeof(std::int32_t);
    elements_.push_back(std::move(bytes));
    if (protocol::isNote(message)) rememberKey(message);
    if (protocol::scsynth::startsSynth(message)) rememberSynth(message);
    for (const protocol::midi::Event event : protocol::midi::eventsIn(message)) {
      for (const protocol::midi::Event release : protocol::midi::releasesFor(event.channel())) {
        releases_.insert(protocol::encodeMessage(release.toMessage()));
      }
    }
  }

  void flush() {
    if (elements_.empty()) return;
    client_.sendPacket(protocol::encodeBundle(start_.plus(seconds_), elements_));
    elements_.clear();
    bytes_ = 0;
    pace();
  }

  void waitUntil(double seconds) {
    while (interrupted == 0) {
      const double left = start_.plus(seconds).secondsAfter(now());
      if (const auto message = client_.receive(std::min(left, 0.1))) report(*message);
      if (left <= 0) return;
    }
  }

  void sync() {
    for (const protocol::Message& message : client_.sync()) report(message);
  }

  /// Once for the notes that sound now, and again after those that are on their way.
  void releaseNotes() {
    flush();
    for (const protocol::Timetag time : {protocol::Timetag{}, start_.plus(seconds_)}) {
      for (const std::string& release : releases_) {
        client_.sendPacket(protocol::encodeBundle(time, std::array{release}));
        pace();
      }
    }
    client_.sync();
  }

  [[nodiscard]] bool hasFailed() const { return hasFailed_; }

 private:
  void pace() {
    if (++bundles_ % kBundlesInABurst != 0) return;
    for (const protocol::Message& message : client_.catchUp()) report(message);
  }

  void rememberKey(const protocol::Message& note) {
    releases_.insert(
        protocol::encodeMessage({"/note", {note.arguments.at(0), note.arguments.at(1), 0.0}}));
  }

  /// One whose id the server chose can only be reached through the Group that it went into.
  void rememberSynth(const protocol::Message& start) {
    const auto number = [&](std::size_t place) {
      return place < start.arguments.size() ? protocol::numberIn(start.arguments[place]).value_or(0)
                                            : 0;
    };
    const double id = number(1) == -1 ? number(3) : number(1);
    releases_.insert(protocol::encodeMessage({"/n_set", {id, "gate", 0.0}}));
  }

  void report(const protocol::Message& message) {
    if (message.address == "/warning") return;  // the rehearsal gave it, with its line
    const std::optional<std::string> failure = failureIn(message);
    if (failure) printLine(stderr, "polectl: " + *failure);
    if (!failure && message.address != "/synced")
      printLine(stdout, protocol::formatMessage(message));
    hasFailed_ = hasFailed_ || failure;
  }

  Client& client_;
  protocol::Timetag start_;
  double seconds_ = 0;  ///< of the bundle being gathered, or else the last one sent
  std::vector<std::string> elements_;
  std::size_t bytes_ = 0;
  int bundles_ = 0;
  std::set<std::string> releases_;  ///< encoded
  bool hasFailed_ = false;
};

}  // namespace

int play(Client& client, const std::vector<std::string>& files) {
  const protocol::Score score = io::readScore(files);
  // A dry run on a copy of the server's patch finds the mistakes before anything has been sent.
  protocol::Score rehearsal = fetchPatch(client);
  rehearsal.append(score);
  const Format format;
  const protocol::ScoreLength length = protocol::checkScore(rehearsal, format, printWarning);

  catchStopSignals();
  const auto opening = std::ranges::count(score.events(), 0.0, &protocol::Score::Event::seconds);
  Stream stream(client, now().plus(kStartDelaySeconds +
                                   kSecondsPerOpeningMessage * static_cast<double>(opening)));
  for (const protocol::Score::Event& event : score.events()) {
    stream.add(event.seconds, event.message);
    if (interrupted != 0 || protocol::isQuit(event.message)) break;
  }
  stream.flush();
  stream.waitUntil(format.seconds(length.frames));
  if (interrupted != 0) {
    stream.releaseNotes();
    return 128 + SIGINT;
  }
  if (!length.quits) stream.sync();
  return stream.hasFailed() ? 1 : 0;
}

}  // namespace polebank::clients
