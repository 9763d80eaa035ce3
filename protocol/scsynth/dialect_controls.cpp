// The commands that set and read controls and control buses.
#include <algorithm>
#include <charconv>
#include <tuple>

#include "engine/control/checks.h"
#include "protocol/scsynth/dialect.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr int kMostInARange = 256;
constexpr std::size_t kMostControlsAtOnce = 16'384;
constexpr std::size_t kMostBusesAtOnce = 4 * Dialect::kBuses;

int readBus(Arguments& arguments) {
  return arguments.integer("BUS", 0, Dialect::kBuses - 1);
}

int readBusCount(Arguments& arguments, int first, std::size_t soFar) {
  if (soFar > kMostBusesAtOnce) {
    throw Refusal("one message may name up to {} buses", kMostBusesAtOnce);
  }
  return arguments.integer("COUNT", 0, Dialect::kBuses - first);
}

/// Empty if there is no such control.
std::string nameOf(const Argument& control, int offset, const Instrument* instrument) {
  const auto* text = std::get_if<std::string>(&control);
  if (text != nullptr && offset == 0) return *text;
  const std::vector<std::string> names = Synth::controlNames(instrument);
  const double first = text != nullptr
                           ? static_cast<double>(std::ranges::find(names, *text) - names.begin())
                           : numberIn(control).value_or(-1);
  const double index = first + offset;
  return first >= 0 && index < static_cast<double>(names.size())
             ? names[static_cast<std::size_t>(index)]
             : "";
}

}  // namespace

Dialect::Setting Dialect::settingOf(const Argument& control, int offset,
                                    const Argument& value) const {
  if (const std::optional<double> number = numberIn(value)) return {control, offset, *number};
  const auto* text = std::get_if<std::string>(&value);
  if (text != nullptr && text->size() > 1) {
    int bus = -1;
    const char* const end = text->data() + text->size();
    if (std::from_chars(text->data() + 1, end, bus).ptr == end && bus >= 0 && bus < kBuses) {
      if (text->front() == 'c') return {control, offset, buses_[bus], bus};
      if (text->front() == 'a') throw Refusal("there are no audio buses to map; use /connect");
    }
  }
  refuseAsNumber("a control's value", value);
}

/// `Synth(\x)` ends in a lone 0, so a control with no value is passed over.
std::vector<Dialect::Setting> Dialect::readPairs(Arguments& arguments) {
  std::vector<Setting> settings;
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    int offset = 0;
    for (const Argument& value : arguments.oneOrArray()) {
      settings.push_back(settingOf(control, offset++, value));
    }
  }
  return settings;
}

std::vector<Control> Dialect::resolve(const std::vector<Setting>& settings,
                                      const Instrument* instrument) {
  std::vector<Control> controls;
  for (const Setting& setting : settings) {
    Control control{nameOf(setting.control, setting.offset, instrument), setting.value, setting.bus,
                    setting.keepsValue};
    Synth::check(control);
    if (!control.name.empty()) controls.push_back(std::move(control));
  }
  return controls;
}

void Dialect::followBuses(const TreeNode& node) {
  const auto isMapped = [](const auto& entry) { return entry.second.bus.has_value(); };
  if (node.synth && std::ranges::any_of(node.synth->controls(), isMapped)) {
    mappedNodes_.insert(node.id);
  }
}

void Dialect::apply(int id, const std::vector<Setting>& settings) {
  // After a restart, sclang still takes the synth behind `s.volume` to be there.
  if (tree_.find(id) == nullptr && id > 0 && !settings.empty() &&
      settings[0].control == Argument("volumeAmp")) {
    tree_.checkRoom(id, false);
    add(id, Synth(controller_, "volumeAmpControl2", {}), AddAction::kTail, *tree_.find(0));
  }
  TreeNode* node = nodeOf(id);
  if (node == nullptr) return;

  std::vector<std::pair<TreeNode*, std::vector<Control>>> changes;
  const std::vector<TreeNode*> family = node->family();
  // One control, such as the gate, must always get through.
  if (settings.size() > 1 && settings.size() * family.size() > kMostControlsAtOnce) {
    throw Refusal("the message is past the limit of {} controls, counting each Synth's",
                  kMostControlsAtOnce);
  }
  for (TreeNode* each : family) {
    if (each->synth) changes.emplace_back(each, resolve(settings, each->synth->instrument()));
  }
  for (const auto& [each, controls] : changes) {
    if (!each->synth) continue;
    Synth& synth = *each->synth;
    for (const Control& control : controls) synth.set(control);
    followBuses(*each);
    if (synth.hasFreedItself()) {
      free(*each);
    } else if (each == node && synth.instrument() != nullptr) {
      for (const Control& control : controls) {
        std::ignore = synth.get(control.name);  // reports a misspelling
      }
    }
  }
}

void Dialect::set(Arguments& arguments) {
  const int id = arguments.integer("ID");
  apply(id, readPairs(arguments));
}

