// The commands that write and read control buses.
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/control/synth_keeper.h"
#include "protocol/scsynth/call.h"

namespace polebank::protocol::scsynth {
namespace {

using BusWrites = std::vector<std::pair<int, double>>;

constexpr std::size_t kMostBusesAtOnce = 4 * ControlBuses::kCount;

int readBus(Arguments& arguments) {
  return arguments.integer("BUS", 0, ControlBuses::kCount - 1);
}

int readBusCount(Arguments& arguments, int first, std::size_t soFar) {
  if (soFar > kMostBusesAtOnce) {
    throw Refusal("one message may name up to {} buses", kMostBusesAtOnce);
  }
  return arguments.integer("COUNT", 0, ControlBuses::kCount - first);
}

void writeBuses(Call& call, const BusWrites& values) {
  for (const auto& [bus, value] : values) {
    if (!std::isfinite(toFloat(value))) {
      throw Refusal("the value for bus {} is not a number, or is infinite", bus);
    }
  }
  for (const auto& [bus, value] : values) call.controller.synths().writeBus(bus, toFloat(value));
  call.nodes.followBuses();
}

template <bool kWithCount>
void setBuses(Call& call) {
  BusWrites values;
  while (!call.arguments.done()) {
    const int first = readBus(call.arguments);
    const int count = kWithCount ? readBusCount(call.arguments, first, values.size()) : 1;
    for (int i = 0; i < count; ++i) values.emplace_back(first + i, call.arguments.number("VALUE"));
  }
  writeBuses(call, values);
}

void fillBuses(Call& call) {
  BusWrites values;
  while (!call.arguments.done()) {
    const int first = readBus(call.arguments);
    const int count = readBusCount(call.arguments, first, values.size());
    const double value = call.arguments.number("VALUE");
    for (int i = 0; i < count; ++i) values.emplace_back(first + i, value);
  }
  writeBuses(call, values);
}

template <bool kWithCount>
void getBuses(Call& call) {
  Message answer{kWithCount ? "/c_setn" : "/c_set", {}};
  while (!call.arguments.done()) {
    const int first = readBus(call.arguments);
    const int count = kWithCount ? readBusCount(call.arguments, first, answer.arguments.size()) : 1;
    answer.arguments.emplace_back(std::int64_t{first});
    if (kWithCount) answer.arguments.emplace_back(std::int64_t{count});
    for (int i = 0; i < count; ++i) {
      answer.arguments.emplace_back(call.controller.synths().readBus(first + i));
    }
  }
  call.reply(answer);
}

}  // namespace

std::span<const Handler> busCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/c_set", "[BUS VALUE]...", setBuses<false>},
      {"/c_setn", "[BUS COUNT VALUE...]...", setBuses<true>},
      {"/c_fill", "[BUS COUNT VALUE]...", fillBuses},
      {"/c_get", "BUS...", getBuses<false>},
      {"/c_getn", "[BUS COUNT]...", getBuses<true>},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
