#include "protocol/mapping/dead_maps.h"

#include <string_view>

#include "engine/control/checks.h"
#include "protocol/native/arguments.h"
#include "protocol/native/tempo.h"
#include "protocol/osc/pattern.h"

namespace polebank::protocol::mapping {
namespace {

void checkSourceOf(const Map& map) {
  const std::string_view address = map.source.address;
  if (address.ends_with(',') || address.ends_with(';') || address.ends_with('/')) {
    throw Refusal("its address ends in '{}', which no controller sends", address.back());
  }
  if (isPattern(address)) {
    throw Refusal("a source is matched exactly, and not as a pattern; map each address by itself");
  }
  constexpr std::size_t kLongestSuffix = 3;
  if (const std::size_t colon = address.rfind(':');
      colon != std::string_view::npos && address.size() - colon <= kLongestSuffix) {
    throw Refusal("{} is taken as part of its address; name a number with :x, :y or :1 to :9",
                  quote(address.substr(colon)));
  }
  if (!map.source.isMidi()) return;
  if (map.source.argument > 0) throw Refusal("a MIDI control sends only one number");
  for (const std::string_view selector : {"/cc/98", "/cc/99", "/cc/100", "/cc/101"}) {
    if (address.ends_with(selector)) {
      throw Refusal("controllers 98 to 101 only choose a parameter; map it as nrpn/N");
    }
  }
  if (map.range && (map.range->low > 1 || map.range->high > 1)) {
    throw Refusal("a MIDI control is scaled to the range from 0 to 1 already; leave out 'from'");
  }
}

void checkNoteOf(const Message& message) {
  Arguments arguments(message, "");
  arguments.any("INSTRUMENT");
  checkWithin("the key", arguments.key("KEY"), limits::kMinKey, limits::kMaxKey);
  checkWithin("the velocity", arguments.number("VELOCITY"), 0, 1);
  checkWithin("the note's length", arguments.numberIfGiven("SECONDS").value_or(0), 0,
              limits::kMaxSeconds);
}

}  // namespace

std::optional<std::string> whyItCannotAct(const Map& map, const Patch& patch) {
  try {
    checkSourceOf(map);
    if (const std::optional<Span>& span = map.target.span; span && span->low == span->high) {
      throw Refusal("LOW and HIGH are both {}, so the fader has no room to move", span->low);
    }
    if (map.target.path == native::kTempoAddress) return std::nullopt;
    if (!map.target.message) {
      for (const std::string& path : expandAddress(map.target.path, patch)) {
        const InputPort input = patch.settable(Path(path));
        checkUse(*input.node->type, input.node->settings, input.port, std::nullopt);
      }
    } else if (isNote(*map.target.message)) {
      checkNoteOf(*map.target.message);
    }
  } catch (const Refusal& refusal) {
    return fmt::format("the map of {} can never act as written: {}", quote(map.source.text()),
                       refusal.what());
  }
  return std::nullopt;
}

}  // namespace polebank::protocol::mapping
