// The command line of `polectl`.
#include <CLI/CLI.hpp>
#include <iostream>

#include "clients/polectl/commands.h"
#include "protocol/score.h"

namespace polebank {
namespace {

int run(int argc, char** argv) {
  CLI::App app("Controls a running Polebank server.", "polectl");
  app.set_version_flag("--version", "polectl " POLEBANK_VERSION);
  app.require_subcommand(0, 1);
  app.fallthrough();
  std::string server = "127.0.0.1:" + std::to_string(kDefaultPort);
  app.add_option("--server", server, "HOST:PORT")->capture_default_str();

  // All that follows is the message, so that -.5 and [1-4] are not taken for options or lists.
  CLI::App* send = app.add_subcommand("send", "Send ADDRESS [ARG ...] and print the answers");
  send->fallthrough(false)->prefix_command();
  std::vector<std::string> files;
  CLI::App* playFiles = app.add_subcommand("play", "Play .pole files in time");
  playFiles->add_option("files", files, "Patches and scores, played together")->required();
  const CLI::App* status =
      app.add_subcommand("status", "Show the load, the voices and the counters");
  app.add_subcommand("dump", "Print the patch as a .pole file");

  CLI11_PARSE(app, argc, argv);
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return 2;
  }
  Client client(server);
  if (send->parsed()) return sendWords(client, send->remaining());
  if (playFiles->parsed()) return play(client, files);
  if (status->parsed()) return printStatus(client);
  std::cout << fetchDump(client) << std::flush;
  return std::cout ? 0 : 1;
}

}  // namespace
}  // namespace polebank

int main(int argc, char** argv) {
  try {
    return polebank::run(argc, argv);
  } catch (const polebank::ScoreError& error) {
    std::cerr << error.what() << '\n';
  } catch (const std::exception& error) {
    std::cerr << "polectl: " << error.what() << '\n';
  }
  return 1;
}
