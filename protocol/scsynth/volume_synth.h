#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/scsynth/synth.h"

namespace polebank::protocol::scsynth {

/// Takes the place of the Synth that `s.volume` starts. That one would scale only the buses, and
/// this sets the volume of the whole output, instruments and all.
///
/// Freeing it leaves the volume where it is. After Cmd-period sclang makes a new one, and until
/// then the output would be at full volume.
class VolumeSynth : public Synth {
 public:
  static constexpr std::string_view kName = "volumeAmpControl";

  /// sclang adds the number of channels to the name.
  static bool standsInFor(std::string_view name) { return name.starts_with(kName); }

  /// Throws a Refusal.
  VolumeSynth(Controller& controller, std::string name, std::span<const Setting> settings);

  void check(std::span<const Setting> settings) const final;
  void set(std::span<const Setting> settings) final;
  [[nodiscard]] double get(const Argument& control, int offset) const override;
  [[nodiscard]] std::vector<Shown> show() const override;
  [[nodiscard]] bool hasFreedItself() const final { return controls_.at("gate") <= 0; }

 private:
  Controller& controller_;
  std::map<std::string, double> controls_{
      {"volumeAmp", 1}, {"volumeLag", 0.1}, {"gate", 1}, {"bus", 0}};
};

}  // namespace polebank::protocol::scsynth
