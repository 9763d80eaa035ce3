#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/control/controller.h"

namespace polebank::protocol::scsynth {

/// A value for a Synth's control, and the bus that it comes from if it is mapped.
struct Control {
  std::string name;
  double value = 0;
  std::optional<int> bus = std::nullopt;
  bool keepsValue = false;  ///< it only comes off its bus
};

/// What sclang calls a Synth: one voice of an instrument, or the stand-in for the synth that
/// `s.volume` starts. Values must have passed `check`.
class Synth {
 public:
  /// Throws a Refusal if there is no such instrument and no preset to make it from.
  Synth(Controller& controller, std::string name, const std::vector<Control>& controls);

  /// Throws a Refusal for a value that no Synth could take.
  static void check(const Control& control);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::optional<VoiceId> voice() const { return voice_; }

  /// Those that sclang can name by number, in that order.
  [[nodiscard]] static std::vector<std::string> controlNames(const Instrument* instrument);
  [[nodiscard]] const Instrument* instrument() const;

  /// Throws a Refusal that names the nearest, if there is no such control.
  [[nodiscard]] double get(const std::string& name) const;
  [[nodiscard]] const std::map<std::string, Control>& controls() const { return controls_; }

  /// A control that it does not have is passed over.
  void set(const Control& control);

  void setRunning(bool isRunning);
  void stop();

  /// Only the stand-in for the volume ends without a voice's ending.
  [[nodiscard]] bool hasFreedItself() const { return !voice_ && isEnding_; }

 private:
  [[nodiscard]] std::optional<InputPort> inputFor(const std::string& name) const;
  [[nodiscard]] std::optional<double> find(const std::string& name) const;
  void setGate(double gate);
  void setVolume(const Control& control);

  Controller* controller_;
  std::string name_;
  std::optional<VoiceId> voice_;
  std::map<std::string, Control> controls_;
  double firstKey_ = 0;
  Frame start_;
  bool isRunning_ = true;
  bool isEnding_ = false;
};

}  // namespace polebank::protocol::scsynth
