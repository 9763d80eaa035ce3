// What a filter's node does to a small signal, while its inputs stand still.
#pragma once

#include <span>

#include "engine/dsp/transfer_function.h"
#include "engine/units/unit_type.h"

namespace polebank {

struct FilterState {
  const UnitType* type;
  std::span<const double> settings;
  std::span<const float> inputs;  ///< as the kernel gets them, with their connections
  std::size_t output;
  int rate;
};

/// Whether `transferFunctionOf` knows it.
bool isLinearFilter(const UnitType& type);

TransferFunction transferFunctionOf(const FilterState& filter);

}  // namespace polebank
