#include "protocol/mapping/request.h"

#include <utility>

#include "engine/control/checks.h"
#include "protocol/native/request.h"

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

/// An input with its span, a message for a button to send, or an instrument and a key for it to
/// play.
MapTarget parseMapTarget(Arguments& arguments, const Controller& controller) {
  const std::string& path = arguments.text("PATH");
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
  if (arguments.done()) return {path, std::nullopt, std::nullopt};
  Span span{arguments.number("LOW"), arguments.number("HIGH")};
  const Curve curve = native::parseCurve(arguments);
  if (curve == Curve::kSmooth) throw Refusal("a map's curve is lin or exp");
  span.isExponential = curve == Curve::kExponential;
  return {path, span, std::nullopt};
}

}  // namespace

// The elements of a braced list are evaluated in order, which these rely on.
const std::vector<Verb<Request>>& verbs() {
  static const std::vector<Verb<Request>> kVerbs{
      {"/map", "SOURCE PATH [LOW HIGH [lin|exp]]",
       [](Arguments& a, const Controller& controller) -> Request {
         return Map{MapSource::parse(a.text("SOURCE")), parseMapTarget(a, controller)};
       }},
      {"/unmap", "[SOURCE [PATH]]",
       [](Arguments& a, const Controller&) -> Request {
         return Unmap{textIfGiven(a, "SOURCE"), textIfGiven(a, "PATH")};
       }},
      {"/learn", "[PATH [LOW HIGH [lin|exp]]]",
       [](Arguments& a, const Controller& controller) -> Request {
         return a.done() ? Learn{} : Learn{parseMapTarget(a, controller)};
       }},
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
