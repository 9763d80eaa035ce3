#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/scsynth/synth_def_file.h"

namespace polebank {
class SynthInstrument;
}

namespace polebank::protocol::scsynth {

/// A SynthDef that a client has sent. One that cannot run is kept too, so that playing it can say
/// why, and no instrument of its name plays in its place.
struct Definition {
  std::shared_ptr<SynthInstrument> instrument;  ///< null if it was refused
  std::string refusal;
  std::vector<Variant> variants;
  std::string encoded;

  /// It does nothing but name controls, as one does that is to tell sclang of an instrument's.
  bool isDescription = false;
};

/// The SynthDefs by name. A Synth keeps what it needs of its own, so they may come and go under it.
class Definitions {
 public:
  static constexpr std::size_t kMaxCount = 16'384;
  static constexpr std::size_t kMaxBytes = std::size_t{48} << 20U;

  struct Found {
    Definition* definition = nullptr;
    const Variant* variant = nullptr;
  };

  struct Outcome {
    std::size_t accepted = 0;
    /// Of the others, but for those that sclang sends to every server unasked.
    std::vector<std::string> refusals;
  };

  explicit Definitions(Controller& controller) : controller_(controller) {}

  /// Each takes the place of any of its name, and the Quark's description of an instrument leaves
  /// none there. Throws a Refusal, and adds none, if they would pass a limit.
  Outcome add(std::vector<FiledSynthDef> defs);
  void remove(std::string_view name);
  void clear();

  /// `name` may be a variant's. Empty if there is none.
  [[nodiscard]] Found find(std::string_view name);
  [[nodiscard]] std::vector<std::string_view> names() const;
  /// Of those that can run, with their variants.
  [[nodiscard]] std::size_t count() const;

  /// A SynthDef file with those that are worth having after a restart, or nothing if none is.
  [[nodiscard]] std::string lasting() const;
  /// It changes whenever that does.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

 private:
  void checkRoom(const std::vector<FiledSynthDef>& defs,
                 const std::vector<std::string>& encoded) const;
  [[nodiscard]] Definition compile(FiledSynthDef filed, std::string encoded) const;

  Controller& controller_;
  std::map<std::string, Definition, std::less<>> byName_;
  std::size_t bytes_ = 0;
  std::uint64_t revision_ = 0;
};

}  // namespace polebank::protocol::scsynth
