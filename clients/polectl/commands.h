// What `polectl` can do. Each throws an exception whose text is for the user, or returns the exit
// status.
#pragma once

#include <string>
#include <vector>

#include "clients/polectl/client.h"

namespace polebank {

/// `words` are an address and its arguments. Prints the answers.
int sendWords(Client& client, const std::vector<std::string>& words);

int printStatus(Client& client);

/// The server's patch as a .pole file.
std::string fetchDump(Client& client);

/// Checks the files against the server's patch, then streams them to it in timed bundles.
int play(Client& client, const std::vector<std::string>& files);

}  // namespace polebank
