#include "analysis/formats/filter_list.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/formats/curve_table.h"
#include "analysis/formats/filter_line.h"
#include "analysis/formats/filter_table.h"
#include "analysis/formats/table_fields.h"
#include "engine/control/checks.h"
#include "io/files.h"

namespace polebank::analysis {
namespace {

constexpr std::size_t kMostStages = 1'000;
constexpr std::size_t kMostCurves = 8;
constexpr int kMostIncludes = 200;
constexpr double kLongestDelay = 60;  ///< seconds

/// "Filter 3: ON PK ..." has the name "filter", a number, and the rest.
struct ListCommand {
  std::string name;  ///< in lower case, and empty for a line that is no command
  bool isNumbered = false;
  std::string rest = {};
};

ListCommand commandOf(const std::string& line) {
  // A spreadsheet puts quotes round a line that has a comma.
  std::string text = trimmed(line.substr(0, line.find('#')));
  std::erase(text, '"');
  const std::string lower = lowerCase(text);
  const std::size_t nameEnd =
      std::min(lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz"), lower.size());
  const std::string name = lower.substr(0, nameEnd);
  const std::size_t labelEnd = std::min(
      lower.find_first_not_of(name == "filter" ? " \t0123456789" : " \t", nameEnd), lower.size());
  const bool hasColon = lower[labelEnd] == ':';
  const std::string rest = trimmed(text.substr(labelEnd + int{hasColon}));
  const std::string word = lowerCase(rest.substr(0, rest.find_first_of(" \t")));
  // People leave out the colon of these two.
  const bool isCommand = name == "filter" ? word == "on" || word == "off"
                                          : hasColon || (name == "preamp" && isNumber(rest));
  if (!isCommand) return {};
  return {name, !trimmed(lower.substr(nameEnd, labelEnd - nameEnd)).empty(), rest};
}

/// The first mark in a gain or a Q, neither of which runs to thousands.
char decimalMarkAmong(const Lines& lines) {
  for (const std::string& line : lines) {
    const ListCommand command = commandOf(line);
    if (command.name != "filter" && command.name != "preamp") continue;
    const std::string rest = lowerCase(command.rest);
    const std::size_t at = rest.find_first_of(".,", command.name == "filter" ? rest.find("hz") : 0);
    if (at != std::string::npos && isNumber(rest.substr(at + 1, 1))) return rest[at];
  }
  return 0;
}

class ListReader {
 public:
  explicit ListReader(const ListOptions& options) : options_(options) {}

  FilterList take() { return std::move(list_); }

  // NOLINTNEXTLINE(misc-no-recursion): an Include reads another list, up to kMostIncludes in all
  void read(const Lines& given, const std::filesystem::path& folder) {
    const Lines lines = unfoldFilterTable(given, list_.warnings);
    FilterSyntax syntax{options_.rate, decimalMarkAmong(lines), !options_.decimal.empty()};
    if (syntax.isMarkGiven) syntax.decimalMark = options_.decimal == "comma" ? ',' : '.';
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const ListCommand command = commandOf(lines[i]);
      try {
        if (command.name == "include") {
          include(folder, command.rest);
        } else if (!obey(command, syntax)) {
          checkIsHarmless(command, lines[i]);
        }
      } catch (const Refusal& refusal) {
        if (isInIncludeLoop()) throw;
        throw Refusal("line {}: {}", i + 1, refusal.what());
      }
    }
  }

 private:
  [[nodiscard]] bool isInIncludeLoop() const { return includes_ > kMostIncludes; }

  // NOLINTNEXTLINE(misc-no-recursion)
  void include(const std::filesystem::path& folder, std::string name) {
    if (++includes_; isInIncludeLoop()) {
      throw Refusal("more than {} files are included; does one include itself?", kMostIncludes);
    }
    std::ranges::replace(name, '\\', '/');
    const std::filesystem::path path = folder / name;
    const std::string bytes = io::readBytes(path);
    const std::array<bool, 2> chosen = isChosen_;
    try {
      read(linesOf(bytes), path.parent_path());
    } catch (const Refusal& refusal) {
      if (isInIncludeLoop()) throw;
      throw Refusal("{}: {}", io::shownPath(path), refusal.what());
    }
    isChosen_ = chosen;
  }

  bool obey(const ListCommand& command, FilterSyntax syntax) {
    const auto& [name, isNumbered, rest] = command;
    if (name == "filter") {
      syntax.shelvesHaveCorners = !isNumbered;  // only Equalizer APO leaves the number out
      if (lowerCase(rest).starts_with("on")) addFilter(rest.substr(2), syntax);
    } else if (name == "preamp") {
      const double gain = checkWithin("the preamp", smallNumberIn(rest, "the preamp"), -120, 120);
      changeChosen([&](FilterList::Channel& channel) { channel.chain.level += gain; });
    } else if (name == "channel") {
      choose(lowerCase(rest));
    } else if (name == "delay") {
      addDelay(lowerCase(rest));
    } else if (name == "graphiceq") {
      addCurve(rest);
    } else if (name == "equaliser" || name == "equalizer") {
      noteEqualiser(rest);
    } else {
      return false;
    }
    return true;
  }

  /// Titles and notes are passed over, but nothing that was meant to change the sound.
  void checkIsHarmless(const ListCommand& command, const std::string& line) {
    if (mentions(" copy convolution if elseif else eval vstplugin loudnesscorrection ",
                 {" " + command.name + " "})) {
      throw Refusal("{} cannot be turned into a patch; take it out, or put # before it",
                    quote(trimmed(line.substr(0, line.find(':')))));
    }
    if (command.name == "device" && std::exchange(hasDevice_, true) && hasSound_) {
      throw Refusal("a second Device begins here; keep only the part for one device");
    }
    const std::string text = lowerCase(line.substr(0, line.find('#')));
    if (command.name != "notes" && !trimmed(text).starts_with("//") &&
        mentions(text, {" fc ", "\tfc\t", "\tfc "})) {
      throw Refusal("a filter must begin like 'Filter 1: ON', unlike {}", quote(trimmed(line)));
    }
  }

  template <class Change>
  void changeChosen(Change change) {
    hasSound_ = true;
    list_.isStereo = list_.isStereo || isChosen_[0] != isChosen_[1];
    for (std::size_t side = 0; side < isChosen_.size(); ++side) {
      FilterList::Channel& channel = list_.channels.at(side);
      if (isChosen_.at(side)) change(channel);
      if (channel.chain.stages.size() > kMostStages || channel.curves.size() > kMostCurves) {
        throw Refusal("a channel may have up to {} filters and {} GraphicEQ lines", kMostStages,
                      kMostCurves);
      }
    }
  }

  void addStage(const Stage& stage) {
    changeChosen([&](FilterList::Channel& channel) { channel.chain.stages.push_back(stage); });
  }

  void addFilter(const std::string& text, const FilterSyntax& syntax) {
    if (const std::optional<Stage> stage = readFilter(text, syntax, list_.warnings))
      addStage(*stage);
  }

  void addDelay(const std::string& text) {
    const std::size_t unit = std::min(text.find("ms"), text.find("sample"));
    if (unit == std::string::npos) throw Refusal("a Delay needs its unit, ms or samples");
    const double amount = smallNumberIn(trimmed(text.substr(0, unit)), "the delay");
    const double seconds = text[unit] == 'm' ? amount / 1000 : amount / options_.rate;
    checkWithin("the delay in seconds", seconds, 0, kLongestDelay);
    const auto frames = static_cast<int>(std::lround(seconds * options_.rate));
    if (frames > 0) addStage(Delay{frames});
  }

  void addCurve(const std::string& points) {
    const GainCurve curve = readCurve(fieldsOf(points, ';'), {{}, options_.decimal}).curve;
    if (largestOf(curve).y == 0) return;  // as in a new installation
    changeChosen([&](FilterList::Channel& channel) { channel.curves.push_back(curve); });
  }

  void choose(std::string names) {
    std::ranges::replace(names, ',', ' ');
    if (names.empty()) throw Refusal("Channel needs L, R, 1, 2 or all after it");
    isChosen_ = {false, false};
    for (const std::string& name : fieldsOf(names, ' ')) {
      const bool isLeft = name == "all" || name == "l" || name == "1" || name == "left";
      const bool isRight = name == "all" || name == "r" || name == "2" || name == "right";
      isChosen_ = {isChosen_[0] || isLeft, isChosen_[1] || isRight};
      if (isLeft || isRight) continue;
      list_.warnings.push_back(fmt::format(
          "channel {} is left out, since the patch has only a left and a right", quote(name)));
    }
  }

  void noteEqualiser(const std::string& name) {
    if (mentions(lowerCase(name), {"generic", "apo", "minidsp", "configurable"})) return;
    list_.warnings.push_back(fmt::format(
        "the list is for {}, whose Q may mean another width; REW's Generic equaliser is safe",
        quote(name)));
  }

  const ListOptions& options_;
  FilterList list_;
  std::array<bool, 2> isChosen_{true, true};
  bool hasSound_ = false;
  bool hasDevice_ = false;
  int includes_ = 0;
};

}  // namespace

bool isFilterList(const Lines& lines) {
  bool hasRows = false;
  bool hasSettings = false;
  int curves = 0;
  for (const std::string& line : lines) {
    const std::string name = commandOf(line).name;
    if (name == "filter") return true;
    hasRows = hasRows || isNumber(trimmed(line).substr(0, 1));
    hasSettings = hasSettings ||
                  mentions(" preamp include channel delay convolution copy ", {" " + name + " "});
    if (name == "graphiceq") ++curves;
  }
  // A measurement may say "Channel: L" or "Preamp: 20 dB" of the rig, so those are not enough.
  return (hasSettings && !hasRows) || curves > 1 || hasFilterTable(lines);
}

FilterList readFilterList(const Lines& lines, const ListOptions& options) {
  ListReader reader(options);
  reader.read(lines, options.folder);
  return reader.take();
}

}  // namespace polebank::analysis
