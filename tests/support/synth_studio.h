#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/control/synth_keeper.h"
#include "tests/support/studio.h"
#include "tests/support/synth_text.h"

namespace polebank::test {

/// A studio whose Synths are started by hand, each after the last.
class SynthStudio : public Studio {
 public:
  using Studio::Studio;
  using Values = std::map<std::string, float>;

  [[nodiscard]] SynthKeeper& synths() { return engine().controller().synths(); }
  void seek(Frame frame) { engine().controller().seek(frame); }

  /// Unlike a Studio's it leaves the Synths' news for the test to take.
  Take hear(Frame frames) {
    const int channels = engine().format().channels;
    Samples sound(static_cast<std::size_t>(frames * channels));
    engine().renderInStep(sound);
    return deinterleave(sound, channels);
  }

  /// Synths of one text share an instrument.
  SynthId start(const std::string& text, const Values& values = {}) {
    std::shared_ptr<SynthInstrument>& instrument = instruments_[text];
    if (!instrument) instrument = synths().define(synthDefOf("test", text));
    std::vector<float> controls = instrument->def().controls;
    for (const auto& [name, value] : values)
      controls.at(instrument->findControl(name).value_or(-1)) = value;
    return last_ = synths().start(instrument, controls, last_);
  }

 private:
  std::map<std::string, std::shared_ptr<SynthInstrument>> instruments_;
  SynthId last_ = 0;
};

}  // namespace polebank::test
