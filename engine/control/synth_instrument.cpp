#include "engine/control/synth_instrument.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace polebank {

SynthInstrument::SynthInstrument(SynthDef def, const Format& format, float* audioRows)
    : def_(std::move(def)),
      rate_(format.rate),
      lanes_(format.simd.lanes),
      compiled_(def_, format, audioRows) {}

std::optional<int> SynthInstrument::findControl(std::string_view name) const {
  const auto found = std::ranges::find(def_.controlNames, name, &SynthDef::ControlName::name);
  return found == def_.controlNames.end() ? std::nullopt : std::optional(found->first);
}

std::size_t SynthInstrument::packBytes() const {
  const auto stateRows = static_cast<std::size_t>(compiled_.program.stateRows());
  return sizeof(SynthPack) + (2 * stateRows + def_.controls.size()) * lanes_ * sizeof(float);
}

SynthInstrument::Seat SynthInstrument::takeSeat() {
  auto row = std::ranges::find_if(
      packs_, [this](const Row& each) { return std::popcount(each.taken) < lanes_; });
  if (row == packs_.end()) row = packs_.emplace(row);
  Seat seat{row->pack.lock(), std::countr_one(row->taken)};
  if (!seat.pack) row->pack = seat.pack = std::make_shared<SynthPack>(compiled_, lanes_);
  row->taken |= bitFor(seat.lane);
  return seat;
}

void SynthInstrument::leave(const Seat& seat) {
  const auto row = std::ranges::find_if(packs_, [&](const Row& each) {
    return !each.pack.owner_before(seat.pack) && !seat.pack.owner_before(each.pack);
  });
  row->taken &= ~bitFor(seat.lane);
  if (row->taken == 0) packs_.erase(row);
}

}  // namespace polebank