void Dialect::setRanges(Arguments& arguments) {
  const int id = arguments.integer("ID");
  std::vector<Setting> settings;
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    const int count = arguments.integer("COUNT", 0, kMostInARange);
    for (int i = 0; i < count; ++i) {
      settings.push_back(settingOf(control, i, arguments.any("VALUE")));
    }
  }
  apply(id, settings);
}

void Dialect::fill(Arguments& arguments) {
  const int id = arguments.integer("ID");
  std::vector<Setting> settings;
  while (!arguments.done() && settings.size() < kMostInARange) {
    const Argument& control = arguments.any("CONTROL");
    const int count = arguments.integer("COUNT", 0, kMostInARange);
    const double value = arguments.number("VALUE");
    for (int i = 0; i < count; ++i) settings.push_back({control, i, value});
  }
  arguments.finish();
  apply(id, settings);
}

template <bool kWithCount>
void Dialect::map(Arguments& arguments) {
  const int id = arguments.integer("ID");
  std::vector<Setting> settings;
  while (!arguments.done() && settings.size() < kMostInARange) {
    const Argument& control = arguments.any("CONTROL");
    const int bus = arguments.integer("BUS", -1, kBuses - 1);
    const int count =
        kWithCount ? arguments.integer("COUNT", 0, std::min(kMostInARange, kBuses - bus)) : 1;
    for (int i = 0; i < count; ++i) {
      settings.push_back(bus < 0 ? Setting{control, i, 0, std::nullopt, true}
                                 : Setting{control, i, buses_[bus + i], bus + i});
    }
  }
  arguments.finish();
  apply(id, settings);
}
template void Dialect::map<false>(Arguments&);
template void Dialect::map<true>(Arguments&);

template <bool kWithCount>
void Dialect::get(Arguments& arguments) {
  const TreeNode& node = readTarget(arguments);
  if (!node.synth) throw Refusal("node {} is a group", node.id);
  Message answer{kWithCount ? "/n_setn" : "/n_set", {std::int64_t{node.id}}};
  while (!arguments.done()) {
    const Argument& control = arguments.any("CONTROL");
    const int count = kWithCount ? arguments.integer("COUNT", 0, kMostInARange) : 1;
    if (answer.arguments.size() > kMostControlsAtOnce) {
      throw Refusal("the message is past the limit of {} controls", kMostControlsAtOnce);
    }
    answer.arguments.push_back(control);
    if (kWithCount) answer.arguments.emplace_back(std::int64_t{count});
    for (int i = 0; i < count; ++i) {
      answer.arguments.emplace_back(
          static_cast<float>(node.synth->get(nameOf(control, i, node.synth->instrument()))));
    }
  }
  reply(answer);
}
template void Dialect::get<false>(Arguments&);
template void Dialect::get<true>(Arguments&);

void Dialect::writeBuses(const std::vector<std::pair<int, double>>& values) {
  for (const auto& [bus, value] : values) checkValue("a bus's value", value);
  for (const auto& [bus, value] : values) buses_[bus] = value;
  for (const int id : mappedNodes_) {
    std::optional<Synth>& synth = tree_.find(id)->synth;
    if (!synth) continue;
    for (const auto& [name, control] : synth->controls()) {
      if (control.bus && control.value != buses_[*control.bus]) {
        synth->set({name, buses_[*control.bus], control.bus});
      }
    }
  }
}

template <bool kWithCount>
void Dialect::setBuses(Arguments& arguments) {
  std::vector<std::pair<int, double>> values;
  while (!arguments.done()) {
    const int first = readBus(arguments);
    const int count = kWithCount ? readBusCount(arguments, first, values.size()) : 1;
    for (int i = 0; i < count; ++i) values.emplace_back(first + i, arguments.number("VALUE"));
  }
  writeBuses(values);
}
template void Dialect::setBuses<false>(Arguments&);
template void Dialect::setBuses<true>(Arguments&);

void Dialect::fillBuses(Arguments& arguments) {
  std::vector<std::pair<int, double>> values;
  while (!arguments.done()) {
    const int first = readBus(arguments);
    const int count = readBusCount(arguments, first, values.size());
    const double value = arguments.number("VALUE");
    for (int i = 0; i < count; ++i) values.emplace_back(first + i, value);
  }
  writeBuses(values);
}

template <bool kWithCount>
void Dialect::getBuses(Arguments& arguments) {
  Message answer{kWithCount ? "/c_setn" : "/c_set", {}};
  while (!arguments.done()) {
    const int first = readBus(arguments);
    const int count = kWithCount ? readBusCount(arguments, first, answer.arguments.size()) : 1;
    answer.arguments.emplace_back(std::int64_t{first});
    if (kWithCount) answer.arguments.emplace_back(std::int64_t{count});
    for (int i = 0; i < count; ++i) {
      answer.arguments.emplace_back(static_cast<float>(buses_[first + i]));
    }
  }
  reply(answer);
}
template void Dialect::getBuses<false>(Arguments&);
template void Dialect::getBuses<true>(Arguments&);

}  // namespace polebank::protocol::scsynth
