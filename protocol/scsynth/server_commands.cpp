// The commands that concern the server as a whole.
#include <array>
#include <optional>
#include <utility>

#include "protocol/scsynth/call.h"
#include "protocol/scsynth/command_names.h"
#include "protocol/scsynth/unsupported.h"

namespace polebank::protocol::scsynth {
namespace {

void status(Call& call) {
  call.logins.noteStatusRequest(call.sender);
  const auto count = [](std::size_t number) { return static_cast<std::int64_t>(number); };
  const auto percent = static_cast<float>(100 * call.host.audioLoad());
  const auto rate = static_cast<double>(call.controller.format().rate);
  const Patch& patch = call.controller.patch();
  call.reply({"/status.reply",
              {count(1), count(call.nodes.ugens() + patch.nodes().size()),
               count(call.nodes.tree().synths()), count(call.nodes.tree().groups()),
               count(call.definitions.count() + patch.instruments().size() - 1), percent, percent,
               rate, rate}});
}

void notify(Call& call) {
  if (call.arguments.number("FLAG") == 0) {
    call.logins.logOut(call.sender);
    call.reply({"/done", {"/notify"}});
    return;
  }
  const int id =
      call.logins.logIn(call.sender, call.arguments.done() ? 0 : call.arguments.integer("CLIENT"));
  call.reply({"/done", {"/notify", std::int64_t{id}, std::int64_t{call.logins.maxLogins()}}});
}

/// The version of scsynth whose commands these are.
void version(Call& call) {
  call.reply({"/version.reply", {"polebank", std::int64_t{3}, std::int64_t{13}, ".0", "", ""}});
}

void setErrorMode(Call& call) {
  call.errors.set(call.sender, call.arguments.integer("MODE", -2, 1), call.controller.frame());
}

void refusePluginCommand(Call& call) {
  throw Unsupported("there are no plug-ins, so there is no command {}",
                    quote(call.arguments.text("NAME")));
}

void refuseUgenCommand(Call& /*call*/) {
  throw Unsupported("none of Polebank's UGens takes commands");
}

/// The id of the node that it would make.
std::optional<int> newNodeIn(const Message& message) {
  const std::size_t place = startsSynth(message) ? 1 : 0;
  if (place == 0 && spellOut(message.address) != "/g_new") return std::nullopt;
  if (place >= message.arguments.size()) return std::nullopt;
  const auto* id = std::get_if<std::int64_t>(&message.arguments[place]);
  return id != nullptr && std::in_range<int>(*id) ? std::optional(static_cast<int>(*id))
                                                  : std::nullopt;
}

/// Only the sender's own, and none that ends a note.
void clearSchedule(Call& call) {
  call.host.dropScheduled([&](const Message& message, const Peer& sender) {
    const bool isRelease =
        isNote(message) && message.arguments.size() > 2 && numberIn(message.arguments[2]) == 0.0;
    if (sender != call.sender || isRelease || message.address == "/midi" || mayEndSynth(message)) {
      return false;
    }
    if (const std::optional<int> id = newNodeIn(message)) call.nodes.cancel(*id);
    return true;
  });
}

void ignore(Call& /*call*/) {}

}  // namespace

std::span<const Handler> serverCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/status", "", status},
      {"/notify", "FLAG [CLIENT]", notify},
      {"/version", "", version},
      {"/clearSched", "", clearSchedule},
      {"/cmd", "NAME [ARG]...", refusePluginCommand},
      {"/u_cmd", "ID UGEN NAME [ARG]...", refuseUgenCommand},
      {"/none", "", ignore},
      {"/dumpOSC", "", ignore},
      {"/error", "MODE", setErrorMode},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
