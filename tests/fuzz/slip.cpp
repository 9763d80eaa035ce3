// Both of TCP's framings. The first byte says how the rest is cut up on its way.
#include "engine/refusal.h"
#include "protocol/osc/stream_framing.h"
#include "tests/fuzz/bench.h"

namespace polebank::fuzz {
namespace {

std::vector<std::string> unframe(protocol::StreamFraming& framing, std::string_view stream,
                                 std::size_t pieceSize) {
  std::vector<std::string> packets;
  try {
    for (std::size_t i = 0; i < stream.size(); i += pieceSize) {
      framing.append(stream.substr(i, pieceSize));
      while (auto packet = framing.next()) packets.push_back(std::move(*packet));
    }
  } catch (const Refusal&) {
    return packets;
  }
  return packets;
}

}  // namespace

void tryInput(std::string_view bytes) {
  if (bytes.empty()) return;
  protocol::StreamFraming whole;
  protocol::StreamFraming cut;
  const std::vector<std::string> packets = unframe(whole, bytes.substr(1), bytes.size());
  require(unframe(cut, bytes.substr(1), 1U + static_cast<unsigned char>(bytes[0])) == packets,
          "the packets do not depend on how the stream is cut");

  std::string again;
  for (const std::string& packet : packets) again += whole.frame(packet);
  protocol::StreamFraming echo;
  require(unframe(echo, again, bytes.size()) == packets, "framing undoes unframing");
}

}  // namespace polebank::fuzz
