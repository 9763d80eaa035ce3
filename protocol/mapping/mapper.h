// Lets a controller's own addresses drive the patch: /map, /unmap and /learn.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/control/patch.h"
#include "protocol/mapping/span.h"
#include "protocol/osc/message.h"

namespace polebank::protocol {

/// One number in one controller's message: "/xy1:2" is the second of /xy1.
struct MapSource {
  std::string address;
  std::size_t argument = 0;

  /// Throws a Refusal.
  static MapSource parse(const std::string& text);
  [[nodiscard]] std::string text() const;
};

struct MapTarget {
  /// For a fader: an input or a pattern. The span is the input's usual one unless given.
  std::string path;
  std::optional<Span> span;

  /// For a button: what a press sends. A /note with no length is released with the button.
  std::optional<Message> message;
};

/// It turns a controller's message into the messages that it stands for, and carries out none.
class Mapper {
 public:
  static constexpr std::size_t kMaxMaps = 10'000;
  static constexpr std::size_t kMaxMapsOfOneAddress = 256;
  /// Long enough to bridge the steps of a finger or of a 7-bit controller.
  static constexpr double kSmoothingSeconds = 0.03;

  explicit Mapper(const Patch& patch) : patch_(patch) {}

  // These throw a Refusal. Those that unmap return the releases of buttons that were down.
  void map(const MapSource& source, MapTarget target);
  std::vector<Message> unmap(const std::string& sourceOrPath,
                             const std::optional<std::string>& path);
  std::vector<Message> unmapAll();
  void learn(std::optional<MapTarget> target);

  [[nodiscard]] bool knows(const std::string& address) const;
  [[nodiscard]] bool hasRoom() const { return count_ < kMaxMaps; }
  [[nodiscard]] bool isLearningButton() const { return learning_ && learning_->message; }

  /// If `message` looks like a fader's or a button's, maps it to what is being learned, and returns
  /// "/learned SOURCE PATH".
  std::optional<Message> offer(const Message& message);

  /// What a message from a known address stands for. Throws a Refusal.
  std::vector<Message> translate(const Message& message);

  /// The messages that would move the controllers of these inputs to where the inputs stand.
  [[nodiscard]] std::vector<Message> feedback(const std::vector<std::string>& paths,
                                              Frame frame) const;
  [[nodiscard]] std::vector<std::string> mappedPaths() const;

  /// The /map messages that rebuild it, without those whose input is gone.
  [[nodiscard]] std::vector<Message> dump(
      const std::function<bool(const MapTarget&)>& isWanted) const;

 private:
  struct Map {
    std::size_t argument;
    MapTarget target;
    double position = 0;  ///< the last that came
  };

  [[nodiscard]] MapTarget checked(MapTarget target) const;
  [[nodiscard]] std::optional<InputPort> inputOf(const MapTarget& target) const;
  static void press(Map& map, double position, std::vector<Message>& out);
  template <class Predicate>
  std::vector<Message> remove(Predicate goes);

  const Patch& patch_;
  std::map<std::string, std::vector<Map>> maps_;  ///< by address
  std::size_t count_ = 0;
  std::optional<MapTarget> learning_;
};

/// What controllers send unasked: tilt, pings, page changes and touches.
bool isControllerNoise(const Message& message);

}  // namespace polebank::protocol
