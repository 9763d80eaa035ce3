#include "protocol/midi/parameters.h"

#include <algorithm>

namespace polebank::protocol::midi {

void Parameters::select(Event event) {
  const bool isHigh = event.first == kNrpnHigh || event.first == kRpnHigh;
  selected_ = isHigh ? join7(event.second, low7(selected_)) : join7(high7(selected_), event.second);
  isRegistered_ = event.first >= kRpnLow;
}

Parameters::Entry Parameters::enter(Event event) {
  int value = valueOf(isRegistered_, selected_);
  if (event.first == kData) {
    // A device that sends only the high seven bits of an NRPN must still reach the top.
    value = join7(event.second, isRegistered_ || hasFineData_ ? 0 : event.second);
  } else if (event.first == kFineData) {
    value = join7(high7(value), event.second);
    hasFineData_ = hasFineData_ || !isRegistered_;
  } else {
    value = stepped(value, event.first == kIncrement ? 1 : -1);
  }
  values_[{isRegistered_, selected_}] = value;
  return {isRegistered_, selected_, value};
}

/// A step is the least that means anything: a cent of the bend range, or a whole semitone of the
/// coarse tuning.
int Parameters::stepped(int value, int step) const {
  if (!isRegistered_ || selected_ == kFineTuning) return std::clamp(value + step, 0, kTop14);
  if (selected_ != kBendRange) return join7(std::clamp(high7(value) + step, 0, kTop7), 0);
  const int cents = std::clamp(high7(value) * 100 + low7(value) + step, 0, kTop7 * 100 + 99);
  return join7(cents / 100, cents % 100);
}

int Parameters::valueOf(bool isRegistered, int number) const {
  if (const auto found = values_.find({isRegistered, number}); found != values_.end()) {
    return found->second;
  }
  if (!isRegistered || number > kCoarseTuning) return 0;
  return number == kBendRange ? join7(kUsualBendRange, 0) : kCentre14;
}

double Parameters::bendRange() const {
  const int value = valueOf(true, kBendRange);
  return high7(value) + low7(value) / 100.0;
}

double Parameters::tuning() const {
  return high7(valueOf(true, kCoarseTuning)) - kCentre7 + fineSemitones(valueOf(true, kFineTuning));
}

std::optional<int> Parameters::tuningProgram() const {
  if (!values_.contains({true, kTuningProgram})) return std::nullopt;
  return join7(high7(valueOf(true, kTuningBank)), high7(valueOf(true, kTuningProgram)));
}

}  // namespace polebank::protocol::midi
