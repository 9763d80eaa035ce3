#include "protocol/mapping/midi_sources.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace polebank::protocol::mapping {
namespace {

constexpr std::string_view kBank = "cc/0";
constexpr std::string_view kFineBank = "cc/32";
constexpr std::string_view kSustainPedal = "cc/64";

/// A source on its own channel, and on any.
std::array<std::string, 2> addressesOf(int channel, const std::string& name) {
  return {fmt::format("/midi/{}/{}", channel + 1, name), "/midi/any/" + name};
}

}  // namespace

bool MidiSources::isMapped(int channel, const std::string& name) const {
  return std::ranges::any_of(addressesOf(channel, name),
                             [&](const std::string& each) { return maps_.isMapped(each); });
}

void MidiSources::offer(int channel, const std::string& name, double position) {
  // Whoever is learning a knob may well be playing, and a program change comes after a bank.
  const bool isPress =
      name.starts_with("note/") || name.starts_with("program/") || name == kSustainPedal;
  const bool isStray = name == "pressure" || name == kBank || name == kFineBank;
  if (!isStray && (maps_.isLearningButton() ? position > 0 : !isPress)) {
    maps_.learn({addressesOf(channel, name)[0]});
  }
}

bool MidiSources::move(int channel, const std::string& name, double position) {
  offer(channel, name, position);
  const bool wasMapped = isMapped(channel, name);
  for (const std::string& address : addressesOf(channel, name)) {
    if (maps_.isMapped(address)) maps_.move({address, {position}}, {});
  }
  return wasMapped;
}

void MidiSources::restore(int channel, const std::string& name, double position) const {
  for (const std::string& address : addressesOf(channel, name))
    maps_.placeFaders(address, position);
}

}  // namespace polebank::protocol::mapping
