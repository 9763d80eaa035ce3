// What one client looks at in one place. A tap knows its node by name, so it outlives the node, and
// takes up the next of that name.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/osc/message.h"

namespace polebank::protocol::watch {

class Tap {
 public:
  Tap(const Tap&) = delete;
  Tap& operator=(const Tap&) = delete;
  virtual ~Tap() = default;

  /// Adds what there is to tell.
  virtual void collect(std::vector<Message>& news) = 0;
  /// Has the next `collect` tell again what it tells only of changes.
  virtual void forgetWhatWasTold() {}
  /// Takes its probe out of the patch.
  virtual void remove() = 0;

 protected:
  Tap(Controller& controller, std::string path) : controller_(controller), path_(std::move(path)) {}

  /// Nothing while the path names none.
  [[nodiscard]] std::optional<OutputPort> findOutput() const;

  Controller& controller_;
  std::string path_;
};

// These throw a Refusal if the path does not suit.

/// On a node's output or, for a `path` such as "1", on a channel of the device.
std::unique_ptr<Tap> tapSignal(Controller& controller, const std::string& path);
std::unique_ptr<Tap> tapFilter(Controller& controller, const std::string& path);

}  // namespace polebank::protocol::watch
