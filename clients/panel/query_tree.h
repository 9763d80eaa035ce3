// The patch as OSCQuery's tree of containers and methods. docs/oscquery.md is the reference.
#pragma once

#include <string>

#include "clients/panel/http.h"
#include "clients/panel/patch_mirror.h"

namespace polebank::clients::panel {

/// More would hold up the notes of everyone else while the answer is put together.
inline constexpr std::size_t kMostNodesInAnAnswer = 2'000;

/// The answer to a GET of `path`: all of what is there, or else its `attribute` alone.
Response queryTree(const PatchMirror& mirror, std::string path, const std::string& attribute);

/// The answer to ?HOST_INFO, for `client`.
Response hostInfo(const std::string& name, const protocol::Peer& server,
                  const protocol::IpAddress& client);

}  // namespace polebank::clients::panel
