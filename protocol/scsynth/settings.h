// Controls as messages name them, before it is known which Synth they are for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "protocol/native/arguments.h"
#include "protocol/scsynth/control_buses.h"
#include "protocol/scsynth/instrument_synth.h"

namespace polebank::protocol::scsynth {

/// A control by name or by number, and then so many further on.
struct Setting {
  Argument control;
  int offset = 0;
  double value = 0;
  std::optional<int> bus = std::nullopt;
  bool keepsValue = false;
};

/// `value` is a number, or a bus such as "c5". Throws a Refusal.
Setting settingOf(const Argument& control, int offset, const Argument& value,
                  const ControlBuses& buses);

/// All the rest of `arguments`, as controls each with a value or an array. Throws a Refusal.
std::vector<Setting> readPairs(Arguments& arguments, const ControlBuses& buses);

/// Empty if there is no such control.
std::string nameOf(const Argument& control, int offset, const Instrument* instrument);

/// What they mean for a Synth of `instrument`. Throws a Refusal.
std::vector<Control> resolve(const std::vector<Setting>& settings, const Instrument* instrument);

}  // namespace polebank::protocol::scsynth
