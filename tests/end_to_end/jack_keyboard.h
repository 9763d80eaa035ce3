#pragma once

#include <jack/jack.h>
#include <jack/midiport.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "engine/spsc_queue.h"
#include "protocol/midi/midi_event.h"
#include "tests/support/process.h"

namespace polebank::test {

/// A JACK client that passes for a MIDI keyboard. It is plugged in for as long as it exists.
class JackKeyboard {
 public:
  JackKeyboard(const char* name, bool isHardware)
      : client_(jack_client_open(name,
                                 static_cast<jack_options_t>(JackNoStartServer | JackServerName),
                                 nullptr, "polebank-test")) {
    if (client_ == nullptr) throw std::runtime_error("cannot reach jackd");
    port_ = jack_port_register(client_, "out", JACK_DEFAULT_MIDI_TYPE,
                               JackPortIsOutput | (isHardware ? JackPortIsPhysical : 0), 0);
    jack_set_process_callback(client_, process, this);
    jack_activate(client_);
  }
  JackKeyboard(const JackKeyboard&) = delete;
  JackKeyboard& operator=(const JackKeyboard&) = delete;
  ~JackKeyboard() { jack_client_close(client_); }

  [[nodiscard]] bool isConnected() const { return jack_port_connected(port_) > 0; }
  bool connectTo(const char* port) {
    return jack_connect(client_, jack_port_name(port_), port) == 0;
  }

  /// Sends the first `size` bytes, so that a message can be cut short.
  void play(protocol::midi::Event event, std::size_t size = 3) {
    if (!queue_.push({event, size})) throw std::runtime_error("the keyboard's queue is full");
  }

 private:
  struct Item {
    protocol::midi::Event event;
    std::size_t size = 0;
  };

  static int process(jack_nframes_t frames, void* context) {
    auto& self = *static_cast<JackKeyboard*>(context);
    void* buffer = jack_port_get_buffer(self.port_, frames);
    jack_midi_clear_buffer(buffer);
    for (Item item; self.queue_.pop(item);) {
      const std::array bytes{item.event.status, item.event.first, item.event.second};
      jack_midi_event_write(buffer, 0, bytes.data(), item.size);
    }
    return 0;
  }

  SpscQueue<Item> queue_{64};
  jack_client_t* client_;
  jack_port_t* port_ = nullptr;
};

}  // namespace polebank::test
