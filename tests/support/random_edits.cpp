#include "tests/support/random_edits.h"

#include <fmt/format.h>

#include <array>

#include "engine/units/catalog.h"

namespace polebank::test {

std::string RandomEdits::instrument() {
  return std::array{"/main", "/a", "/b"}.at(below(3));
}

// A node is named after its type, so that its ports are known.
std::string RandomEdits::source() {
  const std::string owner = instrument();
  const UnitType& type = *unitTypes()[below(unitTypes().size())];
  return fmt::format("{}/{}/{}", owner, type.name, type.outputs[below(type.outputs.size())].name);
}

std::string RandomEdits::input() {
  const std::string owner = instrument();
  const UnitType& type = below(4) == 0 ? outUnit() : *unitTypes()[below(unitTypes().size())];
  return fmt::format("{}/{}/{}", owner, type.name, type.inputs[below(type.inputs.size())].name);
}

/// In scsynth's words, which are the ones that name single voices.
std::string RandomEdits::forOneVoice(const std::string& owner, double amount) {
  const std::size_t dice = below(10);
  if (dice < 3) return fmt::format("/s_new {} {} 0 1 amp {}", owner, ++lastSynth_, amount);
  const std::size_t synth = lastSynth_ - below(3);
  if (dice < 5) return fmt::format("/n_run {} {}", synth, below(2));
  if (dice < 6) {
    return fmt::format("/n_set {} gate {}", synth, std::array{0.0, 1.0, -1.01}.at(below(3)));
  }
  if (dice < 7) return fmt::format("/n_set {} amp {} freq {}", synth, amount, 100 + below(900));
  const std::string path = input();
  return fmt::format("/n_set {} {} {}", synth, path.substr(path.find('/', 1) + 1), amount);
}

std::string RandomEdits::next() {
  const std::size_t dice = below(1'000);
  const std::string owner = instrument();
  const UnitType& type = *unitTypes()[below(unitTypes().size())];
  const double amount = upTo(1);
  const double seconds = fade();
  if (dice < 30) return fmt::format("/new {} instrument voices {}", owner, 1 + below(20));
  if (dice < 280) {
    std::string line = fmt::format("/new {0}/{1} {1}", owner, type.name);
    for (const SettingSpec& setting : type.settings) {
      if (setting.name == "max" && &type == &delayUnit()) line += " max 0.01";
      if (setting.choices.empty() || setting.name == "window") continue;  // few methods have one
      line += fmt::format(" {} {}", setting.name, setting.choices[below(setting.choices.size())]);
    }
    return line;
  }
  if (dice < 550) {
    lastConnection_ = source();
    lastConnection_ += " " + input();
    return fmt::format("/connect {} {} {}", lastConnection_, amount * 0.2, seconds);
  }
  if (dice < 590) return fmt::format("/disconnect {} {}", lastConnection_, seconds);
  if (dice < 620) return fmt::format("/free {}/{} {}", owner, type.name, seconds);
  if (dice < 624) return fmt::format("/free {} {}", owner, seconds);
  if (dice < 626) return "/panic";
  if (dice < 627) return "/clear";
  if (dice < 700) return forOneVoice(owner, amount);
  if (dice < 800) {
    const std::string path = input();
    return fmt::format("{} {} {} {}", path, amount, seconds,
                       std::array{"lin", "exp", "smooth"}.at(below(3)));
  }
  const std::size_t key = 50 + below(8);
  if (dice < 840) return fmt::format("/note {} {} 0", owner, key);
  return fmt::format("/note {} {} {} {}", owner, key, amount, upTo(0.05));
}

}  // namespace polebank::test
