#include "protocol/native/request.h"

#include <algorithm>
#include <memory>
#include <tuple>

#include "engine/control/checks.h"
#include "engine/sound_file.h"
#include "engine/units/catalog.h"
#include "protocol/native/arguments.h"
#include "protocol/native/readback.h"
#include "protocol/osc/pattern.h"
#include "protocol/pole/saved_patch.h"
#include "protocol/pole/words.h"

namespace polebank::protocol::native {
namespace {

Request parseNewInstrument(const std::string& path, Arguments& arguments) {
  if (path == "/midi") throw Refusal("the name /midi is kept for MIDI messages");
  if (path == "/fader") throw Refusal("the name /fader is kept for faders");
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

/// A file is not read for a message that has another mistake, so that is the one to name.
[[noreturn]] void refuseUnreadFile(const command::NewNode& node) {
  checkOptions(findUnitType(node.type), node.options);
  throw Refusal("a sound file cannot be read from here");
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
  // A button must not keep a name that nobody has vouched for: a saved patch would be trusted.
  const auto isUnread = [](const command::Option& option) {
    return equalIgnoringCase(option.name, kFileSettingName) && !option.file;
  };
  if (std::ranges::any_of(node.options, isUnread)) refuseUnreadFile(node);
  return node;
}

Request parseSet(const Message& message, const Patch& patch) {
  Arguments arguments(message, "VALUE [SECONDS [lin|exp|smooth]]");
  command::Set set{expandAddress(message.address, patch)};
  // A word for a value is most likely meant for a setting, and the patch knows to say so.
  if (!arguments.done() && std::holds_alternative<std::string>(message.arguments.front())) {
    if (patch.findNode(message.address) != nullptr)
      std::ignore = patch.settable(Path(set.paths.front()));
  }
  set.value = arguments.number("VALUE");
  set.seconds = arguments.numberIfGiven("SECONDS").value_or(0);
  set.curve = parseCurve(arguments);
  arguments.finish();
  return set;
}

}  // namespace

// The elements of a braced list are evaluated in order, which these rely on.
const std::vector<Verb<Request>>& verbs() {
  static const std::vector<Verb<Request>> kVerbs{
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
         return command::Note{a.text("INSTRUMENT"), a.key("KEY"), a.number("VELOCITY"),
                              a.numberIfGiven("SECONDS")};
       }},
      {"/panic", "[PRESSED]",
       [](Arguments& a, const Controller&) -> Request {
         if (a.numberIfGiven("PRESSED") == 0.0) return ButtonRelease{};
         return command::Panic{};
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
      {"/sync", "[ID]",
       [](Arguments& a, const Controller&) -> Request {
         return a.done() ? query::Sync{} : query::Sync{{a.any("ID")}};
       }},
      {"/replies", "plain|exact",
       [](Arguments& a, const Controller&) -> Request {
         return query::ReplyTypes{a.choice("kind of reply", {"plain", "exact"}) == 0};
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

command::Option parseOption(Arguments& arguments) {
  const std::string& name = arguments.text("NAME");
  const Argument& value = arguments.any("the value of " + name);
  if (const auto* file = std::get_if<std::shared_ptr<const SoundFile>>(&value)) {
    return {name, (*file)->name, *file};
  }
  if (equalIgnoringCase(name, kFileSettingName)) {
    if (const auto* text = std::get_if<std::string>(&value)) return {name, *text};
  }
  if (const std::optional<double> number = numberIn(value)) return {name, *number};
  // No choice has a comma in it, so that is a number gone wrong.
  const auto* text = std::get_if<std::string>(&value);
  const auto has = [text](char c) { return text->find(c) != std::string::npos; };
  if (text == nullptr || (has(',') && !has(' '))) refuseAsNumber(name, value);
  return {name, withPlainSpaces(*text)};  // a list from a web page may have any kind in it
}

Curve parseCurve(Arguments& arguments) {
  if (arguments.done()) return Curve::kLinear;
  return static_cast<Curve>(arguments.choice("curve", {"lin", "exp", "smooth"}));
}

Request translate(const Message& message, const Controller& controller) {
  if (const auto index = findByName(verbs(), message.address)) {
    return verbs()[*index].read(message, controller);
  }
  return parseSet(message, controller.patch());
}

}  // namespace polebank::protocol::native
