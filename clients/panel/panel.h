// `polectl panel`: the web page and OSCQuery, in a process apart from the server.
#pragma once

#include <string>
#include <vector>

#include "io/socket_address.h"

namespace polebank::clients::panel {

struct Options {
  int port = 57'131;
  std::vector<std::string> listen;  ///< loopback if there is none
  std::vector<std::string> names;
  std::vector<std::string> trusted;
};

/// Serves until SIGINT or SIGTERM, whether or not the server is there. Throws an exception whose
/// text is for the user, or returns the exit status.
int run(const io::SocketAddress& server, const Options& options);

}  // namespace polebank::clients::panel
