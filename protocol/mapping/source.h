// The two ends of a map.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "protocol/mapping/span.h"
#include "protocol/osc/message.h"

namespace polebank::protocol {

/// One number in one controller's message: "/xy1:2" is the second of /xy1.
struct MapSource {
  static constexpr std::size_t kMostArguments = 9;

  std::string address;
  std::size_t argument = 0;

  /// What the message must begin with, where many controls share one address: the 3 of
  /// "/track/volume 3 0.8".
  std::vector<Argument> index = {};

  /// Throws a Refusal.
  static MapSource parse(const std::string& text);
  /// Without its index.
  [[nodiscard]] std::string text() const;

  [[nodiscard]] bool isMidi() const { return address.starts_with("/midi/"); }

  /// Whether `arguments` begin with its index.
  [[nodiscard]] bool isMeantBy(const std::vector<Argument>& arguments) const;
  [[nodiscard]] bool hasIndexOf(const MapSource& other) const {
    return index.size() == other.index.size() && isMeantBy(other.index);
  }
  [[nodiscard]] bool isSameAs(const MapSource& other) const {
    return address == other.address && argument == other.argument && hasIndexOf(other);
  }
};

struct MapTarget {
  /// For a fader: an input or a pattern. The span is the input's usual one unless given.
  std::string path;
  std::optional<Span> span;

  /// For a button: what a press sends. A /note with no length is released with the button.
  std::optional<Message> message;
};

/// What controllers send unasked: tilt, pings, page changes and touches.
bool isControllerNoise(const Message& message);

}  // namespace polebank::protocol
