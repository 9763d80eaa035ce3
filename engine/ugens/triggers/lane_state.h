// For a UGen that is played lane by lane: its rows of state as one struct for each Synth.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "engine/ugens/ugen.h"

namespace polebank {

/// Each four bytes of a `State` have a row. It begins as all zeros, whatever its initialisers say.
template <class State>
inline constexpr int kRowsOf = sizeof(State) / sizeof(float);

template <class State>
State stateOf(const UgenRun& run, int lane) {
  std::array<std::uint32_t, kRowsOf<State>> words;
  for (int row = 0; row < kRowsOf<State>; ++row) {
    std::memcpy(&words[row], &run.stateAt(row, lane), sizeof(float));
  }
  return std::bit_cast<State>(words);
}

template <class State>
void keepState(const UgenRun& run, int lane, const State& state) {
  std::array<std::uint32_t, kRowsOf<State>> words;
  std::memcpy(words.data(), &state, sizeof(State));
  for (int row = 0; row < kRowsOf<State>; ++row) {
    std::memcpy(&run.stateAt(row, lane), &words[row], sizeof(float));
  }
}

inline Rate rateOfInput(const UgenRun& run, int input) {
  const UgenStep* source = run.step.inputs[input]->source;
  return source == nullptr ? Rate::kScalar : source->rate;
}

/// `number` without its fraction, or 0 if no int can hold it.
constexpr int wholePart(double number) {
  constexpr double kLimit = 0x1p31;
  return number > -kLimit && number < kLimit ? static_cast<int>(number) : 0;
}

}  // namespace polebank
