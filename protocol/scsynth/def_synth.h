#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "protocol/scsynth/definitions.h"
#include "protocol/scsynth/synth.h"

namespace polebank::protocol::scsynth {

/// A Synth of a SynthDef. As on scsynth, a control that it lacks is passed over in silence.
class DefSynth : public Synth {
 public:
  /// It runs next after the Synth `after`, or first if that is 0. `node` is its id in the tree.
  /// Throws a Refusal.
  DefSynth(SynthKeeper& keeper, std::string name, Definitions::Found found,
           std::span<const Setting> settings, SynthId after, int node);

  [[nodiscard]] SynthId synthId() const override { return id_; }
  [[nodiscard]] std::size_t ugens() const override;

  void set(std::span<const Setting> settings) override;
  void reportSlips(std::span<const Setting> settings) const override;
  [[nodiscard]] double get(const Argument& control, int offset) const override;
  [[nodiscard]] std::vector<Shown> show() const override;

  void setRunning(bool isRunning) override;
  void stop() override;

 private:
  [[nodiscard]] std::optional<int> find(const Argument& control, int offset) const;
  /// Notes what `setting` asks for, and returns the number of the control if that changes one.
  std::optional<int> note(const Setting& setting);

  SynthKeeper& keeper_;
  std::shared_ptr<SynthInstrument> instrument_;
  std::vector<float> controls_;
  std::map<int, Bus> buses_;  ///< by control
  SynthId id_ = 0;
};

}  // namespace polebank::protocol::scsynth
