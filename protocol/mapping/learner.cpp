#include "protocol/mapping/learner.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <string_view>

#include "engine/limits.h"
#include "engine/refusal.h"

namespace polebank::protocol {
namespace {

/// No pager or row of radio buttons has more steps, so a larger number is a fader's.
constexpr double kMostSteps = 16;

bool isUsable(const Argument& argument) {
  constexpr std::size_t kLongestText = 256;
  if (const auto* text = std::get_if<std::string>(&argument)) return text->size() <= kLongestText;
  const std::optional<double> number = numberIn(argument);
  return number && std::abs(*number) <= limits::kMaxValue;
}

/// On the way to a control one often has to turn a page, and perhaps several.
bool isPager(std::string_view address) {
  const std::string_view name = address.substr(address.rfind('/') + 1);
  const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789_- ") + 1);
  const auto isStem = [&](std::string_view word) { return equalIgnoringCase(stem, word); };
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"pager", "page", "pages", "tab", "tabs"}, isStem);
}

}  // namespace

bool couldBeIndex(const Argument& argument) {
  const std::optional<double> number = numberIn(argument);
  return number ? *number == std::floor(*number) : std::holds_alternative<std::string>(argument);
}

std::optional<MapSource> Learner::consider(const Message& message, const IsTaken& isTaken) {
  const Words& words = message.arguments;
  if (words.size() > MapSource::kMostArguments || !std::ranges::all_of(words, isUsable) ||
      isControllerNoise(message) || isPager(message.address)) {
    return std::nullopt;
  }
  if (words.empty()) {
    return wantsButton_ ? std::optional(sourceAt(message, 0, isTaken)) : std::nullopt;
  }

  // An XY pad gives its first axis that is still free.
  std::optional<MapSource> source;
  for (const std::size_t argument : movingIn(message)) {
    source = sourceAt(message, argument, isTaken);
    if (!isTaken(*source)) return source;
  }
  // The button that sent the /learn is being let go.
  if (source && wantsButton_ && numberIn(words[source->argument]) == 0.0) return std::nullopt;
  if (!source) remember(message);
  return source;
}

/// A fraction is a position at first sight. A whole number may be a page or an index, and has to
/// show that it moves.
std::vector<std::size_t> Learner::movingIn(const Message& message) const {
  const Words& words = message.arguments;
  std::vector<std::size_t> moving;
  for (auto word = std::ranges::find_if_not(words, couldBeIndex); word != words.end(); ++word) {
    if (numberIn(*word)) moving.push_back(static_cast<std::size_t>(word - words.begin()));
  }
  if (!moving.empty()) return moving;

  const auto earlier = heard_.find(message.address);
  const bool hasOneNumber = std::ranges::count_if(words, [](const Argument& each) {
                              return numberIn(each).has_value();
                            }) == 1;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::optional<double> now = numberIn(words[i]);
    if (!now) continue;
    std::set<double> values{*now};
    if (earlier != heard_.end()) {
      for (const Words& each : earlier->second) {
        if (each.size() == words.size()) values.insert(numberIn(each[i]).value_or(*now));
      }
    }
    const bool isLarge = std::max(-*values.begin(), *values.rbegin()) > kMostSteps;
    const bool isSwitch = wantsButton_ || values == std::set<double>{0, 1};
    if (values.size() > 2 || (isLarge && (values.size() > 1 || hasOneNumber)) ||
        (isSwitch && i + 1 == words.size())) {
      moving.push_back(i);
    }
  }
  return moving;
}

/// What comes before the position is its index, unless some of that is a position itself.
MapSource Learner::sourceAt(const Message& message, std::size_t argument,
                            const IsTaken& isTaken) const {
  MapSource source = MapSource::parse(message.address + ":1");
  const std::vector<std::size_t> moving = movingIn(message);
  for (; source.argument < argument; ++source.argument) {
    if (isTaken({source.address, source.argument}) ||
        std::ranges::count(moving, source.argument) > 0) {
      return {source.address, argument};
    }
    source.index.push_back(message.arguments[source.argument]);
  }
  return source;
}

void Learner::remember(const Message& message) {
  constexpr std::size_t kMostAddresses = 256;
  constexpr std::size_t kMostMessages = 8;
  if (heard_.size() == kMostAddresses && !heard_.contains(message.address)) heard_.clear();
  std::vector<Words>& earlier = heard_[message.address];
  if (earlier.size() == kMostMessages) earlier.erase(earlier.begin());
  earlier.push_back(message.arguments);
}

std::vector<double> Learner::heardFrom(const MapSource& source) const {
  std::vector<double> values;
  const auto earlier = heard_.find(source.address);
  if (earlier == heard_.end()) return values;
  for (const Words& each : earlier->second) {
    if (source.argument >= each.size() || !source.isMeantBy(each)) continue;
    if (const std::optional<double> value = numberIn(each[source.argument]))
      values.push_back(*value);
  }
  return values;
}

}  // namespace polebank::protocol
