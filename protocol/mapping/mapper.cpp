#include "protocol/mapping/mapper.h"

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "engine/control/checks.h"
#include "protocol/mapping/faders.h"
#include "protocol/mapping/learner.h"
#include "protocol/native/tempo.h"
#include "protocol/osc/pattern.h"
#include "protocol/pole/line.h"

namespace polebank::protocol {
namespace {

constexpr Span kUsualTempos{60, 180};

double numberAt(const Message& message, std::size_t argument) {
  if (argument >= message.arguments.size()) {
    throw Refusal("argument {} is mapped, but there are only {}", argument + 1,
                  message.arguments.size());
  }
  const std::optional<double> number = numberIn(message.arguments[argument]);
  if (!number) refuseAsNumber("a mapped argument", message.arguments[argument]);
  return checkValue("a mapped argument", *number);
}

Message moveTo(const std::string& path, double value) {
  return {path, {value, Mapper::kSmoothingSeconds}};
}

void addSourceOptions(const Span& range, const MapSource& source, std::vector<Argument>& words) {
  if (range.low != 0 || range.high != 1) words.insert(words.end(), {"from", range.low, range.high});
  if (!source.index.empty()) words.emplace_back("when");
  words.insert(words.end(), source.index.begin(), source.index.end());
}

}  // namespace

MapTarget Mapper::checked(MapTarget target) const {
  if (target.message) return target;
  if (target.path == native::kTempoAddress) {
    const Span span = target.span.value_or(kUsualTempos);
    native::checkTempo(span.low);
    native::checkTempo(span.high);
    target.span = span;
    return target;
  }
  const InputPort input = patch_.settable(Path(expandAddress(target.path, patch_).front()));
  if (!isPattern(target.path)) target.path = shortestPath(input);
  const Span span = target.span.value_or(usualSpan(input));
  checkValue("LOW", span.low);
  checkValue("HIGH", span.high);
  if (span.isExponential && !Ramp::canBeExponential(span.low, span.high)) {
    throw Refusal("exp needs LOW and HIGH on one side of zero, not {} and {}", span.low, span.high);
  }
  target.span = span;
  return target;
}

std::optional<InputPort> Mapper::inputOf(const MapTarget& target) const {
  if (target.message) return std::nullopt;
  try {
    return patch_.settable(Path(expandAddress(target.path, patch_).front()));
  } catch (const Refusal&) {
    return std::nullopt;  // its node has been freed, and may come back
  }
}

void Mapper::map(const MapSource& source, const Travel& travel, MapTarget target) {
  target = checked(std::move(target));
  const auto found = maps_.find(source.address);
  if (found != maps_.end()) {
    for (Map& each : found->second) {
      if (!each.source.isSameAs(source) || each.target.path != target.path ||
          each.target.message != target.message) {
        continue;
      }
      each.travel = travel;
      each.target = std::move(target);
      return;
    }
  }
  if (count_ == kMaxMaps ||
      (found != maps_.end() && found->second.size() == kMaxMapsOfOneAddress)) {
    throw Refusal("the limit of {} maps, or {} of one address, is reached", kMaxMaps,
                  kMaxMapsOfOneAddress);
  }
  maps_[source.address].push_back({source, travel, std::move(target)});
  ++count_;
}

template <class Predicate>
std::vector<Message> Mapper::remove(Predicate goes) {
  std::vector<Message> releases;
  for (auto& entry : maps_) {
    count_ -= std::erase_if(entry.second, [&](Map& each) {
      if (!goes(entry.first, each)) return false;
      if (each.target.message) press(each, 0, releases);
      return true;
    });
  }
  std::erase_if(maps_, [](const auto& entry) { return entry.second.empty(); });
  return releases;
}

std::vector<Message> Mapper::unmap(const std::string& sourceOrPath,
                                   const std::optional<std::string>& path) {
  const MapSource source = MapSource::parse(sourceOrPath);
  const auto drives = [&](const Map& each, const std::string& wanted) {
    const std::optional<InputPort> input = inputOf({wanted, {}, {}});
    return each.target.path == (input && !isPattern(wanted) ? shortestPath(*input) : wanted);
  };
  const bool isSource = maps_.contains(source.address);
  const std::size_t before = count_;
  std::vector<Message> releases = remove([&](const std::string& address, const Map& each) {
    if (!isSource) return !path && drives(each, sourceOrPath);
    const bool namesArgument = !source.isMidi() && source.address != sourceOrPath;
    return address == source.address &&
           (!namesArgument || each.source.argument == source.argument) &&
           (!path || drives(each, *path));
  });
  if (count_ == before) throw Refusal("there is no such map of {}", quote(sourceOrPath));
  return releases;
}

std::vector<Message> Mapper::unmapAll() {
  return remove([](const std::string&, const Map&) { return true; });
}

void Mapper::settle(const MapSource& source) {
  const auto found = maps_.find(source.address);
  if (found == maps_.end()) return;
  for (Map& each : found->second) {
    if (each.source.argument == source.argument) each.travel.settle();
  }
}

bool Mapper::has(const MapSource& source) const {
  const auto found = maps_.find(source.address);
  return found != maps_.end() && std::ranges::any_of(found->second, [&](const Map& each) {
           return each.source.isSameAs(source);
         });
}

bool Mapper::knows(const std::string& address) const {
  return maps_.contains(address) ||
         (address.starts_with(kFaderPrefix) && address[kFaderPrefix.size()] == '/');
}

std::vector<Message> Mapper::translate(const Message& message) {
  const auto found = maps_.find(message.address);
  if (found == maps_.end()) return moveOwnFader(message);

  std::vector<Map*> meant;
  for (Map& each : found->second) {
    std::vector<Argument>& index = each.source.index;
    // What was learned as an index was an axis of a pad that stood at its edge.
    if (each.travel.isBeingFound() && index.size() <= message.arguments.size() &&
        !std::ranges::all_of(std::span(message.arguments).first(index.size()), couldBeIndex)) {
      index.clear();
    }
    if (!each.source.isMeantBy(message.arguments)) continue;
    const bool isBarePress = each.target.message && message.arguments.size() == index.size();
    if (!isBarePress) numberAt(message, each.source.argument);  // all or none
    meant.push_back(&each);
  }
  if (meant.empty()) {
    throw Refusal(
        "{} is not mapped; the maps of that address are for other indexes, so add one with /learn, "
        "or with /map and 'when'",
        quote(formatMessage(message)));
  }

  std::vector<Message> out;
  for (Map* each : meant) {
    const double position = follow(*each, message);
    if (each->target.span) {
      each->position = position;
      out.push_back(moveTo(each->target.path, each->target.span->valueAt(position)));
    } else {
      press(*each, position, out);
    }
  }
  return out;
}

std::vector<Message> Mapper::placeFaders(const std::string& address, double position) const {
  std::vector<Message> out;
  const auto found = maps_.find(address);
  if (found == maps_.end()) return out;
  for (const Map& each : found->second) {
    if (!each.target.span) continue;
    out.push_back(moveTo(each.target.path,
                         each.target.span->valueAt(each.travel.range().positionOf(position))));
  }
  return out;
}

/// For a button, a message with no number is a press.
double Mapper::follow(Map& map, const Message& message) const {
  if (message.arguments.size() == map.source.index.size()) return 1;
  const double position = map.travel.follow(numberAt(message, map.source.argument));
  const std::optional<double> excess = map.travel.takeExcess();
  if (excess && (!map.target.message || isNote(*map.target.message))) {
    const Span& range = map.travel.range();
    warn_(
        fmt::format("{} sends {:g}, outside the range from {:g} to {:g} that its map takes; add "
                    "'from MIN MAX' to the /map, or /learn it again",
                    printable(map.source.text()), *excess, range.low, range.high));
  }
  return position;
}

std::vector<Message> Mapper::moveOwnFader(const Message& message) {
  const std::string path = message.address.substr(kFaderPrefix.size());
  const Node* node = patch_.findNode(path);
  const bool isTouch = path.ends_with("/z") && (node == nullptr || node->path() != path);
  if (isTouch) return {};

  const Span span = usualSpan(patch_.settable(Path(path)));
  if (ownFaders_.size() == kMaxMaps) ownFaders_.clear();
  Travel& travel = ownFaders_[path];
  const double position = travel.follow(numberAt(message, 0));
  if (const std::optional<double> excess = travel.takeExcess()) {
    warn_(fmt::format(
        "{0} sends {1:g}, outside the range from 0 to 1; send '/map {0} {2} from MIN MAX'",
        message.address, *excess, path));
  }
  return {moveTo(path, span.valueAt(position))};
}

/// A fader that moves on is no new press, but a button that never sends its release may repeat.
void Mapper::press(Map& map, double position, std::vector<Message>& out) {
  const double last = std::exchange(map.position, position);
  const bool isPress = position > 0 && (last == 0 || last == position);
  Message message = map.target.message.value_or(Message{});
  if (isNote(message)) {
    const double velocity = numberIn(message.arguments.at(2)).value_or(1);
    const bool isHeld = message.arguments.size() == 3 && last > 0;
    message.arguments[2] = 0.0;
    if (isHeld && (isPress || position == 0)) out.push_back(message);
    message.arguments[2] = velocity * position;
  }
  if (isPress) out.push_back(std::move(message));
}

std::vector<Message> Mapper::feedback(const std::vector<std::string>& paths, Frame frame) const {
  const std::set<std::string_view> changed(paths.begin(), paths.end());
  std::vector<Message> messages;
  for (const auto& [address, maps] : maps_) {
    std::vector<const MapSource*> told;
    for (const Map& each : maps) {
      const auto isSameControl = [&](const MapSource* other) {
        return other->hasIndexOf(each.source);
      };
      if (each.source.isMidi() || !changed.contains(each.target.path) ||
          std::ranges::any_of(told, isSameControl))
        continue;
      told.push_back(&each.source);
      messages.push_back(positionsOf(maps, each.source, frame));
    }
  }
  return messages;
}

/// One message for all the axes of a control, in the numbers that it sends itself.
Message Mapper::positionsOf(const std::vector<Map>& maps, const MapSource& control,
                            Frame frame) const {
  Message message{control.address, control.index};
  for (Argument& word : message.arguments) {
    if (const auto* number = std::get_if<double>(&word)) word = static_cast<float>(*number);
  }
  for (const Map& each : maps) {
    if (!each.source.hasIndexOf(control)) continue;
    const std::optional<InputPort> input = inputOf(each.target);
    const double position =
        input ? each.target.span.value_or(Span{}).positionOf(input->value().at(frame))
              : each.position;
    const std::size_t place = each.source.argument;
    const bool isFirst = place >= message.arguments.size();
    if (isFirst) message.arguments.resize(place + 1, 0.0F);
    if (isFirst || input) {
      message.arguments[place] = static_cast<float>(each.travel.range().valueAt(position));
    }
  }
  return message;
}

std::vector<std::string> Mapper::mappedPaths() const {
  std::vector<std::string> paths;
  for (const auto& [address, maps] : maps_) {
    for (const Map& each : maps) {
      if (inputOf(each.target)) paths.push_back(each.target.path);
    }
  }
  return paths;
}

std::vector<Argument> Mapper::listFaders(std::size_t most) const {
  std::vector<Argument> words;
  for (const auto& [address, maps] : maps_) {
    for (const Map& each : maps) {
      if (words.size() == 2 * most) return words;
      if (!each.target.message) words.insert(words.end(), {each.source.text(), each.target.path});
    }
  }
  return words;
}

std::vector<Message> Mapper::dump(const std::function<bool(const MapTarget&)>& isWanted) const {
  std::vector<Message> messages;
  for (const auto& [address, maps] : maps_) {
    for (const Map& each : maps) {
      if (!isWanted(each.target)) continue;
      const auto& [path, span, sent] = each.target;
      Message message{"/map", {each.source.text()}};
      std::vector<Argument>& words = message.arguments;
      if (sent) {
        words.insert(words.end(), {"send", sent->address});
        words.insert(words.end(), sent->arguments.begin(), sent->arguments.end());
      } else if (span && (path == native::kTempoAddress || inputOf(each.target))) {
        words.insert(words.end(), {path, span->low, span->high, span->curveName()});
      }
      if (words.size() == 1) continue;
      addSourceOptions(each.travel.range(), each.source, words);
      messages.push_back(std::move(message));
    }
  }
  return messages;
}

}  // namespace polebank::protocol
