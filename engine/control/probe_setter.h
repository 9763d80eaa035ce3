#pragma once

#include <memory>

#include "engine/audio/probes.h"
#include "engine/control/edit_scheduler.h"

namespace polebank {

/// Puts probes into the patch and takes them out, each as an edit that leaves the sound alone. A
/// probe serves one place, once. One on a node goes when the node does.
class ProbeSetter {
 public:
  /// Both must outlive it.
  ProbeSetter(Patch& patch, EditScheduler& edits) : patch_(patch), edits_(edits) {}

  /// It hears the sum over all voices, as another instrument would.
  std::shared_ptr<SignalProbe> addToOutput(OutputPort output);
  /// It hears what the device gets. `channel` counts from 0, and must be one of the format's.
  std::shared_ptr<SignalProbe> addToChannel(int channel);
  std::shared_ptr<InputProbe> addToInputs(Node& node);

  // These do nothing if it is not there.
  void remove(Node& node, const std::shared_ptr<SignalProbe>& probe);
  void remove(Node& node, const std::shared_ptr<InputProbe>& probe);
  void removeFromChannel(const std::shared_ptr<SignalProbe>& probe);

  [[nodiscard]] static bool isOn(const Node& node, const std::shared_ptr<SignalProbe>& probe);
  [[nodiscard]] static bool isOn(const Node& node, const std::shared_ptr<InputProbe>& probe);

 private:
  void recompile(const Node& node);

  Patch& patch_;
  EditScheduler& edits_;
};

}  // namespace polebank
