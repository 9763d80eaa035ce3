#pragma once

#include <span>
#include <vector>

#include "engine/audio/renderer.h"
#include "engine/control/controller.h"

namespace polebank {

/// A synthesizer: one thread tells the controller what to do, and one takes frames from the
/// renderer. Offline they are the same thread, which then renders through `renderInStep`.
class Engine {
 public:
  /// Throws a Refusal if the rate or the number of channels is outside the limits.
  explicit Engine(const Format& format);

  [[nodiscard]] Controller& controller() { return controller_; }
  [[nodiscard]] Renderer& renderer() { return renderer_; }

  // Any thread may call these.
  [[nodiscard]] const Format& format() const { return controller_.format(); }
  [[nodiscard]] const Meters& meters() const { return link_.meters; }
  /// The first frame that a command can still reach.
  [[nodiscard]] Frame nextFrame() const { return link_.nextFrame.load(); }

  /// Renders after every command so far has been delivered, however many there are.
  void renderInStep(std::span<float> out, std::span<const float> in = {});

  /// Only while no other thread renders. Plays, unheard, all that is on its way, and returns the
  /// notes that are then still held, so that they can be struck again at another rate.
  std::vector<command::Note> drain();

 private:
  Link link_;
  Renderer renderer_;
  Controller controller_;
};

}  // namespace polebank
