// What the tests of sound devices share.
#pragma once

#include <algorithm>
#include <csignal>
#include <string>

#include "tests/end_to_end/live_server.h"
#include "tests/support/measure.h"

namespace polebank::test {

inline constexpr double kRecoverySeconds = 3;

inline void patchASaw(const LiveServer& server) {
  server.oscsend({"/new", "sssi", "/lead", "instrument", "voices", "4"});
  server.oscsend({"/new", "sssf", "/lead/osc", "saw", "amp", "0.25"});
  server.oscsend({"/connect", "ss", "/lead/note/pitch", "/lead/osc/pitch"});
  server.oscsend({"/connect", "ss", "/lead/osc", "/lead/out/left"});
  server.oscsend({"/note", "siT", "/lead", "69"});
}

inline bool soonHas(const LiveServer& server, const std::string& stat, double value,
                    double seconds = 20) {
  return eventually([&] { return server.stat(stat) == value; }, seconds);
}

/// Holds the server up for longer than any of the tests' buffers lasts.
inline bool countsAStall(LiveServer& server) {
  const double before = server.stat("xruns");
  server.process().signal(SIGSTOP);
  sleepFor(0.2);
  server.process().signal(SIGCONT);
  return eventually([&] { return server.stat("xruns") > before; }, kRecoverySeconds);
}

/// RtAudio 5.2 leaks a few hundred bytes each time that it looks for PulseAudio.
inline Words forgivingLeaks(const Folder& folder) {
  return {"LSAN_OPTIONS=suppressions=" +
          folder.write("leaks", "leak:libpulse.so\nleak:librtaudio.so\n")};
}

/// Records what comes out of a sink of PulseAudio or PipeWire, for as long as it lives.
class SinkRecorder {
 public:
  SinkRecorder(const std::string& sink, const Words& environment)
      : process_({"parec", "-d", sink + ".monitor", "--format=float32le", "--rate=48000",
                  "--channels=1", "--latency-msec=50"},
                 environment) {}

  [[nodiscard]] Samples heard() const {
    const std::string bytes = process_.output();
    Samples samples(bytes.size() / sizeof(float));
    std::copy_n(bytes.data(), samples.size() * sizeof(float),
                reinterpret_cast<char*>(samples.data()));
    return samples;
  }

  /// A busy machine leaves gaps in the sound, so only its pitch can be asked for.
  [[nodiscard]] double pitch() const {
    Samples samples;
    eventually([&] {
      samples = heard();
      const int first = firstAbove(samples, 0.05);
      return first >= 0 && std::ssize(samples) > first + Spectrum::kLength;
    });
    return samples.size() < Spectrum::kLength ? 0 : Spectrum(samples, 48'000).strongestHertz();
  }

 private:
  Process process_;
};

}  // namespace polebank::test
