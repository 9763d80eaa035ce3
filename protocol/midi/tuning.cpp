#include "protocol/midi/tuning.h"

#include <algorithm>
#include <cmath>

#include "engine/control/checks.h"

namespace polebank::protocol::midi {
namespace {

/// How many whole times `size` fits, rounding down, and what is left.
std::pair<int, std::size_t> divide(int value, std::size_t size) {
  const auto count = static_cast<int>(size);
  const int rest = (value % count + count) % count;
  return {(value - rest) / count, rest};
}

}  // namespace

void Tuning::setScale(Arguments& arguments) {
  std::vector<double> cents;
  while (!arguments.done()) cents.push_back(checkValue("CENTS", arguments.number("CENTS")));
  if (std::ssize(cents) > kMaxDegrees) {
    throw Refusal("the limit of {} notes in a scale is passed", kMaxDegrees);
  }
  cents_ = std::move(cents);
}

void Tuning::setKeyboardMap(Arguments& arguments) {
  KeyboardMap map;
  if (!arguments.done()) {
    map.given = Arguments(arguments).rest();
    map.degrees.resize(arguments.integer("SIZE", 0, kMaxDegrees));
    map.firstKey = arguments.wholeKey("FIRST", 0, kKeys - 1);
    map.lastKey = arguments.wholeKey("LAST", 0, kKeys - 1);
    map.middleKey = arguments.wholeKey("MIDDLE", 0, kKeys - 1);
    map.referenceKey = arguments.wholeKey("REFERENCE", 0, kKeys - 1);
    const double hertz =
        checkWithin("the reference frequency", arguments.number("HZ"), 0.01, 100'000);
    map.referencePitch = 69 + 12 * std::log2(hertz / 440);
    map.octaveDegree = arguments.integer("OCTAVE", 0, kMaxDegrees);
  }
  for (std::optional<int>& degree : map.degrees) {
    if (Arguments(arguments).any("DEGREE") == Argument("x")) {
      arguments.any("DEGREE");
    } else {
      degree = arguments.integer("DEGREE", -kMaxDegrees, kMaxDegrees);
    }
  }
  arguments.finish();
  if (!centsOfKey(map, map.referenceKey)) {
    throw Refusal("the reference key {} has no degree in the map", map.referenceKey);
  }
  map_ = std::move(map);
}

double Tuning::centsOfDegree(int degree) const {
  if (cents_.empty()) return 100.0 * degree;
  const auto [periods, rest] = divide(degree, cents_.size());
  return periods * cents_.back() + (rest == 0 ? 0 : cents_[rest - 1]);
}

std::optional<double> Tuning::centsOfKey(const KeyboardMap& map, int key) const {
  if (map.degrees.empty()) return centsOfDegree(key - map.middleKey);
  const auto [repeats, place] = divide(key - map.middleKey, map.degrees.size());
  const std::optional<int> degree = map.degrees[place];
  if (!degree) return std::nullopt;
  const double period = cents_.empty() ? 1200 : cents_.back();
  return repeats * (map.octaveDegree == 0 ? period : centsOfDegree(map.octaveDegree)) +
         centsOfDegree(*degree);
}

std::optional<double> Tuning::pitchOf(int key) const {
  const std::optional<double> cents = centsOfKey(map_, key);
  const int nearest = std::clamp(key, 0, kKeys - 1);  // a /note may lie beyond MIDI's keys
  if (!cents || nearest < map_.firstKey || nearest > map_.lastKey) return std::nullopt;
  const double pitch =
      map_.referencePitch + (*cents - centsOfKey(map_, map_.referenceKey).value_or(0)) / 100;
  return pitch >= limits::kMinKey && pitch <= limits::kMaxKey ? std::optional(pitch) : std::nullopt;
}

std::vector<Message> Tuning::dump() const {
  std::vector<Message> messages;
  if (!cents_.empty()) messages.push_back({"/midi/scale", {cents_.begin(), cents_.end()}});
  if (!map_.given.empty()) messages.push_back({"/midi/keymap", map_.given});
  return messages;
}

}  // namespace polebank::protocol::midi
