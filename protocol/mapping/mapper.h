// Lets a controller's own addresses drive the patch: /map and /unmap.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/control/patch.h"
#include "protocol/mapping/source.h"
#include "protocol/mapping/travel.h"
#include "protocol/osc/message.h"
#include "protocol/pole/warning.h"

namespace polebank::protocol {

/// It turns a controller's message into the messages that it stands for, and carries out none.
class Mapper {
 public:
  static constexpr std::size_t kMaxMaps = 10'000;
  static constexpr std::size_t kMaxMapsOfOneAddress = 256;
  /// Long enough to bridge the steps of a finger or of a 7-bit controller.
  static constexpr double kSmoothingSeconds = 0.03;

  Mapper(const Patch& patch, Warn warn) : patch_(patch), warn_(std::move(warn)) {}

  /// With its shortest path and its span. Throws a Refusal if it cannot be mapped to.
  [[nodiscard]] MapTarget checked(MapTarget target) const;

  // These throw a Refusal. Those that unmap return the releases of buttons that were down.
  void map(const MapSource& source, const Travel& travel, MapTarget target);
  std::vector<Message> unmap(const std::string& sourceOrPath,
                             const std::optional<std::string>& path);
  std::vector<Message> unmapAll();

  /// Takes the furthest that a learned source has gone for the ends of its travel.
  void settle(const MapSource& source);

  [[nodiscard]] bool knows(const std::string& address) const;
  [[nodiscard]] bool hasRoom() const { return count_ < kMaxMaps; }
  [[nodiscard]] bool has(const MapSource& source) const;

  /// What a message from a known address stands for. Throws a Refusal.
  std::vector<Message> translate(const Message& message);

  /// What would put the faders of `address` at `position`. Its buttons are left alone.
  [[nodiscard]] std::vector<Message> placeFaders(const std::string& address, double position) const;

  /// The messages that would move the controllers of these inputs to where the inputs stand.
  [[nodiscard]] std::vector<Message> feedback(const std::vector<std::string>& paths,
                                              Frame frame) const;
  [[nodiscard]] std::vector<std::string> mappedPaths() const;

  /// The source and the path of each fader's map, in turn, up to `most` of those.
  [[nodiscard]] std::vector<Argument> listFaders(std::size_t most) const;

  /// The /map messages that rebuild it, without those whose input is gone.
  [[nodiscard]] std::vector<Message> dump(
      const std::function<bool(const MapTarget&)>& isWanted) const;

 private:
  struct Map {
    MapSource source;
    Travel travel;
    MapTarget target;
    double position = 0;  ///< the last that came
  };

  [[nodiscard]] std::optional<InputPort> inputOf(const MapTarget& target) const;
  std::vector<Message> moveOwnFader(const Message& message);
  double follow(Map& map, const Message& message) const;
  [[nodiscard]] Message positionsOf(const std::vector<Map>& maps, const MapSource& control,
                                    Frame frame) const;
  static void press(Map& map, double position, std::vector<Message>& out);
  template <class Predicate>
  std::vector<Message> remove(Predicate goes);

  const Patch& patch_;
  Warn warn_;
  std::map<std::string, std::vector<Map>> maps_;  ///< by address
  std::size_t count_ = 0;
  std::map<std::string, Travel> ownFaders_;  ///< by path
};

}  // namespace polebank::protocol
