#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/midi/channels.h"
#include "protocol/native/arguments.h"

namespace polebank::protocol::midi {

/// Which instruments a key plays. They are known by name, so one that is replaced goes on playing.
class Routes {
 public:
  static constexpr std::size_t kMaxRoutes = 1'024;

  explicit Routes(Controller& controller) : controller_(controller) {}

  // These throw a Refusal. An exclusive route first removes the others of its channel.
  void add(Arguments& arguments, bool isExclusive);
  void remove(Arguments& arguments);

  /// Marks an instrument as built for want of a patch, so that it does not count as the first.
  void markStandIn(Arguments& arguments);

  /// Back to the default.
  void clear() { routes_.reset(); }

  [[nodiscard]] bool isDefault() const { return !routes_; }

  /// Without routes it may have to build one.
  std::vector<std::string> instrumentsFor(const Channels& channels, int channel, int key);

  [[nodiscard]] std::vector<Message> dump() const;

 private:
  struct Route {
    std::string instrument;
    int channel = 0;  ///< from 1; 0 is all
    int lowestKey = 0;
    int highestKey = kKeys - 1;
    bool operator==(const Route&) const = default;
  };

  [[nodiscard]] bool isPatchsOwn(const Instrument* instrument) const;
  std::string chooseDefault(bool isDrums, int key);

  Controller& controller_;
  std::optional<std::vector<Route>> routes_;  ///< nothing until the first is made
  std::set<std::uint64_t> standIns_;          ///< instruments that were built for want of a patch
};

}  // namespace polebank::protocol::midi
