#include "protocol/mapping/travel.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace polebank::protocol {
namespace {

/// The share of a range by which rounding, or a bouncing animation, may overshoot it.
constexpr double kSlack = 0.02;

/// The top of the smallest customary range that holds `value`.
double usualEndFor(double value) {
  for (const double end : {1.0, 127.0, 255.0, 1'023.0, 16'383.0}) {
    if (value <= end + kSlack) return end;
  }
  return value;
}

/// Somebody typed a fader's ends, while its other positions have many digits.
bool looksTyped(double value) {
  return std::abs(100 * value - std::round(100 * value)) < 1e-6;
}

}  // namespace

Travel Travel::toBeFound() {
  Travel travel;
  travel.isBeingFound_ = true;
  return travel;
}

double Travel::follow(double value) {
  isBeingFound_ ? explore(value) : watch(value);
  return range_.positionOf(value);
}

void Travel::watch(double value) {
  constexpr double kFarOutside = 0.5;
  constexpr std::uint64_t kOften = 3;
  const double outside = std::abs((value - range_.low) / (range_.high - range_.low) - 0.5) - 0.5;
  if (outside <= kSlack || hasComplained_) return;
  if (++timesOutside_ < kOften && outside < kFarOutside) return;
  excess_ = value;
  hasComplained_ = true;
}

std::optional<double> Travel::takeExcess() {
  return std::exchange(excess_, std::nullopt);
}

void Travel::explore(double value) {
  if (!std::exchange(hasMoved_, true)) low_ = high_ = {value};
  if (value < low_.value) low_ = {value};
  if (value > high_.value) high_ = {value};
  for (End* end : {&low_, &high_}) {
    if (value == end->value && low_.value < high_.value) end->wasMovedTo = true;
    if (value != end->value && end->wasMovedTo) end->hasTurnedThere = true;
  }
  // A fader at rest tends to be at its bottom, so one stroke to the top shows both ends.
  if (high_.hasTurnedThere && !low_.wasMovedTo) low_.hasTurnedThere = true;
  findRange();
}

void Travel::settle() {
  if (!isBeingFound_ || low_.value == high_.value) return;
  low_.hasTurnedThere = high_.hasTurnedThere = true;
  findRange();
}

/// Until an end has shown itself a customary one stands in for it. Were the furthest number so far
/// taken instead, the first move up would hold the input at its top all the way.
void Travel::findRange() {
  range_ = {low_.value < -kSlack ? -usualEndFor(-low_.value) : 0, usualEndFor(high_.value)};
  const bool isWithinOne = range_.low >= -1 && range_.high <= 1;
  const bool hasBeenSwept = low_.value < high_.value && low_.value <= high_.value / 2;
  if (isWithinOne || !hasBeenSwept) return;
  if (low_.hasTurnedThere && looksTyped(low_.value)) range_.low = low_.value;
  if (high_.hasTurnedThere && looksTyped(high_.value)) range_.high = high_.value;
}

}  // namespace polebank::protocol
