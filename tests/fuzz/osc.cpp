#include "engine/refusal.h"
#include "protocol/osc/packet.h"
#include "tests/fuzz/bench.h"

void polebank::fuzz::tryInput(std::string_view bytes) {
  std::vector<protocol::Message> messages;
  try {
    for (protocol::TimedMessage& timed : protocol::decodePacket(bytes))
      messages.push_back(std::move(timed.message));
  } catch (const Refusal&) {
    return;
  }
  playMessages(messages);
}
