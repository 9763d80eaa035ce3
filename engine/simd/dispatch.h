// Picks one target's copy of a function. Highway's own dispatch follows a process-wide choice;
// this one takes the target as an argument, so that engines on different targets can coexist.
#pragma once

#include <hwy/targets.h>

#include <initializer_list>

#include "engine/simd/target.h"

namespace polebank {

/// `table` is in the order of Highway's dispatch tables, without their leading entry.
template <class Function>
Function pickForTarget(SimdTarget target, std::initializer_list<Function> table) {
  hwy::ChosenTarget chosen;
  chosen.Update(target.id);
  return table.begin()[chosen.GetIndex() - 1];
}

}  // namespace polebank

/// `function` as compiled for `target`.
#define POLEBANK_FOR_TARGET(target, function)                          \
  ::polebank::pickForTarget<decltype(&HWY_STATIC_DISPATCH(function))>( \
      target, {HWY_CHOOSE_TARGET_LIST(function), HWY_CHOOSE_FALLBACK(function)})
