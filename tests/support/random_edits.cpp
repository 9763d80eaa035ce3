#include "tests/support/random_edits.h"

#include <fmt/core.h>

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
      if (setting.choices.empty()) continue;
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
  if (dice < 780) {
    const std::string path = input();
    return fmt::format("{} {} {} {}", path, amount, seconds,
                       std::array{"lin", "exp", "smooth"}.at(below(3)));
  }
  const std::size_t key = 50 + below(8);
  if (dice < 840) return fmt::format("/note {} {} 0", owner, key);
  return fmt::format("/note {} {} {} {}", owner, key, amount, upTo(0.05));
}

}  // namespace polebank::test
