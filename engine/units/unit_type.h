// The description of a unit. Validation, `polebank units` and docs/units.md all read it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "engine/format.h"
#include "engine/limits.h"
#include "engine/name_table.h"
#include "engine/units/environment.h"
#include "engine/units/kernel.h"

namespace polebank {

struct SoundFile;
enum class FileUse : std::uint8_t;

/// The span within which an input has an effect. The kernel holds the input's sum within it.
struct Range {
  float low = -limits::kMaxValue;
  float high = limits::kMaxValue;
};

struct InputSpec {
  std::string_view name;
  double initial;
  Range range;
  std::string_view help;
};

struct OutputSpec {
  std::string_view name;
  std::string_view help;
};

/// The names that a setting can take, which stand in a constant table.
struct Choices : std::span<const std::string_view> {
  using span::span;

  [[nodiscard]] std::string_view at(std::size_t place) const { return (*this)[place]; }
  operator std::vector<std::string_view>() const { return {begin(), end()}; }
};

/// Fixed when the node is made. With `choices` its value is an index into them, else a number.
/// A unit may have one that is a list of numbers, given as text; its value is their count.
struct SettingSpec {
  std::string_view name;
  Choices choices;
  double initial;
  Range range;
  std::string_view help;
  std::size_t longestList = 0;  ///< 0 unless it is the list
  bool isFile = false;
};

/// The choices of a setting that is a switch. It takes 0 and 1 too.
inline constexpr auto kSwitchNames = tableOf({"off", "on"});

inline constexpr std::string_view kFileSettingName = "file";

/// The setting that names a unit's sound file. Its value is 1 if it was given.
constexpr SettingSpec fileSetting(std::string_view help) {
  return {kFileSettingName, {}, 0, {}, help, 0, true};
}

/// What a kernel is built from.
struct UnitSetup {
  Format format;
  std::vector<double> settings;  ///< in the order of UnitType::settings
  std::vector<double> inputs;    ///< their first values, in the order of UnitType::inputs
  std::vector<double> list;      ///< the numbers of the setting that is a list
  int slots = 1;                 ///< voices that can exist at once
  std::uint32_t seed = 0;        ///< differs from node to node
  const Environment* environment = nullptr;    ///< outlives the kernel
  std::shared_ptr<const SoundFile> file = {};  ///< if one was named

  template <class Enum = int>
  [[nodiscard]] Enum choice(std::size_t setting) const {
    return static_cast<Enum>(static_cast<int>(settings.at(setting)));
  }
};

struct UnitType {
  std::string_view name;
  int place;  ///< in the reference, which lists units from the lowest number up
  std::string_view help;
  std::vector<InputSpec> inputs;
  std::vector<OutputSpec> outputs;
  std::vector<SettingSpec> settings = {};

  /// For `makeKernel`. Throws a Refusal if the settings do not go together.
  std::unique_ptr<Kernel> (*make)(const UnitSetup&);

  /// Memory that the kernel will take for itself, if it takes any.
  std::size_t (*ownBytes)(const UnitSetup&) = nullptr;

  /// Throws a Refusal if these settings leave the unit deaf to an input that is about to be used.
  void (*checkInput)(std::span<const double> settings, std::size_t port) = nullptr;

  /// For a unit whose last inputs take too much solving for the audio thread. Whenever one is set,
  /// this turns their own values into those that the kernel gets. Connections add to the result.
  void (*solveInputs)(const Format&, std::span<double> values) = nullptr;
  std::size_t firstSolvedInput = 0;

  /// For a unit with a `fileSetting`: how a node with these settings will play its file.
  FileUse (*fileUse)(std::span<const double> settings) = nullptr;
};

/// The base of every kernel class, which gives it the factory for `UnitType::make`.
template <class Self>
class KernelOf : public Kernel {
 public:
  static std::unique_ptr<Kernel> make(const UnitSetup& setup) {
    return std::make_unique<Self>(setup);
  }

 private:
  friend Self;
  explicit KernelOf(Traits traits = {}) : Kernel(traits) {}
};

}  // namespace polebank
