#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "engine/audio/plan.h"
#include "engine/control/layout.h"

namespace polebank {

/// Turns a patch into a plan, again and again. An instrument that has not changed keeps its part of
/// the last plan, and their order stands until a connection between two of them may have moved it.
class Compiler {
 public:
  std::unique_ptr<Plan> compile(const Patch& patch, const Format& format);

 private:
  void updateLayout(const Patch& patch);
  void updateScratch(const Plan& plan, const Format& format);

  Layout layout_;
  std::optional<std::uint64_t> linkRevision_;  ///< that the layout is for
  std::shared_ptr<Scratch> scratch_;
};

}  // namespace polebank
