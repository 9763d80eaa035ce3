#include "protocol/native/request.h"

#include "engine/control/checks.h"
#include "protocol/mapping/faders.h"
#include "protocol/midi/receiver.h"
#include "protocol/native/arguments.h"
#include "protocol/native/readback.h"
#include "protocol/osc/pattern.h"
#include "protocol/pole/line.h"
#include "protocol/pole/saved_patch.h"

namespace polebank::protocol {
namespace {

constexpr double kButtonVelocity = 0.8;

Curve parseCurve(Arguments& arguments) {
  if (arguments.done()) return Curve::kLinear;
  return static_cast<Curve>(arguments.choice("curve", {"lin", "exp", "smooth"}));
}

Request parseNewInstrument(const std::string& path, Arguments& arguments) {
  if (path == "/midi") throw Refusal("the name /midi is kept for MIDI messages");
  if (path == kFaderPrefix) throw Refusal("the name {} is kept for faders", path);
  std::optional<double> voices;
  std::optional<std::string> preset;
  while (!arguments.done()) {
    const std::string& name = arguments.text("NAME");
    if (equalIgnoringCase(name, "voices") && !voices) {
      voices = arguments.number("voices");
    } else if (equalIgnoringCase(name, "preset") && !preset) {
      preset = arguments.text("the preset's name");
    } else if (equalIgnoringCase(name, "voices") || equalIgnoringCase(name, "preset")) {
      throw Refusal("{} is given twice", quote(name));
    } else {
      throw Refusal("an instrument has no setting {}{}", quote(name),
                    suggest(name, {"voices", "preset"}));
    }
  }
  if (preset) return NewFromPreset{path, *preset, voices};
  return command::NewInstrument{path, voices.value_or(command::NewInstrument::kDefaultVoices)};
}

command::Option parseOption(Arguments& arguments) {
  const std::string& name = arguments.text("NAME");
  const Argument& value = arguments.any("the value of " + name);
  if (const std::optional<double> number = numberIn(value)) return {name, *number};
  // No choice has a comma in it, so that is a number gone wrong.
  const auto* text = std::get_if<std::string>(&value);
  const auto has = [text](char c) { return text->find(c) != std::string::npos; };
  if (text == nullptr || (has(',') && !has(' '))) refuseAsNumber(name, value);
  // A list pasted from a web page may have any kind of space in it.
  std::string words;
  for (std::string_view rest = *text; skipSpaces(rest), !rest.empty();) {
    const std::string_view word = takeWord(rest);
    if (word.empty()) return {name, *text};
    words += (words.empty() ? "" : " ") + std::string(word);
  }
  return {name, words};
}

Request parseNew(Arguments& arguments, const Controller& /*controller*/) {
  command::NewNode node{arguments.text("PATH"), arguments.text("TYPE"), {}};
  if (equalIgnoringCase(node.type, "instrument")) return parseNewInstrument(node.path, arguments);
  if (Path(node.path).node.empty()) {
    throw Refusal("{} has no instrument to be a node of; write '/main{} {}', or '{} instrument'",
                  printable(node.path), printable(node.path), printable(node.type),
                  printable(node.path));
  }
  while (!arguments.done()) node.options.push_back(parseOption(arguments));
  return node;
}

Request parseSubscription(Arguments& arguments, bool wanted) {
  query::Subscribe request{.port = {}, .instrument = {}, .wanted = wanted};
  if (!arguments.done()) request.port = arguments.integer("PORT", 1, 65'535);
  if (!arguments.done() && wanted) request.instrument = arguments.text("INSTRUMENT");
  return request;
}

std::optional<std::string> textIfGiven(Arguments& arguments, std::string_view name) {
  return arguments.done() ? std::nullopt : std::optional(arguments.text(name));
}

/// An input with its span, a message for a button to send, or an instrument and a key for it to
/// play.
MapTarget parseMapTarget(Arguments& arguments, const Controller& controller) {
  const std::string& path = arguments.text("PATH");
  const bool isSend = equalIgnoringCase(path, "send");
  if (isSend || isVerb(path) || Path(path).node.empty()) {
    Message message{isSend ? arguments.text("ADDRESS") : path, arguments.rest()};
    if (!isSend && !isVerb(path)) {
      message.arguments.insert(message.arguments.begin(),
                               controller.patch().instrument(Path(path)).path());
      message.address = "/note";
    }
    if (isNote(message) && message.arguments.size() == 2) {
      message.arguments.emplace_back(kButtonVelocity);
    }
    return {"", std::nullopt, std::move(message)};
  }
  if (arguments.done()) return {path, std::nullopt, std::nullopt};
  Span span{arguments.number("LOW"), arguments.number("HIGH")};
  const Curve curve = parseCurve(arguments);
  if (curve == Curve::kSmooth) throw Refusal("a map's curve is lin or exp");
  span.isExponential = curve == Curve::kExponential;
  return {path, span, std::nullopt};
}

struct Verb {
  std::string_view name;
  std::string_view usage;
  Request (*parse)(Arguments&, const Controller&);
};

// The elements of a braced list are evaluated in order, which these rely on.
const std::vector<Verb>& verbs() {
  static const std::vector<Verb> kVerbs{
      {"/new", "PATH TYPE [NAME VALUE]...", parseNew},
      {"/free", "PATH [SECONDS]",
       [](Arguments& a, const Controller&) -> Request {
         return command::Free{a.text("PATH"), a.numberIfGiven("SECONDS").value_or(0)};
       }},
      {"/clear", "", [](Arguments&, const Controller&) -> Request { return command::Clear{}; }},
      {"/connect", "FROM TO [DEPTH [SECONDS]]",
       [](Arguments& a, const Controller&) -> Request {
         return command::Connect{a.text("FROM"), a.text("TO"), a.numberIfGiven("DEPTH").value_or(1),
                                 a.numberIfGiven("SECONDS").value_or(0)};
       }},
      {"/disconnect", "FROM TO [SECONDS]",
       [](Arguments& a, const Controller&) -> Request {
         return command::Disconnect{a.text("FROM"), a.text("TO"),
                                    a.numberIfGiven("SECONDS").value_or(0)};
       }},
      {"/note", "INSTRUMENT KEY VELOCITY [SECONDS]",
       [](Arguments& a, const Controller&) -> Request {
         return command::Note{a.text("INSTRUMENT"), a.number("KEY"), a.number("VELOCITY"),
                              a.numberIfGiven("SECONDS")};
       }},
      {"/panic", "", [](Arguments&, const Controller&) -> Request { return command::Panic{}; }},
      {"/map", "SOURCE PATH [LOW HIGH [lin|exp]]",
       [](Arguments& a, const Controller& controller) -> Request {
         return mapping::Map{MapSource::parse(a.text("SOURCE")), parseMapTarget(a, controller)};
       }},
      {"/unmap", "[SOURCE [PATH]]",
       [](Arguments& a, const Controller&) -> Request {
         return mapping::Unmap{textIfGiven(a, "SOURCE"), textIfGiven(a, "PATH")};
       }},
      {"/learn", "[PATH [LOW HIGH [lin|exp]]]",
       [](Arguments& a, const Controller& controller) -> Request {
         return a.done() ? mapping::Learn{} : mapping::Learn{parseMapTarget(a, controller)};
       }},
      {"/controls", "INSTRUMENT",
       [](Arguments& a, const Controller&) -> Request {
         return query::Controls{a.text("INSTRUMENT")};
       }},
      {"/get", "PATH",
       [](Arguments& a, const Controller& controller) -> Request {
         return query::Get{readValues(a.text("PATH"), controller)};
       }},
      {"/dump", "[PAGE]",
       [](Arguments& a, const Controller&) -> Request {
         return query::Dump{a.done() ? 0 : a.integer("PAGE", 0)};
       }},
      {"/stats", "", [](Arguments&, const Controller&) -> Request { return query::Stats{}; }},
      {"/subscribe", "[PORT [INSTRUMENT]]",
       [](Arguments& a, const Controller&) { return parseSubscription(a, true); }},
      {"/unsubscribe", "[PORT]",
       [](Arguments& a, const Controller&) { return parseSubscription(a, false); }},
      {"/sync", "[ID]",
       [](Arguments& a, const Controller&) -> Request {
         return a.done() ? query::Sync{} : query::Sync{{a.any("ID")}};
       }},
      {"/save", "NAME",
       [](Arguments& a, const Controller&) -> Request {
         return query::Save{checkPatchName(a.any("NAME"))};
       }},
      {"/load", "NAME",
       [](Arguments& a, const Controller&) -> Request {
         return query::Load{checkPatchName(a.any("NAME"))};
       }},
      {"/quit", "", [](Arguments&, const Controller&) -> Request { return query::Quit{}; }},
  };
  return kVerbs;
}

Request parseSet(const Message& message, const Patch& patch) {
  Arguments arguments(message, "VALUE [SECONDS [lin|exp|smooth]]");
  command::Set set{expandAddress(message.address, patch), arguments.number("VALUE"),
                   arguments.numberIfGiven("SECONDS").value_or(0)};
  set.curve = parseCurve(arguments);
  arguments.finish();
  return set;
}

}  // namespace

bool isVerb(std::string_view address) {
  return findByName(verbs(), address) || findByName(midi::verbs(), address);
}

std::vector<std::string_view> verbNames() {
  return namesOf(verbs(), midi::verbs());
}

std::vector<std::string> verbUsages() {
  std::vector<std::string> usages;
  for (const Verb& verb : verbs()) usages.push_back(fmt::format("{} {}", verb.name, verb.usage));
  for (const midi::Verb& verb : midi::verbs()) {
    usages.push_back(fmt::format("{} {}", verb.name, verb.usage));
  }
  return usages;
}

Request translate(const Message& message, const Controller& controller) {
  const std::string& address = message.address;
  if (findByName(midi::verbs(), address) || !midi::eventsIn(message).empty()) {
    return ForMidi{message};
  }
  if (address.find('/', 1) != std::string::npos && !address.starts_with("/midi/")) {
    return parseSet(message, controller.patch());
  }

  const std::optional<std::size_t> index = findByName(verbs(), address);
  if (!index) {
    throw Refusal("there is no message {}{}", quote(address), suggest(address, verbNames()));
  }
  const Verb& verb = verbs()[*index];
  Arguments arguments(message, verb.usage);
  Request request = verb.parse(arguments, controller);
  arguments.finish();
  return request;
}

}  // namespace polebank::protocol
