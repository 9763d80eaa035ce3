// Listens to a synth server under JACK while sending it OSC over loopback. It speaks scsynth's
// dialect, so it serves for both. live.py starts the servers.
//
//     osc_probe timing JACK-PORT UDP-PORT   plays the synth `click` at once, and then in bundles
//     osc_probe xruns SECONDS               prints the share of periods that were late
#include <jack/jack.h>
#include <lo/lo.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <random>
#include <span>
#include <string>
#include <thread>
#include <vector>

namespace {

using namespace std::chrono_literals;
constexpr int kClicks = 150;

struct Ear {
  jack_client_t* client = nullptr;
  jack_port_t* port = nullptr;
  float last = 0;
  std::atomic<jack_nframes_t> onset = 0;
  std::atomic<int> periods = 0;
  std::atomic<int> xruns = 0;

  void hear(jack_nframes_t frames) {
    const auto* sound = static_cast<const float*>(jack_port_get_buffer(port, frames));
    for (jack_nframes_t i = 0; i < frames; ++i) {
      if (last == 0 && sound[i] != 0) onset = jack_last_frame_time(client) + i;
      last = sound[i];
    }
    ++periods;
  }
};

/// The frames from when each click was due until it was heard, in order of size.
std::vector<int> timeClicks(Ear& ear, lo_address server, double ahead) {
  std::minstd_rand random;
  std::vector<int> errors;
  for (int i = 0; i < kClicks; ++i) {
    std::this_thread::sleep_for(20ms + std::chrono::microseconds(random() % 10'000));
    const int xruns = ear.xruns;
    lo_message message = lo_message_new();
    lo_message_add(message, "siii", "click", 1'000, 0, 0);
    lo_timetag tag;
    lo_timetag_now(&tag);
    const jack_time_t due = jack_get_time() + std::llround(ahead * 1e6);
    const std::uint64_t fraction = tag.frac + std::llround(ahead * 0x1p32);
    tag = {tag.sec + static_cast<std::uint32_t>(fraction >> 32U),
           static_cast<std::uint32_t>(fraction)};
    lo_bundle bundle = lo_bundle_new(ahead > 0 ? tag : lo_timetag{0, 1});
    lo_bundle_add_message(bundle, "/s_new", message);
    lo_send_bundle(server, bundle);
    lo_bundle_free_recursive(bundle);

    std::this_thread::sleep_for(std::chrono::duration<double>(ahead));
    const jack_nframes_t dueFrame = jack_time_to_frames(ear.client, due);
    std::this_thread::sleep_for(30ms);
    const auto error = static_cast<int>(ear.onset - dueFrame);
    // A late period moves JACK's own clock, which would be blamed on the server.
    if (ear.xruns == xruns && std::abs(error) < 1'200) errors.push_back(error);
    lo_send(server, "/n_free", "i", 1'000);
  }
  std::ranges::sort(errors);
  return errors;
}

bool reportTiming(Ear& ear, const char* jackPort, const char* udpPort) {
  if (jack_connect(ear.client, jackPort, "probe:in") != 0) return false;
  lo_address server = lo_address_new("127.0.0.1", udpPort);
  for (const double ahead : {0.0, 0.05}) {
    const std::vector<int> errors = timeClicks(ear, server, ahead);
    if (errors.size() < kClicks / 10) {
      std::printf("only %zu clicks were heard with no xrun\n", errors.size());
      continue;
    }
    const auto at = [&](std::size_t percent) {
      return errors[percent * (errors.size() - 1) / 100];
    };
    std::printf("%s: median %d frames, 5%% to 95%% %d to %d (%zu heard with no xrun)\n",
                ahead > 0 ? "timetag to sound" : "message to sound", at(50), at(5), at(95),
                errors.size());
  }
  lo_address_free(server);
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  const std::span arguments(argv, static_cast<std::size_t>(argc));
  Ear ear;
  ear.client = jack_client_open("probe", JackNoStartServer, nullptr);
  if (ear.client == nullptr || argc < 3) return 1;
  ear.port = jack_port_register(ear.client, "in", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
  const auto process = [](jack_nframes_t frames, void* self) {
    static_cast<Ear*>(self)->hear(frames);
    return 0;
  };
  const auto countXrun = [](void* self) {
    ++static_cast<Ear*>(self)->xruns;
    return 0;
  };
  jack_set_process_callback(ear.client, process, &ear);
  jack_set_xrun_callback(ear.client, countXrun, &ear);
  jack_activate(ear.client);

  bool worked = true;
  if (argc == 4) {
    worked = reportTiming(ear, arguments[2], arguments[3]);
  } else {
    std::this_thread::sleep_for(std::chrono::seconds(std::strtol(arguments[2], nullptr, 10)));
    std::printf("%g\n", static_cast<double>(ear.xruns) / std::max(ear.periods.load(), 1));
  }
  jack_client_close(ear.client);
  return worked ? 0 : 1;
}
