// What `polectl` can do. Each throws an exception whose text is for the user, or returns the exit
// status.
#pragma once

#include <string>
#include <vector>

#include "clients/polectl/client.h"
#include "io/files.h"

namespace polebank::clients {

/// `words` are an address and its arguments. Prints the answers.
int sendWords(Client& client, const std::vector<std::string>& words);

void printWarning(const std::string& text);

int sendMessage(Client& client, const protocol::Message& message);

/// The answer whose address is the question's with ".reply" after it.
protocol::Message answerTo(Client& client, const protocol::Message& question);

struct StatusOptions {
  bool asJson = false;
  bool watches = false;
};

/// With `watches` it goes on until it is interrupted, and outlasts a restart of the server.
int printStatus(Client& client, const StatusOptions& options = {});

/// The server's patch as a .pole file.
std::string fetchDump(Client& client);
protocol::Score fetchPatch(Client& client);

/// Checks the files against the server's patch, then streams them to it in timed bundles.
int play(Client& client, const std::vector<std::string>& files);

int shell(Client& client);

struct TouchOscOptions {
  std::string instrument;
  std::vector<std::string> files;  ///< that make it, if not the server
  std::string output;
  int port = 9'000;  ///< on which TouchOSC listens
  int octave = 3;
};

int writeTouchOsc(Client& client, const TouchOscOptions& options);

}  // namespace polebank::clients
