#include "protocol/mapping/mapper.h"

#include <algorithm>
#include <set>
#include <utility>

#include "engine/control/checks.h"
#include "protocol/mapping/faders.h"
#include "protocol/native/arguments.h"
#include "protocol/osc/pattern.h"

namespace polebank::protocol {
namespace {

constexpr std::size_t kMostArguments = 9;
constexpr std::size_t kLongestAddress = 256;

/// For a button, a message with no arguments is a press.
double positionIn(const Message& message, std::size_t argument, bool isButton = false) {
  if (isButton && message.arguments.empty()) return 1;
  if (argument >= message.arguments.size()) {
    throw Refusal("argument {} is mapped, but there are only {}", argument + 1,
                  message.arguments.size());
  }
  const std::optional<double> number = numberIn(message.arguments[argument]);
  if (!number) refuseAsNumber("a mapped argument", message.arguments[argument]);
  return std::clamp(checkValue("a mapped argument", *number), 0.0, 1.0);
}

Message moveTo(const std::string& path, double value) {
  return {path, {value, Mapper::kSmoothingSeconds}};
}

}  // namespace

MapSource MapSource::parse(const std::string& text) {
  if (!text.starts_with('/') || text.size() > kLongestAddress) {
    throw Refusal("a source is an OSC address of up to {} characters, unlike {}", kLongestAddress,
                  quote(text));
  }
  if (text.size() < 3 || text[text.size() - 2] != ':') return {text, 0};
  const std::size_t place = std::string_view("123456789xy").find(text.back());
  if (place == std::string_view::npos) return {text, 0};
  return {text.substr(0, text.size() - 2), place % kMostArguments};
}

std::string MapSource::text() const {
  const bool isPlain = argument == 0 && parse(address).address == address;
  return isPlain ? address : fmt::format("{}:{}", address, argument + 1);
}

MapTarget Mapper::checked(MapTarget target) const {
  if (target.message) return target;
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

void Mapper::map(const MapSource& source, MapTarget target) {
  target = checked(std::move(target));
  const auto found = maps_.find(source.address);
  if (found != maps_.end()) {
    for (Map& each : found->second) {
      if (each.argument != source.argument || each.target.path != target.path ||
          each.target.message != target.message) {
        continue;
      }
      each.target = std::move(target);
      return;
    }
  }
  if (count_ == kMaxMaps ||
      (found != maps_.end() && found->second.size() == kMaxMapsOfOneAddress)) {
    throw Refusal("the limit of {} maps, or {} of one address, is reached", kMaxMaps,
                  kMaxMapsOfOneAddress);
  }
  maps_[source.address].push_back({source.argument, std::move(target)});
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
    const bool namesArgument = source.address != sourceOrPath;
    return address == source.address && (!namesArgument || each.argument == source.argument) &&
           (!path || drives(each, *path));
  });
  if (count_ == before) throw Refusal("there is no such map of {}", quote(sourceOrPath));
  return releases;
}

std::vector<Message> Mapper::unmapAll() {
  return remove([](const std::string&, const Map&) { return true; });
}

void Mapper::learn(std::optional<MapTarget> target) {
  learning_ = target ? std::optional(checked(std::move(*target))) : std::nullopt;
}

bool Mapper::knows(const std::string& address) const {
  return maps_.contains(address) || address.starts_with(std::string(kFaderPrefix) + "/");
}

std::optional<Message> Mapper::offer(const Message& message) {
  const auto isPosition = [](const Argument& argument) {
    const double number = numberIn(argument).value_or(-1);
    return number >= 0 && number <= 1;
  };
  if (!learning_ || message.arguments.empty() || message.arguments.size() > kMostArguments ||
      !std::ranges::all_of(message.arguments, isPosition) || isControllerNoise(message)) {
    return std::nullopt;
  }
  // An XY pad gives its first axis that is still free.
  MapSource source{MapSource::parse(message.address + ":1")};
  if (const auto found = maps_.find(source.address); found != maps_.end()) {
    while (source.argument + 1 < message.arguments.size() &&
           std::ranges::count(found->second, source.argument, &Map::argument) > 0) {
      ++source.argument;
    }
  }
  const MapTarget target = std::exchange(learning_, std::nullopt).value_or(MapTarget{});
  map(source, target);
  return Message{"/learned",
                 {source.text(), target.message ? target.message->address : target.path}};
}

std::vector<Message> Mapper::translate(const Message& message) {
  const auto found = maps_.find(message.address);
  if (found == maps_.end()) {
    const std::string path = message.address.substr(kFaderPrefix.size());
    return {moveTo(path, usualSpan(patch_.settable(Path(path))).valueAt(positionIn(message, 0)))};
  }
  for (const Map& each : found->second) {
    positionIn(message, each.argument, !each.target.span);  // all or none
  }
  std::vector<Message> out;
  for (Map& each : found->second) {
    const double position = positionIn(message, each.argument, !each.target.span);
    if (each.target.span) {
      each.position = position;
      out.push_back(moveTo(each.target.path, each.target.span->valueAt(position)));
    } else {
      press(each, position, out);
    }
  }
  return out;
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
    const auto hasChanged = [&](const Map& each) { return changed.contains(each.target.path); };
    if (address.starts_with("/midi/") || std::ranges::none_of(maps, hasChanged)) continue;
    Message& message = messages.emplace_back(Message{address, {}});
    for (const Map& each : maps) {
      const std::optional<InputPort> input = inputOf(each.target);
      const double position =
          input ? each.target.span.value_or(Span{}).positionOf(input->value().at(frame))
                : each.position;
      const bool isFirst = each.argument >= message.arguments.size();
      if (isFirst) message.arguments.resize(each.argument + 1, 0.0F);
      if (isFirst || input) message.arguments[each.argument] = static_cast<float>(position);
    }
  }
  return messages;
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

std::vector<Message> Mapper::dump(const std::function<bool(const MapTarget&)>& isWanted) const {
  std::vector<Message> messages;
  for (const auto& [address, maps] : maps_) {
    for (const Map& each : maps) {
      if (!isWanted(each.target)) continue;
      const auto& [path, span, sent] = each.target;
      Message message{"/map", {MapSource{address, each.argument}.text()}};
      std::vector<Argument>& words = message.arguments;
      if (sent) {
        words.insert(words.end(), {"send", sent->address});
        words.insert(words.end(), sent->arguments.begin(), sent->arguments.end());
      } else if (span && inputOf(each.target)) {
        words.insert(words.end(),
                     {path, span->low, span->high, span->isExponential ? "exp" : "lin"});
      }
      if (words.size() > 1) messages.push_back(std::move(message));
    }
  }
  return messages;
}

bool isControllerNoise(const Message& message) {
  const std::string& address = message.address;
  const bool isPage = message.arguments.empty() && address.size() > 1 &&
                      address.find_first_not_of("0123456789", 1) == std::string::npos;
  return isPage || address == "/accxyz" || address == "/ping" || address.ends_with("/z");
}

}  // namespace polebank::protocol
