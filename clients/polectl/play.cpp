#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <set>
#include <span>
#include <tuple>

#include "clients/polectl/commands.h"
#include "engine/refusal.h"
#include "io/local_disk.h"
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
  explicit Stream(Client& client) : client_(client) {}

  /// Until then, messages for time 0 are sent for right now.
  void startAt(protocol::Timetag start) { start_ = start; }

  /// Returns when the message is due to be sent, or on Ctrl-C.
  void add(double seconds, const protocol::Message& message) {
    client_.allowTimeFor(message);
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

/// It is the server that reads sound files. One on this machine is told the whole path of those
/// that lie beside the .pole file; any other name it looks for in its own folders.
protocol::Score readForServer(const Client& client, const std::vector<std::string>& files) {
  return io::readScore(files, [&](const std::filesystem::path& path, protocol::Score& score) {
    if (!client.isOnThisMachine()) return;
    score.amend([&](protocol::Message& message) {
      const auto file = protocol::fileNamedBy(message);
      const auto found = file ? io::findFrom(path.parent_path(), file->name) : std::nullopt;
      if (file && found) message.arguments[file->argument] = found->string();
    });
  });
}

/// Sends the opening as far as its last sound file, each of which is waited for, since the clock
/// should not run while the server reads. Returns the events that are left.
std::span<const protocol::Score::Event> sendOpeningFiles(Stream& stream,
                                                         const protocol::Score& score) {
  const std::span events = score.events();
  std::size_t sent = 0;
  for (std::size_t i = 0; i < events.size() && events[i].seconds == 0 && !stream.hasFailed(); ++i) {
    if (interrupted != 0 || protocol::isQuit(events[i].message)) break;
    if (!protocol::fileNamedBy(events[i].message)) continue;
    for (; sent <= i; ++sent) stream.add(0, events[sent].message);
    stream.flush();
    stream.sync();
  }
  return events.subspan(sent);
}

}  // namespace

int play(Client& client, const std::vector<std::string>& files) {
  const protocol::Score score = readForServer(client, files);
  // A dry run on a copy of the server's patch finds the mistakes before anything has been sent.
  protocol::Score rehearsal = fetchPatch(client);
  rehearsal.append(score);
  protocol::supplyFiles(rehearsal, protocol::standInFor);
  const Format format{.inputs = limits::kMaxChannels};
  const protocol::ScoreLength length =
      protocol::checkScore(rehearsal, format, printWarning, io::LocalDisk());

  catchStopSignals();
  const auto opening = std::ranges::count(score.events(), 0.0, &protocol::Score::Event::seconds);
  Stream stream(client);
  const std::span events = sendOpeningFiles(stream, score);
  if (stream.hasFailed()) {
    stream.releaseNotes();
    return 1;
  }
  stream.startAt(
      now().plus(kStartDelaySeconds + kSecondsPerOpeningMessage * static_cast<double>(opening)));
  for (const protocol::Score::Event& event : events) {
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
