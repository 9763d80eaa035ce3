// The commands that concern the server as a whole.
#include <array>

#include "protocol/osc/packet.h"
#include "protocol/scsynth/call.h"
#include "protocol/scsynth/command_names.h"

namespace polebank::protocol::scsynth {
namespace {

void status(Call& call) {
  call.logins.noteStatusRequest(call.sender);
  const auto count = [](std::size_t number) { return static_cast<std::int64_t>(number); };
  const auto percent = static_cast<float>(100 * call.host.audioLoad());
  const auto rate = static_cast<double>(call.controller.format().rate);
  call.reply(
      {"/status.reply",
       {count(1), count(call.controller.patch().nodes().size()), count(call.nodes.tree().synths()),
        count(call.nodes.tree().groups()), count(call.controller.patch().instruments().size() - 1),
        percent, percent, rate, rate}});
}

void notify(Call& call) {
  if (call.arguments.number("FLAG") == 0) {
    call.logins.logOut(call.sender);
    call.reply({"/done", {"/notify"}});
    return;
  }
  const int id =
      call.logins.logIn(call.sender, call.arguments.done() ? 0 : call.arguments.integer("CLIENT"));
  call.reply({"/done", {"/notify", std::int64_t{id}, std::int64_t{Logins::kMaxLogins}}});
}

/// The version of scsynth whose commands these are.
void version(Call& call) {
  call.reply({"/version.reply", {"polebank", std::int64_t{3}, std::int64_t{13}, ".0", "", ""}});
}

/// The definition is dropped. What was to follow it is still tried, so that `{ }.play` gets an
/// error.
void receiveDefinition(Call& call) {
  call.arguments.any("DEFINITION");
  call.reply({"/done", {"/d_recv"}});
  const auto* next =
      call.arguments.done() ? nullptr : std::get_if<OtherArgument>(&call.arguments.any("MESSAGE"));
  if (next == nullptr || next->bytes.empty()) return;
  for (auto& [time, message] : decodePacket(next->bytes)) {
    message.address = spellOut(message.address);
    if (isCommand(message.address) && message.address != "/d_recv") call.carryOut(message);
  }
}

/// Only the sender's own, and none that ends a note.
void clearSchedule(Call& call) {
  call.host.dropScheduled([&](const Message& message, const Peer& sender) {
    const bool isRelease =
        isNote(message) && message.arguments.size() > 2 && numberIn(message.arguments[2]) == 0.0;
    return sender == call.sender && !isRelease && message.address != "/midi" &&
           !mayEndSynth(message);
  });
}

void ignore(Call& /*call*/) {}

}  // namespace

std::span<const Handler> serverCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/status", "", status},
      {"/notify", "FLAG [CLIENT]", notify},
      {"/version", "", version},
      {"/d_recv", "DEFINITION [MESSAGE]", receiveDefinition},
      {"/clearSched", "", clearSchedule},
      {"/d_free", "", ignore},
      {"/s_noid", "", ignore},
      {"/dumpOSC", "", ignore},
      {"/error", "", ignore},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
