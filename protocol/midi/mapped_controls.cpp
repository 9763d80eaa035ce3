#include "protocol/midi/mapped_controls.h"

#include <optional>

namespace polebank::protocol::midi {
namespace {

std::string nameOfPad(Key key) {
  return "note/" + std::to_string(key.number);
}

/// Where a reset leaves a control, if it touches it at all.
std::optional<double> restOf(const std::string& name) {
  if (name == "bend") return static_cast<double>(kCentre14) / kTop14;
  if (name == "cc/11") return 1;
  for (const char* each : {"cc/1", "cc/64", "cc/65", "cc/66", "cc/67", "pressure"}) {
    if (name == each) return 0;
  }
  return std::nullopt;
}

}  // namespace

bool MappedControls::move(int channel, const Movement& movement) {
  if (restOf(movement.name) && has(channel, movement.name)) moved_.emplace(channel, movement.name);
  return maps_.move(channel, movement);
}

void MappedControls::reset(ChannelSet channels) {
  for (const auto& [channel, name] : std::set(moved_)) {
    if (!channels[channel]) continue;
    moved_.erase({channel, name});
    maps_.move(channel, {.name = name, .position = restOf(name).value_or(0), .isReset = true});
  }
}

void MappedControls::forget() {
  pads_.clear();
  moved_.clear();
}

bool MappedControls::pressPad(Key key, double velocity) {
  pads_.insert(key);  // first, since only some of its maps may fail
  if (maps_.move(key.channel, {nameOfPad(key), velocity})) return true;
  pads_.erase(key);
  return false;
}

void MappedControls::liftPad(Key key) {
  if (pads_.erase(key) > 0) maps_.move(key.channel, {nameOfPad(key), 0});
}

void MappedControls::liftPads(const std::function<bool(Key)>& isMeant) {
  for (const Key key : std::set(pads_)) {
    if (isMeant(key)) liftPad(key);
  }
}

}  // namespace polebank::protocol::midi
