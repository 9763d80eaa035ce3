// Plays an arpeggio on a running server with nothing but liblo.
//
//     g++ -std=c++20 arpeggio.cpp -llo -o arpeggio && ./arpeggio [PORT]
#include <lo/lo.h>

#include <array>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <thread>

namespace {

constexpr double kStepSeconds = 0.125;
constexpr double kLeadSeconds = 0.2;  // time for the first bundle to arrive

lo_timetag later(lo_timetag start, double seconds) {
  const std::uint64_t time =
      (std::uint64_t{start.sec} << 32U | start.frac) + static_cast<std::uint64_t>(seconds * 0x1p32);
  return {static_cast<std::uint32_t>(time >> 32U), static_cast<std::uint32_t>(time)};
}

void sendAt(lo_address server, lo_timetag time, const char* address, lo_message message) {
  lo_bundle bundle = lo_bundle_new(time);
  lo_bundle_add_message(bundle, address, message);
  lo_send_bundle(server, bundle);
  lo_bundle_free_recursive(bundle);
}

}  // namespace

int main(int argc, char** argv) {
  lo_address server = lo_address_new("127.0.0.1", argc > 1 ? argv[1] : "57130");
  if (lo_send(server, "/new", "ssss", "/arp", "instrument", "preset", "pluck") < 0) {
    std::cerr << lo_address_errstr(server) << '\n';
    return 1;
  }

  // Every note is sent now, and the server plays each on its exact frame.
  lo_timetag start;
  lo_timetag_now(&start);
  double seconds = kLeadSeconds;
  for (const int key : std::array{57, 60, 64, 69, 72, 76, 72, 69, 64, 60, 57}) {
    lo_message note = lo_message_new();
    lo_message_add(note, "siff", "/arp", key, 0.9, 0.3);
    sendAt(server, later(start, seconds), "/note", note);
    seconds += kStepSeconds;
  }
  lo_message farewell = lo_message_new();
  lo_message_add(farewell, "sf", "/arp", 0.5);
  sendAt(server, later(start, seconds), "/free", farewell);

  std::this_thread::sleep_for(std::chrono::duration<double>(seconds + 0.5));
  lo_address_free(server);
  return 0;
}
