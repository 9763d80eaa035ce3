// The table of commands, and those that concern the server as a whole.
#include "protocol/scsynth/dialect.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "engine/control/checks.h"
#include "protocol/osc/packet.h"

namespace polebank::protocol::scsynth {
namespace {

/// By number. sclang sends either.
constexpr auto kCommands = std::to_array<std::string_view>(
    {"/none",          "/notify",     "/status",      "/quit",      "/cmd",
     "/d_recv",        "/d_load",     "/d_loadDir",   "/d_freeAll", "/s_new",
     "/n_trace",       "/n_free",     "/n_run",       "/n_cmd",     "/n_map",
     "/n_set",         "/n_setn",     "/n_fill",      "/n_before",  "/n_after",
     "/u_cmd",         "/g_new",      "/g_head",      "/g_tail",    "/g_freeAll",
     "/c_set",         "/c_setn",     "/c_fill",      "/b_alloc",   "/b_allocRead",
     "/b_read",        "/b_write",    "/b_free",      "/b_close",   "/b_zero",
     "/b_set",         "/b_setn",     "/b_fill",      "/b_gen",     "/dumpOSC",
     "/c_get",         "/c_getn",     "/b_get",       "/b_getn",    "/s_get",
     "/s_getn",        "/n_query",    "/b_query",     "/n_mapn",    "/s_noid",
     "/g_deepFree",    "/clearSched", "/sync",        "/d_free",    "/b_allocReadChannel",
     "/b_readChannel", "/g_dumpTree", "/g_queryTree", "/error",     "/s_newargs",
     "/n_mapa",        "/n_mapan",    "/n_order",     "/p_new",     "/version"});

}  // namespace

std::string spellOut(const std::string& address) {
  std::size_t number = kCommands.size();
  std::from_chars(address.data(), address.data() + address.size(), number);
  return number < kCommands.size() ? std::string(kCommands.at(number)) : address;
}

bool startsSynth(const Message& message) {
  return spellOut(message.address) == "/s_new";
}

bool mayEndSynth(const Message& message) {
  const std::string address = spellOut(message.address);
  return address == "/n_free" || address == "/g_freeAll" || address == "/g_deepFree" ||
         (address == "/n_set" && std::ranges::count(message.arguments, Argument("gate")) > 0);
}

bool Dialect::knows(const std::string& address) {
  if (!address.starts_with('/')) return true;
  if (address.find('/', 1) != std::string::npos) return false;
  return address != "/sync" && address != "/quit" &&
         std::ranges::count(kCommands, std::string_view(address)) > 0;
}

const std::vector<Dialect::Verb>& Dialect::verbs() {
  static const std::vector<Verb> kVerbs{
      {"/s_new", "NAME ID ACTION TARGET [CONTROL VALUE]...", &Dialect::newSynth},
      {"/n_set", "ID [CONTROL VALUE]...", &Dialect::set},
      {"/n_setn", "ID [CONTROL COUNT VALUE...]...", &Dialect::setRanges},
      {"/n_fill", "ID [CONTROL COUNT VALUE]...", &Dialect::fill},
      {"/n_map", "ID [CONTROL BUS]...", &Dialect::map<false>},
      {"/n_mapn", "ID [CONTROL BUS COUNT]...", &Dialect::map<true>},
      {"/s_get", "ID CONTROL...", &Dialect::get<false>},
      {"/s_getn", "ID [CONTROL COUNT]...", &Dialect::get<true>},
      {"/n_free", "ID...", &Dialect::freeNodes},
      {"/n_run", "[ID FLAG]...", &Dialect::run},
      {"/n_before", "[ID TARGET]...", &Dialect::movePairs<AddAction::kBefore>},
      {"/n_after", "[ID TARGET]...", &Dialect::movePairs<AddAction::kAfter>},
      {"/g_head", "[TARGET ID]...", &Dialect::movePairs<AddAction::kHead>},
      {"/g_tail", "[TARGET ID]...", &Dialect::movePairs<AddAction::kTail>},
      {"/n_order", "ACTION TARGET ID...", &Dialect::order},
      {"/n_query", "ID...", &Dialect::query},
      {"/g_new", "[ID ACTION TARGET]...", &Dialect::newGroups},
      {"/p_new", "[ID ACTION TARGET]...", &Dialect::newGroups},
      {"/g_freeAll", "ID...", &Dialect::freeChildren},
      {"/g_deepFree", "ID...", &Dialect::freeSynthsWithin},
      {"/g_queryTree", "[ID FLAG]...", &Dialect::queryTree},
      {"/g_dumpTree", "[ID FLAG]...", &Dialect::dumpTree},
      {"/c_set", "[BUS VALUE]...", &Dialect::setBuses<false>},
      {"/c_setn", "[BUS COUNT VALUE...]...", &Dialect::setBuses<true>},
      {"/c_fill", "[BUS COUNT VALUE]...", &Dialect::fillBuses},
      {"/c_get", "BUS...", &Dialect::getBuses<false>},
      {"/c_getn", "[BUS COUNT]...", &Dialect::getBuses<true>},
      {"/status", "", &Dialect::status},
      {"/notify", "FLAG [CLIENT]", &Dialect::notify},
      {"/version", "", &Dialect::version},
      {"/d_recv", "DEFINITION [MESSAGE]", &Dialect::receiveDefinition},
      {"/clearSched", "", &Dialect::clearSchedule},
      {"/d_free", "", &Dialect::ignore},
      {"/s_noid", "", &Dialect::ignore},
      {"/dumpOSC", "", &Dialect::ignore},
      {"/error", "", &Dialect::ignore},
  };
  return kVerbs;
}

void Dialect::carryOut(const Message& message, const Peer& sender) {
  const auto verb = std::ranges::find(verbs(), message.address, &Verb::name);
  if (verb == verbs().end()) {
    throw Refusal(
        "scsynth's command {} is not supported: there are no SynthDefs, buffers or audio buses "
        "here",
        printable(message.address));
  }
  sender_ = sender;
  Arguments arguments(message, verb->usage);
  (this->*verb->handle)(arguments);
}

void Dialect::reply(const Message& message) {
  if (encodeMessage(message).size() > kMaxPacketBytes) {
    throw Refusal("the answer would be larger than the limit of {} bytes", kMaxPacketBytes);
  }
  host_.send(sender_, message);
}

void Dialect::status(Arguments& /*arguments*/) {
  logins_.noteStatusRequest(sender_);
  const auto count = [](std::size_t number) { return static_cast<std::int64_t>(number); };
  const auto percent = static_cast<float>(100 * host_.audioLoad());
  const auto rate = static_cast<double>(controller_.format().rate);
  reply({"/status.reply",
         {count(1), count(controller_.patch().nodes().size()), count(tree_.synths()),
          count(tree_.groups()), count(controller_.patch().instruments().size() - 1), percent,
          percent, rate, rate}});
}

void Dialect::notify(Arguments& arguments) {
  if (arguments.number("FLAG") == 0) {
    logins_.logOut(sender_);
    reply({"/done", {"/notify"}});
    return;
  }
  const int id = logins_.logIn(sender_, arguments.done() ? 0 : arguments.integer("CLIENT"));
  reply({"/done", {"/notify", std::int64_t{id}, std::int64_t{Logins::kMaxLogins}}});
}

/// The version of scsynth whose commands these are.
void Dialect::version(Arguments& /*arguments*/) {
  reply({"/version.reply", {"polebank", std::int64_t{3}, std::int64_t{13}, ".0", "", ""}});
}

/// The definition is dropped. What was to follow it is still tried, so that `{ }.play` gets an
/// error.
void Dialect::receiveDefinition(Arguments& arguments) {
  arguments.any("DEFINITION");
  reply({"/done", {"/d_recv"}});
  const auto* next =
      arguments.done() ? nullptr : std::get_if<OtherArgument>(&arguments.any("MESSAGE"));
  if (next == nullptr || next->bytes.empty()) return;
  for (auto& [time, message] : decodePacket(next->bytes)) {
    message.address = spellOut(message.address);
    if (knows(message.address) && message.address != "/d_recv") carryOut(message, Peer(sender_));
  }
}

/// Only the sender's own, and none that ends a note.
void Dialect::clearSchedule(Arguments& /*arguments*/) {
  host_.dropScheduled([&](const Message& message, const Peer& sender) {
    const bool isRelease =
        isNote(message) && message.arguments.size() > 2 && numberIn(message.arguments[2]) == 0.0;
    return sender == sender_ && !isRelease && message.address != "/midi" && !mayEndSynth(message);
  });
}

void Dialect::ignore(Arguments& /*arguments*/) {}

}  // namespace polebank::protocol::scsynth
