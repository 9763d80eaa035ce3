#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/scsynth/synth.h"

namespace polebank::protocol::scsynth {

/// A Synth that is one voice of an instrument, built in or patched.
class InstrumentSynth : public Synth {
 public:
  /// Whether there is an instrument of that name, or a preset to make it from.
  static bool exists(const Controller& controller, std::string_view name);

  /// Of all such, with no slash.
  static std::vector<std::string_view> names(const Controller& controller);

  /// Throws a Refusal if there is none, or for settings that `check` would refuse.
  InstrumentSynth(Controller& controller, std::string name, std::span<const Setting> settings);

  [[nodiscard]] std::optional<VoiceId> voice() const override { return voice_; }

  void check(std::span<const Setting> settings) const override;
  void set(std::span<const Setting> settings) override;
  void reportSlips(std::span<const Setting> settings) const override;
  [[nodiscard]] double get(const Argument& control, int offset) const override;
  [[nodiscard]] std::vector<Shown> show() const override;

  [[nodiscard]] bool hasBusesToFollow() const override;
  void followBuses() override;

  void setRunning(bool isRunning) override;
  void stop() override;

 private:
  /// A value for a control, and the control bus that it comes from if it is mapped.
  struct Control {
    std::string name;
    double value = 0;
    std::optional<Bus> bus = std::nullopt;
  };

  /// What they mean for a voice of `owner`. Throws a Refusal.
  [[nodiscard]] std::vector<Control> resolve(std::span<const Setting> settings,
                                             const Instrument* owner) const;
  [[nodiscard]] double valueOf(Bus bus) const;
  [[nodiscard]] const Instrument* instrument() const { return controller_.instrumentOf(voice_); }
  [[nodiscard]] std::optional<InputPort> inputFor(const std::string& name) const;
  [[nodiscard]] std::optional<double> find(const std::string& name) const;
  void apply(const Control& control);
  void setGate(double gate);

  Controller& controller_;
  VoiceId voice_;
  std::map<std::string, Control> controls_;
  double firstKey_ = 0;
  Frame start_;
  bool isRunning_ = true;
  bool isEnding_ = false;
};

}  // namespace polebank::protocol::scsynth
