#include "protocol/midi/mapped_controls.h"

namespace polebank::protocol::midi {
namespace {

std::string nameOfPad(Key key) {
  return "note/" + std::to_string(key.number);
}

}  // namespace

bool MappedControls::move(int channel, const Movement& movement) {
  return maps_.move(channel, movement);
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
