#include "server/service/server.h"

#include <array>
#include <chrono>
#include <utility>

#include "engine/control/synth_keeper.h"
#include "io/announcer.h"
#include "io/files.h"
#include "io/local_disk.h"
#include "protocol/playback/rehearsal.h"
#include "server/service/general_midi.h"
#include "server/service/stored_synth_defs.h"
#include "server/system/control_priority.h"
#include "server/system/real_time.h"

namespace polebank::server {
namespace {

constexpr int kBusyWaitMilliseconds = 1;
constexpr int kSynthWaitMilliseconds = 4;  // for their triggers, and what their ends do to others
constexpr int kPlayingWaitMilliseconds = 20;  // to tell clients of ends and ramps
constexpr int kIdleWaitMilliseconds = 150;

/// Even under a flood, the audio thread is given its orders this often.
constexpr double kLongestReadingSeconds = 0.002;

/// The wall clock and the steady clock at one moment: read again if the thread was held up between.
std::pair<protocol::Timetag, double> readClocks() {
  constexpr double kLongestRead = 1e-4;
  while (true) {
    const double before = steadySeconds();
    const protocol::Timetag wall = protocol::Timetag::of(std::chrono::system_clock::now());
    if (steadySeconds() - before < kLongestRead) return {wall, before};
  }
}

PatchFolder patchFolderFor(const ServeOptions& options) {
  if (!options.live.patches.empty()) return {options.live.patches};
  const std::filesystem::path data = io::userFolder("XDG_DATA_HOME", ".local/share");
  return {data.empty() ? data : data / "patches"};
}

Ports portsOf(const ServeOptions::Fixed& options) {
  return options.scsynth ? options.scsynth->ports : Ports{options.port, options.port};
}

ScsynthFiles scsynthFilesOf(const ServeOptions::Fixed& options) {
  return options.scsynth ? options.scsynth->files : ScsynthFiles{};
}

}  // namespace

Server::Server(ServeOptions options, RereadOptions reread)
    : options_(std::move(options)),
      reread_(std::move(reread)),
      simd_(findSimdTarget(options_.fixed.simd)),
      network_(options_.fixed.listen, portsOf(options_.fixed), Access(options_.live.allow)),
      firstScore_(withStoredSynthDefs(firstScore())),
      devices_(options_.fixed.device),
      engine_({devices_.format().rate, devices_.format().channels, simd_, options_.fixed.threads,
               options_.fixed.device.inputs, options_.fixed.overs}),
      helpers_(engine_, takeAudioPriority),
      recording_(options_.fixed.record, engine_.format(), options_.fixed.sampleType),
      audio_(engine_, recording_.recorder()),
      dispatcher_(engine_, audio_, devices_.format(), std::move(firstScore_), readClocks().first,
                  context()),
      midi_(options_.fixed.midi) {
  if (!options_.fixed.scsynth) return;
  dispatcher_.setMaxLogins(options_.fixed.scsynth->logins);
  scsynth_.emplace(dispatcher_, engine_.controller().synths(), network_.port());
}

protocol::Score Server::firstScore() {
  const Format format{.rate = options_.fixed.device.rate.value_or(Format{}.rate), .simd = simd_};
  const io::SampleFolders samples(options_.live.samples);
  for (const std::string& warning : samples.warnings()) logWarning(warning);
  const std::string& path = options_.fixed.state;
  for (const std::string& other : options_.live.files) {
    if (std::error_code error; std::filesystem::equivalent(other, path, error)) {
      throw Refusal("the state would overwrite {}", io::shownPath(other));
    }
  }
  if (!path.empty()) {
    if (weakly_canonical(std::filesystem::absolute(path)) ==
        weakly_canonical(std::filesystem::current_path() / options_.fixed.record)) {
      throw Refusal("the recording would overwrite the state");
    }
    if (std::optional<protocol::Score> saved = state_.emplace(path).restore(format, samples)) {
      protocol::forEachFile(
          *saved, [&](const SoundFile& file) { io::checkApart(file.path, options_.fixed.record); });
      spdlog::info(
          "restored the state from {}{}", io::shownPath(path),
          options_.live.files.empty() ? "" : ", in place of the files; SIGHUP loads those");
      if (options_.live.generalMidi) addGeneralMidi(*saved);
      return std::move(*saved);
    }
  }
  protocol::Score score =
      afterGeneralMidi(options_.live.generalMidi,
                       io::readScore(options_.live.files, samples, options_.fixed.record));
  protocol::checkScore(score, format, logWarning,
                       io::LocalDisk(samples, scsynthFilesOf(options_.fixed).root));
  return score;
}

protocol::Score Server::withStoredSynthDefs(protocol::Score score) const {
  if (scsynthFilesOf(options_.fixed).loadsSynthDefs) score.append(readStoredSynthDefs(logWarning));
  return score;
}

ServerContext Server::context() {
  const auto addStats = [this](StatsReply& stats) {
    stats.count("dropped", network_.dropped());
    stats.count("withheld", network_.withheld());
    stats.count("clients", network_.connections());
    stats.add("longest", static_cast<float>(round_.longest()));
    stats.count("waiting", devices_.isWaiting());
    stats.count("lost", devices_.losses());
    stats.count("unsaved", state_ && state_->isFailing());
  };
  return {.send =
              [this](const protocol::Peer& peer, const protocol::Message& message) {
                network_.send(peer, protocol::encodeMessage(message));
              },
          .isOverdue = [this] { return round_.isOverdue(); },
          .addStats = addStats,
          .port = network_.port(),
          .mayQuitRemotely = options_.live.allowQuit,
          .patches = patchFolderFor(options_),
          .followsClocks = options_.live.followClocks,
          .samples = io::SampleFolders(options_.live.samples),
          .fileRoot = scsynthFilesOf(options_.fixed).root};
}

int Server::run() {
  const auto [wall, steady] = readClocks();
  dispatcher_.beginRound(wall, steady);  // the files' first messages must be there for frame 0
  dispatcher_.endRound();
  audio_.shedUnderOverload();
  devices_.start(audio_, [this](const DeviceFormat& device) { changeDevice(device); });

  const DeviceFormat& device = devices_.format();
  spdlog::info("audio {} ({}): {} Hz, {} channels, blocks of {}, {} with {} voices a pack",
               device.backend, printable(device.name), device.rate, device.channels, device.block,
               simd_.name(), simd_.lanes);
  if (std::cmp_greater(options_.fixed.threads, std::thread::hardware_concurrency())) {
    spdlog::warn("{} threads on fewer cores only get in each other's way", options_.fixed.threads);
  }
  if (const std::optional<int> rate = options_.fixed.device.rate; rate && rate != device.rate) {
    spdlog::warn("the device runs at {} Hz, not {}", device.rate, *rate);
  }
  network_.logAddresses();
  std::optional<io::Announcer> announcer;
  if (!options_.fixed.scsynth || options_.fixed.scsynth->isAnnounced) {
    const char* type = portsOf(options_.fixed).udp ? "_osc._udp" : "_osc._tcp";
    announcer.emplace(std::vector<std::string>{type}, network_.addresses(),
                      [](const std::string& text) { spdlog::info("{}", text); });
  }
  reportStatus();
  SystemdNotifier::ready();
  if (scsynth_) ScsynthRole::reportReady();

  for (ControlPriority priority; !dispatcher_.hasQuit(); runRound())
    priority.poll(steadySeconds(), audio_.load());

  SystemdNotifier::stopping();
  devices_.stop();
  const bool isSaved = !state_ || state_->finish(dispatcher_);
  const bool isRecorded = recording_.finish();
  spdlog::info("stopped after {:.1f} seconds", dispatcher_.seconds());
  return isSaved && isRecorded ? 0 : 1;
}

void Server::runRound() {
  const bool isIdle = dispatcher_.isIdle() && !devices_.isWaiting() && !reloads_.isBusy();
  int wait = isIdle ? kIdleWaitMilliseconds : kPlayingWaitMilliseconds;
  if (engine_.controller().synths().count() > 0) wait = kSynthWaitMilliseconds;
  if (dispatcher_.isBusy()) wait = kBusyWaitMilliseconds;
  if (dispatcher_.isBehind()) wait = 0;
  network_.wait(wait, std::array{signals_.descriptor(), midi_.descriptor()});

  const auto [wall, began] = readClocks();
  round_.begin(began);
  if (state_) state_->poll(dispatcher_);  // first, so that its time counts against the round
  dispatcher_.beginRound(wall, began);
  for (const MidiArrival& arrival : midi_.take()) dispatcher_.receiveMidi(arrival);
  if (scsynth_) scsynth_->beginRound();
  const bool hadPackets = readPackets();
  if (scsynth_) scsynth_->endRound(hadPackets);
  if (const int signal = signals_.take(); signal != 0) {
    signal == SIGHUP&& reread_ ? reload() : dispatcher_.stop();
  }
  reloads_.poll();
  dispatcher_.endRound();
  for (const protocol::Peer& peer : network_.flush()) dispatcher_.forget(peer);

  devices_.poll();
  systemd_.feed(engine_.nextFrame());
  round_.end();
}

bool Server::readPackets() {
  bool hadPackets = false;
  const auto deliver = [&](const Packet& packet) {
    hadPackets = true;
    // While it fades out it must seem gone, or sclang's reboot tells it to quit again and again.
    if (!scsynth_ || !dispatcher_.isStopping()) dispatcher_.receive(packet.bytes, packet.sender);
  };
  const auto mustWait = [&](const protocol::Peer& peer) { return dispatcher_.isBehindWith(peer); };
  const double began = steadySeconds();
  while (network_.receive(deliver, mustWait) && steadySeconds() - began < kLongestReadingSeconds) {
  }
  return hadPackets;
}

void Server::changeDevice(const DeviceFormat& device) {
  const int oldRate = engine_.format().rate;
  dispatcher_.changeDevice(device);
  if (device.rate != oldRate) {
    recording_.goOnAt(engine_.format());
    audio_.setRecorder(recording_.recorder());
  }
  reportStatus();
}

void Server::reportStatus() {
  const DeviceFormat& device = devices_.format();
  std::string playing = fmt::format("Playing on {} ({})", device.backend, printable(device.name));
  if (device.backend != "none") {
    const long milliseconds = std::lround(1'000 * dispatcher_.latency());
    if (std::exchange(latencyLogged_, milliseconds) != milliseconds) {
      spdlog::info("the latency from a MIDI key to its sound is {} ms", milliseconds);
    }
  } else if (options_.fixed.device.backend != "none") {
    playing = "Waiting for the sound device";
  }
  SystemdNotifier::status(
      fmt::format("{} at {} Hz; OSC on port {}", playing, device.rate, network_.port()));
}

/// All is read and checked on another thread, and nothing changes unless all of it is right.
void Server::reload() {
  if (reloads_.isFull()) return;  // those that wait will read the files as they are by then
  SystemdNotifier::reloading();
  const auto work = [this, format = engine_.format()]() -> BackgroundJobs::Finish {
    const ServeOptions options = reread_();
    const Access access(options.live.allow);
    const io::SampleFolders samples(options.live.samples);
    std::optional<CheckedPatch> patch;
    if (!options.live.files.empty()) {
      patch.emplace(
          afterGeneralMidi(options.live.generalMidi, io::readScore(options.live.files, samples)),
          format, io::LocalDisk(samples));
    }
    return [this, options, access, patch = std::move(patch)]() mutable {
      if (patch) dispatcher_.replacePatch(std::move(*patch));
      network_.setAccess(access);
      adopt(options);
    };
  };
  reloads_.add(work, [](const std::string& reason) {
    spdlog::error("not reloaded, so nothing has changed: {}", reason.substr(0, reason.find('\n')));
    SystemdNotifier::ready();
  });
}

void Server::adopt(const ServeOptions& options) {
  options_.live = options.live;
  dispatcher_.context().mayQuitRemotely = options.live.allowQuit;
  dispatcher_.context().patches = patchFolderFor(options);
  dispatcher_.context().followsClocks = options.live.followClocks;
  dispatcher_.context().samples = io::SampleFolders(options.live.samples);
  if (options.fixed != options_.fixed) {
    spdlog::warn(
        "only files, gm, allow, allow-quit, follow-clocks, patches and samples change without a "
        "restart");
  }
  spdlog::info("reloaded{}",
               options.live.files.empty() ? "; no files are named, so the patch stays" : "");
  SystemdNotifier::ready();
}

}  // namespace polebank::server
