#include "protocol/scsynth/instrument_synth.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"
#include "protocol/mapping/faders.h"
#include "protocol/native/presets.h"

namespace polebank::protocol::scsynth {
namespace {

/// A change while a voice sounds takes this long, or a slider's steps would click.
constexpr double kSmoothingSeconds = 0.005;
constexpr double kVolumeLagSeconds = 0.1;

const std::vector<Control>& usualControls() {
  static const std::vector<Control> kControls{{"freq", 440}, {"amp", 1},  {"pan", 0},
                                              {"out", 0},    {"gate", 1}, {"vel", 1}};
  return kControls;
}

/// Gates, triggers and channels have no values in between. sclang begins a trigger's name with t_.
bool isStepped(std::string_view control) {
  const std::string_view name = control.substr(control.find('/') + 1);
  return name == "out" || name == "channel" || name.ends_with("gate") || name.starts_with("t_") ||
         name.starts_with("trig");
}

double keyOf(double hertz) {
  return std::clamp(69 + 12 * std::log2(std::max(std::abs(hertz), 1e-3) / 440), limits::kMinKey,
                    limits::kMaxKey);
}

}  // namespace

Synth::Synth(Controller& controller, std::string name, const std::vector<Control>& controls)
    : controller_(&controller), name_(std::move(name)), start_(controller.frame()) {
  if (!name_.starts_with("volumeAmpControl")) {
    double velocity = 1;
    firstKey_ = keyOf(440);
    for (const Control& control : controls) {
      if (control.name == "freq") firstKey_ = keyOf(control.value);
      if (control.name == "vel") velocity = std::clamp(control.value, 0.0, 1.0);
    }
    voice_ =
        controller.startVoice(provideInstrument(controller, name_).path(), firstKey_, velocity);
  }
  for (const Control& control : controls) set(control);
}

void Synth::check(const Control& control) {
  checkValue(printable(control.name), control.value);
}

const Instrument* Synth::instrument() const {
  return voice_ ? controller_->instrumentOf(*voice_) : nullptr;
}

std::vector<std::string> Synth::controlNames(const Instrument* instrument) {
  std::vector<std::string> names;
  for (const Control& control : usualControls()) names.push_back(control.name);
  if (instrument == nullptr) return names;
  for (const InputPort input : fadersOf(*instrument)) {
    std::string name = shortestPath(input).substr(instrument->path().size() + 1);
    if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
  }
  return names;
}

/// A `control` node comes first, even with one of the usual names, so that a patch can give `pan` a
/// meaning of its own.
std::optional<InputPort> Synth::inputFor(const std::string& name) const {
  const Instrument* owner = instrument();
  if (owner == nullptr) return std::nullopt;
  const std::size_t slash = name.find('/');
  const auto found = owner->nodes.find(std::string_view(name).substr(0, slash));
  if (found != owner->nodes.end()) {
    Node* node = found->second;
    if (slash == std::string::npos && node->type == &controlUnit()) return InputPort{node, 0};
    if (slash != std::string::npos) {
      if (const auto port = findByName(node->type->inputs, name.substr(slash + 1))) {
        return InputPort{node, *port};
      }
    }
  }
  if (name == "pan") return panOf(*owner);
  if (name == "out") return InputPort{owner->nodes.at("out"), out_port::kChannel};
  return std::nullopt;
}

std::optional<double> Synth::find(const std::string& name) const {
  if (const auto own = controls_.find(name); own != controls_.end()) return own->second.value;
  if (const auto input = inputFor(name)) return input->value().at(controller_->frame());
  if (const auto usual = findByName(usualControls(), name);
      usual && usualControls()[*usual].name == name) {
    return usualControls()[*usual].value;
  }
  return std::nullopt;
}

double Synth::get(const std::string& name) const {
  if (const std::optional<double> value = find(name)) return *value;
  const std::vector<std::string> names = controlNames(instrument());
  throw Refusal("{} has no control {}{}", quote(name_), quote(name),
                suggest(name, {names.begin(), names.end()}));
}

void Synth::set(const Control& control) {
  if (!voice_) {
    setVolume(control);
    return;
  }
  const VoiceId voice = *voice_;
  const Instrument* owner = instrument();
  if (owner == nullptr || !find(control.name)) return;
  if (control.keepsValue) {
    if (const auto own = controls_.find(control.name); own != controls_.end()) {
      own->second.bus.reset();
    }
    return;
  }
  const bool isFirstFrame = controller_->frame() <= start_;
  controls_[control.name] = control;

  const std::optional<InputPort> input = inputFor(control.name);
  const double seconds = isFirstFrame || isStepped(control.name) ? 0 : kSmoothingSeconds;
  if (input) controller_->setVoiceInput(voice, *input, control.value, seconds);
  if (control.name == "gate") setGate(control.value);
  if (control.name == "amp" && !input && !isEnding_) {
    controller_->setVoiceVolume(voice, control.value, seconds);
  }
  if (control.name == "freq" && (!isFirstFrame || keyOf(control.value) != firstKey_)) {
    controller_->setVoiceInput(voice, {owner->nodes.at("note"), note_port::kGlideIn},
                               keyOf(control.value) - firstKey_);
  }
}

/// Below zero the gate forces a release, over -1 - gate seconds.
void Synth::setGate(double gate) {
  if (!voice_) return;
  if (gate >= 0) {
    controller_->actOnVoice(*voice_, gate > 0 ? VoiceAction::kHold : VoiceAction::kRelease);
    return;
  }
  const double seconds = std::clamp(-1 - gate, 0.0, limits::kMaxSeconds);
  if (seconds > kSmoothingSeconds) controller_->setVoiceVolume(*voice_, 0, seconds);
  controller_->actOnVoice(*voice_, VoiceAction::kStop, seconds);
  isEnding_ = true;
}

/// Freeing it leaves the volume where it is. After Cmd-period sclang makes a new one, and until
/// then the output would be at full volume.
void Synth::setVolume(const Control& control) {
  if (control.name != "gate" && control.name != "bus" && !control.name.starts_with("volume")) {
    return;
  }
  controls_[control.name] = control;
  isEnding_ = control.name == "gate" && control.value <= 0;
  if (control.name != "volumeAmp" && !isEnding_) return;
  controller_->apply(
      command::Volume{isEnding_ ? 1 : std::clamp(control.value, 0.0, limits::kMaxVolume),
                      std::clamp(find("volumeLag").value_or(kVolumeLagSeconds), 0.0, 60.0)});
}

void Synth::setRunning(bool isRunning) {
  if (std::exchange(isRunning_, isRunning) == isRunning || !voice_) return;
  controller_->actOnVoice(*voice_, isRunning ? VoiceAction::kResume : VoiceAction::kPause);
}

void Synth::stop() {
  if (voice_) controller_->actOnVoice(*voice_, VoiceAction::kStop);
}

}  // namespace polebank::protocol::scsynth
