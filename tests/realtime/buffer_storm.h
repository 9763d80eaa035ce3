#pragma once

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <array>
#include <random>
#include <set>
#include <string>

#include "tests/support/process.h"
#include "tests/support/scsynth.h"
#include "tests/support/simulated_server.h"
#include "tests/support/sound_files.h"

namespace polebank::test {

/// A live server's control thread, which is sent every buffer command at random while Synths read
/// and write the same buffers. The test plays the audio thread.
class BufferStorm {
 public:
  static constexpr int kBlock = 64;

  BufferStorm() {
    spdlog::set_level(spdlog::level::off);
    writeSound(folder_ / "in.wav", Samples(150'000, 0.1F));
    round(protocol::encodeMessage(receive(synthDefOf("user", R"(
        b = \b.kr(0); in = SinOsc.ar(300, 0) * 0.1;
        RecordBuf.ar(b, 0, 1, 0, 1, 1, 1, 0, in); DiskOut.ar(b, in);
        Out.ar(0, PlayBuf.ar(b, 0.7, 1, 0, 1, 0) + VDiskIn.ar(b, 9, 1, 1) + Osc.ar(b, 440, 0)))"))));
    for (int buffer = 0; buffer < kBuffers; ++buffer) {
      round(osc(fmt::format("/s_new user -1 0 0 b {}", buffer)));
    }
  }

  /// Every third is for a little later.
  void sendOne() {
    const int size = below(4) == 0 ? 140'000 : 1 + below(300);
    const std::string line = fmt::format(
        fmt::runtime(kCommands.at(below(kCommands.size()))), fmt::arg("b", below(kBuffers)),
        fmt::arg("c", below(kBuffers)), fmt::arg("n", size), fmt::arg("flag", below(2)),
        fmt::arg("flags", below(8)), fmt::arg("at", folder_ / ""));
    const auto later = SimulatedServer::kStart.plus(now() + below(5) * 0.002);
    round(bundleOf(below(3) == 0 ? later : protocol::Timetag{}, line));
  }

  void round(const std::string& packet = protocol::encodeBundle({}, {})) {
    const double time = now();
    dispatcher_.beginRound(SimulatedServer::kStart.plus(time), time);
    dispatcher_.receive(packet, SimulatedServer::kClient);
    dispatcher_.endRound();
  }

  void play(std::span<float> block) { audio_.fill(block, now(), false); }

  [[nodiscard]] bool isBusy() const { return dispatcher_.isBusy(); }

  /// The commands that have been answered with /done, and the other answers' addresses.
  [[nodiscard]] const std::set<std::string>& answers() const { return answers_; }

  static std::set<std::string> allAnswers() {
    return {"/b_alloc", "/b_allocRead", "/b_allocReadChannel", "/b_close", "/b_free", "/b_gen",
            "/b_info",  "/b_read",      "/b_readChannel",      "/b_set",   "/b_setn", "/b_write",
            "/b_zero"};
  }

 private:
  static constexpr int kBuffers = 3;
  static constexpr std::array kCommands{"/b_alloc {b} {n}",
                                        "/b_allocRead {b} {at}in.wav 0 {n}",
                                        "/b_allocReadChannel {b} {at}in.wav 0 {n} 0",
                                        "/b_read {b} {at}in.wav 0 -1 0 {flag}",
                                        "/b_readChannel {b} {at}in.wav 5 -1 0 {flag} 0",
                                        "/b_write {b} {at}{b}-{n}.wav wav float -1 0 {flag}",
                                        "/b_close {b}",
                                        "/b_free {b}",
                                        "/b_zero {b}",
                                        "/b_set {b} 0 0.1",
                                        "/b_setn {b} 0 2 0.1 0.2",
                                        "/b_fill {b} 0 {n} 0.1",
                                        "/b_get {b} 0",
                                        "/b_getn {b} 0 1",
                                        "/b_query {b}",
                                        "/b_gen {b} sine1 {flags} 0.1",
                                        "/b_gen {b} copy {flag} {c} 0 -1",
                                        "/b_gen {b} normalize 0.1"};

  int below(std::size_t count) { return static_cast<int>(random_() % count); }
  [[nodiscard]] double now() const { return engine_.format().seconds(engine_.nextFrame()); }

  void hear(const protocol::Message& reply) {
    const std::string& name =
        reply.address == "/done" ? std::get<std::string>(reply.arguments.at(0)) : reply.address;
    if (name.starts_with("/b_")) answers_.insert(name);
  }

  Folder folder_;
  std::mt19937 random_{1};
  std::set<std::string> answers_;
  Engine engine_{{}};
  server::AudioThread audio_{engine_, nullptr};
  server::Dispatcher dispatcher_{
      engine_,
      audio_,
      {"none", "storm", kRate, kBlock, 2},
      {},
      SimulatedServer::kStart,
      {[this](const protocol::Peer&, const protocol::Message& reply) { hear(reply); }}};
};

}  // namespace polebank::test
