#include "protocol/scsynth/instrument_synth.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <utility>

#include "engine/control/checks.h"
#include "engine/control/synth_keeper.h"
#include "engine/units/catalog.h"
#include "protocol/mapping/faders.h"
#include "protocol/native/presets.h"

namespace polebank::protocol::scsynth {
namespace {

/// A change while a voice sounds takes this long, or a slider's steps would click.
constexpr double kSmoothingSeconds = 0.005;

struct UsualControl {
  std::string_view name;
  double value;
};

constexpr auto kUsualControls = std::to_array<UsualControl>(
    {{"freq", 440}, {"amp", 1}, {"pan", 0}, {"out", 0}, {"gate", 1}, {"vel", 1}});

/// Those that sclang can name by number, in that order.
std::vector<std::string> controlNamesOf(const Instrument* instrument) {
  std::vector<std::string> names;
  names.reserve(kUsualControls.size());
  for (const UsualControl& control : kUsualControls) names.emplace_back(control.name);
  if (instrument == nullptr) return names;
  for (const InputPort input : fadersOf(*instrument)) {
    std::string name = shortestPath(input).substr(instrument->path().size() + 1);
    if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
  }
  return names;
}

/// Empty if there is no such control. `names` is filled when it is first needed.
std::string controlNameOf(const Argument& control, int offset, const Instrument* instrument,
                          std::vector<std::string>& names) {
  const auto* text = std::get_if<std::string>(&control);
  if (text != nullptr && offset == 0) return *text;
  if (names.empty()) names = controlNamesOf(instrument);
  const double first = text != nullptr
                           ? static_cast<double>(std::ranges::find(names, *text) - names.begin())
                           : numberIn(control).value_or(-1);
  const double index = first + offset;
  return first >= 0 && index < static_cast<double>(names.size())
             ? names[static_cast<std::size_t>(index)]
             : "";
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

bool InstrumentSynth::exists(const Controller& controller, std::string_view name) {
  if (name.starts_with('/')) name.remove_prefix(1);
  return controller.patch().findInstrument(name) != nullptr || name == "default" ||
         findByName(presets(), name);
}

std::vector<std::string_view> InstrumentSynth::names(const Controller& controller) {
  std::vector<std::string_view> names = namesOf(presets());
  for (const auto& [name, instrument] : controller.patch().instrumentsByName()) {
    if (!instrument->isMain() && !findByName(presets(), name)) names.emplace_back(name);
  }
  return names;
}

InstrumentSynth::InstrumentSynth(Controller& controller, std::string name,
                                 std::span<const Setting> settings)
    : Synth(std::move(name)), controller_(controller), start_(controller.frame()) {
  const std::vector<Control> controls =
      resolve(settings, controller.patch().findInstrument(this->name()));
  double velocity = 1;
  firstKey_ = keyOf(440);
  for (const Control& control : controls) {
    if (control.name == "freq") firstKey_ = keyOf(control.value);
    if (control.name == "vel") velocity = std::clamp(control.value, 0.0, 1.0);
  }
  voice_ = controller.startVoice(provideInstrument(controller, this->name()).path(), firstKey_,
                                 velocity);
  for (const Control& control : controls) apply(control);
}

std::vector<InstrumentSynth::Control> InstrumentSynth::resolve(std::span<const Setting> settings,
                                                               const Instrument* owner) const {
  std::vector<Control> controls;
  std::vector<std::string> names;
  for (const auto& [control, offset, value, bus] : settings) {
    const std::optional<double> number = bus ? valueOf(*bus) : numberIn(value);
    if (!number) refuseAsNumber("a control's value", value);
    if (bus && bus->isAudio && bus->number >= 0) {
      throw Refusal("{} is an instrument, and has no audio buses to follow; use /connect",
                    quote(name()));
    }
    std::string controlName = controlNameOf(control, offset, owner, names);
    checkValue(printable(controlName), *number);
    if (!controlName.empty()) controls.push_back({std::move(controlName), *number, bus});
  }
  return controls;
}

/// Synths write buses too, and nothing holds them to what an instrument can take.
double InstrumentSynth::valueOf(Bus bus) const {
  const double value = bus.number < 0 || bus.isAudio ? 0 : controller_.synths().readBus(bus.number);
  return std::isnan(value) ? 0 : std::clamp(value, -limits::kMaxValue, limits::kMaxValue);
}

/// A `control` node comes first, even with one of the usual names, so that a patch can give `pan` a
/// meaning of its own.
std::optional<InputPort> InstrumentSynth::inputFor(const std::string& name) const {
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

std::optional<double> InstrumentSynth::find(const std::string& name) const {
  if (const auto own = controls_.find(name); own != controls_.end()) return own->second.value;
  if (const auto input = inputFor(name)) return input->value().at(controller_.frame());
  for (const UsualControl& usual : kUsualControls) {
    if (usual.name == name) return usual.value;
  }
  return std::nullopt;
}

void InstrumentSynth::check(std::span<const Setting> settings) const {
  std::ignore = resolve(settings, instrument());
}

void InstrumentSynth::set(std::span<const Setting> settings) {
  for (const Control& control : resolve(settings, instrument())) apply(control);
}

void InstrumentSynth::reportSlips(std::span<const Setting> settings) const {
  if (instrument() == nullptr) return;
  for (const Control& control : resolve(settings, instrument())) {
    if (find(control.name)) continue;
    const std::vector<std::string> names = controlNamesOf(instrument());
    throw Refusal("{} has no control {}{}", quote(name()), quote(control.name),
                  suggest(control.name, {names.begin(), names.end()}));
  }
}

double InstrumentSynth::get(const Argument& control, int offset) const {
  std::vector<std::string> names;
  return find(controlNameOf(control, offset, instrument(), names)).value_or(0);
}

std::vector<Synth::Shown> InstrumentSynth::show() const {
  std::vector<Shown> shown;
  shown.reserve(controls_.size());
  for (const auto& [name, control] : controls_) {
    shown.emplace_back(name, control.bus ? Argument(control.bus->name()) : toFloat(control.value));
  }
  return shown;
}

bool InstrumentSynth::hasBusesToFollow() const {
  return std::ranges::any_of(controls_,
                             [](const auto& entry) { return entry.second.bus.has_value(); });
}

void InstrumentSynth::followBuses() {
  for (const auto& [name, control] : controls_) {
    if (!control.bus) continue;
    const double value = valueOf(*control.bus);
    if (value != control.value) apply({name, value, control.bus});
  }
}

void InstrumentSynth::apply(const Control& control) {
  const Instrument* owner = instrument();
  if (owner == nullptr || !find(control.name)) return;
  if (control.bus && control.bus->number < 0) {
    if (const auto own = controls_.find(control.name); own != controls_.end()) {
      own->second.bus.reset();
    }
    return;
  }
  const bool isFirstFrame = controller_.frame() <= start_;
  controls_[control.name] = control;

  const std::optional<InputPort> input = inputFor(control.name);
  const double seconds = isFirstFrame || isStepped(control.name) ? 0 : kSmoothingSeconds;
  if (input) controller_.setVoiceInput(voice_, *input, control.value, seconds);
  if (control.name == "gate") setGate(control.value);
  if (control.name == "amp" && !input && !isEnding_) {
    controller_.setVoiceVolume(voice_, control.value, seconds);
  }
  if (control.name == "freq" && (!isFirstFrame || keyOf(control.value) != firstKey_)) {
    controller_.setVoiceInput(voice_, {owner->nodes.at("note"), note_port::kGlideIn},
                              keyOf(control.value) - firstKey_);
  }
}

/// Below zero the gate forces a release, over -1 - gate seconds.
void InstrumentSynth::setGate(double gate) {
  if (gate >= 0) {
    controller_.actOnVoice(voice_, gate > 0 ? VoiceAction::kHold : VoiceAction::kRelease);
    return;
  }
  const double seconds = std::clamp(-1 - gate, 0.0, limits::kMaxSeconds);
  if (seconds > kSmoothingSeconds) controller_.setVoiceVolume(voice_, 0, seconds);
  controller_.actOnVoice(voice_, VoiceAction::kStop, seconds);
  isEnding_ = true;
}

void InstrumentSynth::setRunning(bool isRunning) {
  if (std::exchange(isRunning_, isRunning) == isRunning) return;
  controller_.actOnVoice(voice_, isRunning ? VoiceAction::kResume : VoiceAction::kPause);
}

void InstrumentSynth::stop() {
  controller_.actOnVoice(voice_, VoiceAction::kStop);
}

}  // namespace polebank::protocol::scsynth
