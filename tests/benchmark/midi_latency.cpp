// Measures, in frames, from a note on a JACK MIDI port to its sound on the server's output port.
// `./dev latency` starts jackd and a server for it. The notes fall anywhere within JACK's period.
#include <jack/jack.h>
#include <jack/midiport.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <random>
#include <thread>

namespace {

constexpr std::size_t kNotes = 300;
constexpr jack_nframes_t kFramesApart = 4'800;

struct Probe {
  jack_port_t* midi = nullptr;
  jack_port_t* audio = nullptr;
  std::minstd_rand random;
  std::atomic<bool> isConnected = false;
  jack_nframes_t now = 0;
  jack_nframes_t sentAt = 0;
  bool isWaiting = false;
  std::array<jack_nframes_t, kNotes> latencies{};
  std::atomic<std::size_t> count = 0;

  void send(void* buffer, jack_nframes_t offset, jack_midi_data_t velocity) {
    const std::array<jack_midi_data_t, 3> bytes{0x90, 60, velocity};
    jack_midi_event_write(buffer, offset, bytes.data(), bytes.size());
    isWaiting = velocity > 0;
  }

  void process(jack_nframes_t frames) {
    void* buffer = jack_port_get_buffer(midi, frames);
    jack_midi_clear_buffer(buffer);
    const auto* sound = static_cast<const float*>(jack_port_get_buffer(audio, frames));
    const float* onset =
        std::find_if(sound, sound + frames, [](float sample) { return sample > 0; });
    if (isWaiting && onset != sound + frames) {
      latencies.at(count) = now + static_cast<jack_nframes_t>(onset - sound) - sentAt;
      ++count;
      send(buffer, 0, 0);
    } else if (!isWaiting && isConnected && count < kNotes && now - sentAt > kFramesApart) {
      const auto offset = static_cast<jack_nframes_t>(random() % frames);
      sentAt = now + offset;
      send(buffer, offset, 127);
    }
    now += frames;
  }
};

}  // namespace

int main() {
  jack_client_t* client = jack_client_open("probe", JackNoStartServer, nullptr);
  if (client == nullptr) return 1;
  Probe probe;
  probe.midi = jack_port_register(client, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
  probe.audio = jack_port_register(client, "in", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
  const auto process = [](jack_nframes_t frames, void* self) {
    static_cast<Probe*>(self)->process(frames);
    return 0;
  };
  jack_set_process_callback(client, process, &probe);
  jack_activate(client);
  probe.isConnected = jack_connect(client, "probe:out", "polebank-midi:in") == 0 &&
                      jack_connect(client, "polebank:outport 0", "probe:in") == 0;
  for (int second = 0; probe.isConnected && probe.count < kNotes && second < 90; ++second) {
    std::this_thread::sleep_for(std::chrono::seconds(1));
  }
  const jack_nframes_t period = jack_get_buffer_size(client);
  jack_client_close(client);
  if (probe.count < kNotes) {
    std::puts("the server did not play every note");
    return 1;
  }
  std::ranges::sort(probe.latencies);
  const auto at = [&](std::size_t percent) {
    return probe.latencies.at(percent * (kNotes - 1) / 100);
  };
  std::printf("period %u: median %u frames, 5%% to 95%% %u to %u, all %u to %u\n", period, at(50),
              at(5), at(95), at(0), at(100));
  return 0;
}
