#include "protocol/midi/midi_event.h"
#include "tests/fuzz/bench.h"

void polebank::fuzz::tryInput(std::string_view bytes) {
  const std::vector keys{protocol::midi::Event{0x90, 0, 100}.toMessage(),
                         protocol::midi::Event{0x90, 127, 100}.toMessage()};
  playFile("a.scl", bytes, keys);
  playFile("a.ascl", bytes, keys);
  playFile("a.kbm", bytes, keys);
}
