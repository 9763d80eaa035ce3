#include "protocol/scsynth/command_names.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>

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
  const std::string address = spellOut(message.address);
  return address == "/s_new" || address == "/s_newargs";
}

bool mayEndSynth(const Message& message) {
  const std::string address = spellOut(message.address);
  return address == "/n_free" || address == "/g_freeAll" || address == "/g_deepFree" ||
         (address == "/n_set" && std::ranges::count(message.arguments, Argument("gate")) > 0);
}

bool isCommand(const std::string& address) {
  if (!address.starts_with('/')) return true;
  if (address.find('/', 1) != std::string::npos) return false;
  return address != "/sync" && address != "/quit" &&
         std::ranges::count(kCommands, std::string_view(address)) > 0;
}

}  // namespace polebank::protocol::scsynth
