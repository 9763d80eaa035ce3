// The command line of `polectl`.
#include <CLI/CLI.hpp>
#include <iostream>

#include "clients/panel/panel.h"
#include "clients/polectl/commands.h"
#include "protocol/pole/score.h"

namespace polebank::clients {
namespace {

CLI::App* addPanel(CLI::App& app, panel::Options& options) {
  CLI::App* command = app.add_subcommand("panel", "Serve the web panel and OSCQuery");
  command->add_option("--port", options.port, "For browsers; 0 takes a free one")
      ->check(CLI::Range(0, 65'535))
      ->capture_default_str();
  command->add_option("--listen", options.listen,
                      "An address to listen on, else loopback; 0.0.0.0 opens it to the network");
  command->add_option("--name", options.names, "Another host name that it answers to");
  command->add_option("--trust", options.trusted, "The address of a machine that needs no token");
  return command;
}

int run(int argc, char** argv) {
  CLI::App app("Controls a running Polebank server.", "polectl");
  app.set_version_flag("--version", "polectl " POLEBANK_VERSION);
  app.require_subcommand(0, 1);
  app.fallthrough();
  std::string server = "127.0.0.1:" + std::to_string(protocol::kDefaultPort);
  app.add_option("--server", server, "HOST:PORT")->capture_default_str();

  // All that follows is the message, so that -.5 and [1-4] are not taken for options or lists.
  CLI::App* send = app.add_subcommand("send", "Send ADDRESS [ARG ...] and print the answers");
  send->fallthrough(false)->prefix_command();
  std::vector<std::string> files;
  CLI::App* playFiles = app.add_subcommand("play", "Play .pole and MIDI files in time");
  playFiles->add_option("files", files, "Patches and scores, played together")->required();
  StatusOptions shown;
  CLI::App* status = app.add_subcommand("status", "Show the load, the voices and the counters");
  status->add_flag("--watch", shown.watches, "Go on showing them, with meters");
  status->add_flag("--json", shown.asJson, "As a JSON object on one line");
  app.add_subcommand("dump", "Print the patch as a .pole file");
  const CLI::App* typed = app.add_subcommand("shell", "Type messages, with history and completion");
  TouchOscOptions layout;
  CLI::App* touchOsc = app.add_subcommand("touchosc", "Write a TouchOSC layout for an instrument");
  touchOsc->add_option("instrument", layout.instrument, "Such as /lead")->required();
  touchOsc->add_option("files", layout.files, ".pole files that make it; else the server is asked");
  touchOsc->add_option("-o,--output", layout.output,
                       "The .tosc file; else named after the instrument");
  touchOsc->add_option("--port", layout.port, "TouchOSC's receive port")
      ->check(CLI::Range(1, 65'535))
      ->capture_default_str();
  touchOsc->add_option("--octave", layout.octave, "Of the lowest C; 4 is middle C")
      ->check(CLI::Range(0, 7))
      ->capture_default_str();
  panel::Options served;
  const CLI::App* webPanel = addPanel(app, served);

  CLI11_PARSE(app, argc, argv);
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return 2;
  }
  if (webPanel->parsed()) return panel::run(serverAddress(server), served);
  Client client(server);
  if (send->parsed()) return sendWords(client, send->remaining());
  if (playFiles->parsed()) return play(client, files);
  if (status->parsed()) return printStatus(client, shown);
  if (typed->parsed()) return shell(client);
  if (touchOsc->parsed()) return writeTouchOsc(client, layout);
  std::cout << fetchDump(client) << std::flush;
  return std::cout ? 0 : 1;
}

}  // namespace
}  // namespace polebank::clients

int main(int argc, char** argv) {
  try {
    return polebank::clients::run(argc, argv);
  } catch (const polebank::protocol::ScoreError& error) {
    std::cerr << error.what() << '\n';
  } catch (const std::exception& error) {
    std::cerr << "polectl: " << error.what() << '\n';
  }
  return 1;
}
