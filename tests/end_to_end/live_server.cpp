#include "tests/end_to_end/live_server.h"

#include <sndfile.h>

#include <algorithm>
#include <stdexcept>

#include "clients/polectl/client.h"
#include "tests/support/measure.h"

namespace polebank::test {

Wav readWav(const std::string& path) {
  SF_INFO info{};
  SNDFILE* file = sf_open(path.c_str(), SFM_READ, &info);
  if (file == nullptr) throw std::runtime_error(path + ": " + sf_strerror(nullptr));
  Samples samples(info.frames * info.channels);
  const sf_count_t frames = sf_readf_float(file, samples.data(), info.frames);
  sf_close(file);
  if (frames != info.frames || !readFile(path).starts_with("RIFF")) {
    throw std::runtime_error(path + " is not a whole WAV file");
  }
  return {deinterleave(samples, info.channels), info.samplerate, info.format & SF_FORMAT_SUBMASK};
}

Words withoutSound(const Folder& folder) {
  return {"JACK_DEFAULT_SERVER=polebank-test-absent", "PULSE_SERVER=unix:" + folder / "absent",
          "ALSA_CONFIG_PATH=" + folder.write("no-cards.conf", "")};
}

LiveServer::LiveServer(const Words& options, const Words& environment, const std::string& port,
                       const Words& wrapper)
    : process_(wrapper +
                   Words{kPolebank, "serve", "--port", port, "--record", folder_ / "live.wav"} +
                   (environment.empty() ? Words{"--midi", "none"} : Words{}) + options,
               environment) {
  const auto findPort = [this] {
    const std::string log = process_.errors();
    const std::size_t end = log.find('\n', log.find("listening for OSC on"));
    if (end == std::string::npos) return !process_.isRunning();
    const std::size_t colon = log.rfind(':', end);
    port_ = log.substr(colon + 1, end - colon - 1);
    return true;
  };
  if (!eventually(findPort) || port_.empty()) {
    throw std::runtime_error("the server did not start:\n" + process_.errors());
  }
}

void LiveServer::oscsend(const Words& words) const {
  const Outcome outcome = run(Words{"oscsend", "127.0.0.1", port_} + words);
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
}

double LiveServer::stat(const std::string& name) const {
  const std::vector<protocol::Argument> stats =
      clients::Client(port_).ask({"/stats", {}}).at(0).arguments;
  const auto place = std::ranges::find(stats, protocol::Argument(name)) - stats.begin();
  return protocol::numberIn(stats.at(place + 1)).value_or(-1);
}

void LiveServer::playFor(double seconds) const {
  const double end = stat("seconds") + seconds;
  sleepFor(seconds);
  EXPECT_TRUE(eventually([&] { return stat("seconds") >= end; }));
}

Wav LiveServer::quit() {
  oscsend({"/quit"});
  EXPECT_EQ(process_.wait(), 0) << process_.errors();
  return recording();
}

void expectMusicFrom(LiveServer& server) {
  EXPECT_EQ(server.stat("refused"), 0) << server.process().errors();
  EXPECT_EQ(server.stat("clipped"), 0);
  const Wav wav = server.quit();
  const auto isAudible = [](float sample) { return std::abs(sample) > 0.01; };
  EXPECT_GT(std::ranges::count_if(wav.left(), isAudible), wav.rate / 2);
  EXPECT_GT(peak(wav.left()), 0.1);
}

}  // namespace polebank::test
