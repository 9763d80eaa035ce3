// A unit as the command line names it.
#pragma once

#include <string>
#include <vector>

#include "engine/command.h"
#include "engine/units/unit_type.h"

namespace polebank::analysis {

struct UnitRequest {
  std::vector<std::string> unit;  ///< TYPE [NAME VALUE]..., as for /new
  std::vector<std::string> each;  ///< NAME VALUE...: the unit again with each of these values
  int rate = Format{}.rate;
};

struct TypedUnit {
  std::string title;
  std::string variation;  ///< what `each` gave it
  const UnitType* type;
  std::vector<command::Option> options;
  UnitSetup setup;

  [[nodiscard]] bool gives(std::string_view input) const;
  [[nodiscard]] double valueOf(std::string_view input) const;
};

/// Throws a Refusal as /new would.
std::vector<TypedUnit> unitsOf(const UnitRequest& request);

}  // namespace polebank::analysis
