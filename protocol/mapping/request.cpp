#include "protocol/mapping/request.h"

#include <algorithm>
#include <span>
#include <utility>

#include "engine/control/checks.h"
#include "protocol/native/request.h"
#include "protocol/native/tempo.h"

namespace polebank::protocol::mapping {
namespace {

constexpr double kButtonVelocity = 0.8;

/// No instrument may be called /midi, so that and all under it are messages too.
bool namesMessage(std::string_view word) {
  return findByName(native::verbs(), word) || findByName(verbs(), word) ||
         equalIgnoringCase(word, "/midi") || word.starts_with("/midi/");
}

Request parseSubscription(Arguments& arguments, bool wanted) {
  Subscribe request{.port = {}, .instrument = {}, .wanted = wanted};
  if (!arguments.done()) request.port = arguments.integer("PORT", 1, 65'535);
  if (!arguments.done() && wanted) request.instrument = arguments.text("INSTRUMENT");
  return request;
}

std::optional<std::string> textIfGiven(Arguments& arguments, std::string_view name) {
  return arguments.done() ? std::nullopt : std::optional(arguments.text(name));
}

MapTarget parseFader(const std::string& path, Arguments& arguments) {
  if (arguments.done()) return {path, std::nullopt, std::nullopt};
  Span span{arguments.number("LOW"), arguments.number("HIGH")};
  const Curve curve = native::parseCurve(arguments);
  if (curve == Curve::kSmooth) throw Refusal("a map's curve is lin or exp");
  span.isExponential = curve == Curve::kExponential;
  return {path, span, std::nullopt};
}

/// A span, or nothing, makes a fader. Anything else is a message for a button to send.
MapTarget parseTempoTarget(Arguments& arguments) {
  const std::vector<Argument> words = Arguments(arguments).rest();
  const bool isFader = words.empty() || (words.size() > 1 && numberIn(words.front()));
  if (isFader) return parseFader(native::kTempoAddress, arguments);
  return {"", std::nullopt, Message{native::kTempoAddress, arguments.rest()}};
}

/// An input with its span, a message for a button to send, or an instrument and a key for it to
/// play.
MapTarget parseMapTarget(Arguments& arguments, const Controller& controller) {
  const std::string& path = arguments.text("PATH");
  if (equalIgnoringCase(path, native::kTempoAddress) &&
      controller.patch().findInstrument(path.substr(1)) == nullptr) {
    return parseTempoTarget(arguments);
  }
  const bool isSend = equalIgnoringCase(path, "send");
  if (isSend || namesMessage(path) || Path(path).node.empty()) {
    Message message{isSend ? arguments.text("ADDRESS") : path, arguments.rest()};
    if (!isSend && !namesMessage(path)) {
      message.arguments.insert(message.arguments.begin(),
                               controller.patch().instrument(Path(path)).path());
      message.address = "/note";
    }
    if (isNote(message) && message.arguments.size() == 2) {
      message.arguments.emplace_back(kButtonVelocity);
    }
    return {"", std::nullopt, std::move(message)};
  }
  return parseFader(path, arguments);
}

using Words = std::span<const Argument>;

bool beginsWith(Words words, std::string_view keyword) {
  const auto* text = words.empty() ? nullptr : std::get_if<std::string>(words.data());
  return text != nullptr && equalIgnoringCase(*text, keyword);
}

/// Whether `words` are "from MIN MAX", "when INDEX..." or both. Either keyword may also be an
/// argument of a button's message, such as the name of a patch.
bool areClauses(Words words) {
  const auto isRange = [](Words rest) {
    return rest.size() >= 3 && beginsWith(rest, "from") && numberIn(rest[1]) && numberIn(rest[2]);
  };
  const auto isIndex = [](Words rest) { return rest.size() > 1 && beginsWith(rest, "when"); };
  if (isRange(words)) return words.size() == 3 || isIndex(words.subspan(3));
  return isIndex(words) && !isRange(words.subspan(1)) && !isIndex(words.subspan(1));
}

Span checkRange(double low, double high) {
  if (checkValue("MIN", low) == checkValue("MAX", high)) {
    throw Refusal("MIN and MAX are both {}; give the two ends of what the source sends", low);
  }
  return {low, high};
}

/// Reads all that follows SOURCE, and leaves the source itself with only its index.
Map parseAfterSource(Arguments& arguments, const char* verb, std::string_view usage,
                     const Controller& controller) {
  const std::vector<Argument> words = arguments.rest();
  Words clauses = words;
  while (!clauses.empty() && !areClauses(clauses)) clauses = clauses.subspan(1);

  const Message head{verb, {words.begin(), words.end() - std::ssize(clauses)}};
  Map map;
  try {
    Arguments target(head, usage);
    map.target = parseMapTarget(target, controller);
    target.finish();
  } catch (const Refusal&) {
    if (std::ranges::count(head.arguments, Argument("from")) == 0) throw;
    throw Refusal("'from' takes two numbers, MIN and MAX, after all else but 'when', in {} {}",
                  verb, usage);
  }
  if (beginsWith(clauses, "from")) {
    map.range = checkRange(numberIn(clauses[1]).value_or(0), numberIn(clauses[2]).value_or(0));
    clauses = clauses.subspan(3);
  }
  if (!clauses.empty()) map.source.index.assign(clauses.begin() + 1, clauses.end());
  return map;
}

constexpr std::string_view kMapUsage =
    "SOURCE PATH [LOW HIGH [lin|exp]] [from MIN MAX] [when INDEX...]";
constexpr std::string_view kLearnUsage = "[PATH [LOW HIGH [lin|exp]] [from MIN MAX]]";

Request parseMap(Arguments& arguments, const Controller& controller) {
  const std::string& text = arguments.text("SOURCE");
  const MapSource named = MapSource::parse(text);
  Map map = parseAfterSource(arguments, "/map", kMapUsage, controller);
  MapSource& source = map.source;
  for (const Argument& word : source.index) {
    if (std::holds_alternative<std::string>(word)) continue;
    const std::optional<double> number = numberIn(word);
    if (!number) refuseAsNumber("INDEX", word);
    checkValue("INDEX", *number);
  }
  source.address = named.address;
  source.argument = named.address == text ? source.index.size() : named.argument;
  if (source.argument < source.index.size() || source.argument >= MapSource::kMostArguments) {
    throw Refusal("the number that is mapped must come after the index, and within the first {}",
                  MapSource::kMostArguments);
  }
  return map;
}

Request parseLearn(Arguments& arguments, const Controller& controller) {
  if (arguments.done()) return Learn{};
  Map map = parseAfterSource(arguments, "/learn", kLearnUsage, controller);
  if (!map.source.index.empty()) throw Refusal("/learn finds the index itself; leave out 'when'");
  return Learn{std::move(map.target), map.range};
}

}  // namespace

// The elements of a braced list are evaluated in order, which these rely on.
const std::vector<Verb<Request>>& verbs() {
  static const std::vector<Verb<Request>> kVerbs{
      {"/map", kMapUsage, parseMap},
      {"/unmap", "[SOURCE [PATH]]",
       [](Arguments& a, const Controller&) -> Request {
         return Unmap{textIfGiven(a, "SOURCE"), textIfGiven(a, "PATH")};
       }},
      {"/learn", kLearnUsage, parseLearn},
      {"/controls", "INSTRUMENT",
       [](Arguments& a, const Controller&) -> Request { return Controls{a.text("INSTRUMENT")}; }},
      {"/subscribe", "[PORT [INSTRUMENT]]",
       [](Arguments& a, const Controller&) { return parseSubscription(a, true); }},
      {"/unsubscribe", "[PORT]",
       [](Arguments& a, const Controller&) { return parseSubscription(a, false); }},
  };
  return kVerbs;
}

Request translate(const Message& message, const Controller& controller) {
  return verbs()[checkChoice("message", message.address, namesOf(verbs()))].read(message,
                                                                                 controller);
}

}  // namespace polebank::protocol::mapping
