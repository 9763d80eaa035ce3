// `polectl shell`: the .pole language, a line at a time.
#include <editline/readline.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <memory>

#include "clients/polectl/commands.h"
#include "clients/polectl/completion.h"
#include "clients/polectl/mirror.h"
#include "protocol/pole/line.h"
#include "protocol/verbs.h"

namespace polebank::clients {
namespace {

constexpr int kHistoryLines = 2'000;

/// The line editor's callbacks take no context.
struct Completer {
  Client* client = nullptr;
  std::vector<std::string> matches;
};

Completer& completer() {
  static Completer instance;
  return instance;
}

char* nextMatch(const char* /*word*/, int index) {
  const std::vector<std::string>& matches = completer().matches;
  return index < std::ssize(matches) ? strdup(matches[index].c_str()) : nullptr;
}

/// Asks the server each time, since other clients change the patch too.
char** completeWord(const char* word, int /*start*/, int end) {
  rl_attempted_completion_over = 1;
  try {
    Mirror mirror(fetchPatch(*completer().client));
    completer().matches = complete({rl_line_buffer, static_cast<std::size_t>(end)}, mirror.patch());
  } catch (const std::exception&) {
    return nullptr;  // the line itself will say what is wrong
  }
  const std::vector<std::string>& matches = completer().matches;
  rl_completion_append_character = matches.size() == 1 && matches[0].ends_with('/') ? 0 : int{' '};
  return completion_matches(const_cast<char*>(word), nextMatch);
}

/// Empty if there is no place for it.
std::string historyFile() {
  const std::filesystem::path folder = io::userFolder("XDG_STATE_HOME", ".local/state");
  if (folder.empty()) return "";
  std::error_code error;
  create_directories(folder, error);
  return error ? "" : folder / "history";
}

std::optional<std::string> readLine(bool isTerminal, const std::string& history) {
  if (!isTerminal) {
    std::string line;
    if (!std::getline(std::cin, line)) return std::nullopt;
    if (line.ends_with('\r')) line.pop_back();
    return line;
  }
  const std::unique_ptr<char, decltype(&std::free)> line(readline("polebank> "), std::free);
  if (!line) return std::nullopt;
  if (*line != '\0' && std::strcmp(line.get(), "exit") != 0) add_history(line.get());
  if (!history.empty()) write_history(history.c_str());
  return line.get();
}

/// Returns whether it went well.
bool runLine(Client& client, const std::string& line) {
  if (line == "help") {
    for (const std::string& usage : protocol::verbUsages()) fmt::print("{}\n", usage);
    fmt::print(
        "/INSTRUMENT/NODE/INPUT VALUE [SECONDS [lin|exp|smooth]]\n"
        "@SECONDS before a message plays it that much later. Also: status, dump, exit.\n");
    return true;
  }
  if (line == "status") return printStatus(client) == 0;
  if (line == "dump" || line == "/dump") return static_cast<bool>(std::cout << fetchDump(client));
  const std::optional<protocol::PoleLine> parsed = protocol::parseLine(line);
  if (!parsed) return true;
  if (!parsed->warning.empty()) printWarning(parsed->warning);
  if (parsed->seconds == 0) return sendMessage(client, parsed->message) == 0;
  const protocol::Timetag time =
      protocol::Timetag::of(std::chrono::system_clock::now()).plus(parsed->seconds);
  client.sendPacket(
      protocol::encodeBundle(time, std::array{protocol::encodeMessage(parsed->message)}));
  return true;
}

}  // namespace

int shell(Client& client) {
  client.sync();
  const bool isTerminal = isatty(STDIN_FILENO) != 0;
  const std::string history = isTerminal ? historyFile() : "";
  if (isTerminal) {
    completer().client = &client;
    rl_attempted_completion_function = completeWord;
    using_history();
    stifle_history(kHistoryLines);
    if (!history.empty()) read_history(history.c_str());
    fmt::print("Type messages. Tab completes, 'help' lists them, and Ctrl-D leaves.\n");
  }

  bool hasFailed = false;
  for (auto line = readLine(isTerminal, history); line && line != "exit";
       line = readLine(isTerminal, history)) {
    try {
      hasFailed = !runLine(client, line->substr(0, line->find_last_not_of(' ') + 1)) || hasFailed;
    } catch (const std::runtime_error& error) {
      fmt::print(stderr, "polectl: {}\n", error.what());
      hasFailed = true;
    }
    std::cout.flush();
  }
  return hasFailed && !isTerminal ? 1 : 0;
}

}  // namespace polebank::clients
