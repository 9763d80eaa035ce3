#include <spdlog/spdlog.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <thread>
#include <utility>

#include "engine/refusal.h"
#include "server/cli/commands.h"
#include "server/live/device_watch.h"
#include "server/live/dispatcher.h"
#include "server/midi/midi_ports.h"
#include "server/net/network.h"
#include "server/stop_signals.h"

namespace polebank {
namespace {

constexpr int kBusyWaitMilliseconds = 1;
constexpr int kIdleWaitMilliseconds = 20;
/// Even under a flood, the audio thread is given its orders this often.
constexpr double kLongestRoundSeconds = 0.002;

/// The wall clock and the steady clock at one moment: read again if the thread was held up between.
std::pair<Timetag, double> readClocks() {
  constexpr double kLongestRead = 1e-4;
  while (true) {
    const double before = steadySeconds();
    const Timetag wall = Timetag::of(std::chrono::system_clock::now());
    if (steadySeconds() - before < kLongestRead) return {wall, before};
  }
}

/// The control thread. Returns false if the device was lost.
bool runUntilQuit(Dispatcher& dispatcher, const Engine& engine, Network& network, MidiPorts& midi,
                  const StopSignals& signals) {
  DeviceWatch watch(engine.format().rate, steadySeconds());
  while (!dispatcher.hasQuit()) {
    network.wait(dispatcher.isBusy() ? kBusyWaitMilliseconds : kIdleWaitMilliseconds,
                 std::array{signals.descriptor(), midi.descriptor()});
    const auto [wall, began] = readClocks();
    dispatcher.beginRound(wall, began);
    for (const auto& [time, port, event] : midi.take()) dispatcher.receiveMidi(event, port, time);
    const auto deliver = [&](const Packet& packet) {
      dispatcher.receive(packet.bytes, packet.sender);
    };
    while (network.receive(deliver) && steadySeconds() - began < kLongestRoundSeconds) {
    }
    if (signals.take()) dispatcher.stop();
    dispatcher.endRound();
    for (const Peer& peer : network.flush()) dispatcher.forget(peer);

    if (const auto verdict = watch.check(engine.nextFrame(), steadySeconds());
        verdict != DeviceWatch::Verdict::kFine) {
      spdlog::error("the sound device is lost: it {}", verdict == DeviceWatch::Verdict::kStalled
                                                           ? "has stopped asking for sound"
                                                           : "no longer keeps time");
      return false;
    }
  }
  return true;
}

/// Closing a JACK client can hang. By now the recording is whole and nothing is left to lose.
void exitSoonAnyway(int status) {
  std::thread([status] {
    std::this_thread::sleep_for(std::chrono::seconds(3));
    std::_Exit(status);
  }).detach();
}

}  // namespace

int serve(const ServeOptions& options) {
  // Whatever can be refused comes before the recording, so that a failed start leaves no file.
  const SimdTarget simd = findSimdTarget(options.simd);
  const Score score = readScore(options.files, options.record);
  checkScore(score, {.rate = options.device.rate.value_or(Format{}.rate), .simd = simd});
  Network network(options.listen, options.port, Access(options.allow));
  const StopSignals signals;
  std::ignore = std::signal(SIGPIPE, SIG_IGN);  // the sound outlives a closed log

  std::unique_ptr<Device> opened = openDevice(options.device);
  const DeviceFormat deviceFormat = opened->format();
  const Format format{deviceFormat.rate, deviceFormat.channels, simd};
  Engine engine(format);
  std::optional<Recorder> recorder;
  if (!options.record.empty()) recorder.emplace(options.record, format, options.sampleType);
  AudioThread audio(engine, recorder ? &*recorder : nullptr);
  Dispatcher dispatcher(engine, audio, deviceFormat, score, readClocks().first,
                        [&](const Peer& peer, const Message& message) {
                          network.send(peer, encodeMessage(message));
                        });
  if (options.allowQuit) dispatcher.allowRemoteQuit();

  // Declared last, so that the device stops before anything that its thread uses goes away.
  const std::unique_ptr<Device> device = std::move(opened);
  const auto [wall, steady] = readClocks();
  dispatcher.beginRound(wall, steady);  // the files' first messages must be there for frame 0
  dispatcher.endRound();
  device->start(audio);
  spdlog::info("audio {} ({}): {} Hz, {} channels, blocks of {}, {} with {} voices a pack",
               deviceFormat.backend, printable(deviceFormat.name), format.rate, format.channels,
               deviceFormat.block, simd.name(), simd.lanes);
  network.logAddresses();
  MidiPorts midi(options.midi);

  const bool hasDevice = runUntilQuit(dispatcher, engine, network, midi, signals);
  const bool isRecorded = !recorder || recorder->finish();
  spdlog::info("stopped after {:.1f} seconds", format.seconds(engine.nextFrame()));
  const int status = hasDevice && isRecorded ? 0 : 1;
  if (!hasDevice) std::_Exit(status);  // closing what a dead sound server left behind can crash
  exitSoonAnyway(status);
  return status;
}

}  // namespace polebank
