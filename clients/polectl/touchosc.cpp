#include <fmt/format.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "clients/polectl/commands.h"
#include "clients/polectl/mirror.h"
#include "clients/touchosc/layout.h"
#include "engine/refusal.h"

namespace polebank::clients {

int writeTouchOsc(Client& client, const TouchOscOptions& options) {
  const auto leaveSoundsOut = [](const std::filesystem::path& /*path*/, protocol::Score& score) {
    protocol::supplyFiles(score, protocol::standInFor);
  };
  Mirror mirror(options.files.empty() ? fetchPatch(client)
                                      : io::readScore(options.files, leaveSoundsOut));
  const std::string path = (options.instrument.starts_with('/') ? "" : "/") + options.instrument;
  const Instrument& instrument = mirror.patch().instrument(Path(path));
  const std::string layout =
      touchosc::layoutFor(instrument, 12 * (options.octave + 1), options.port);

  const std::string output = options.output.empty() ? instrument.name + ".tosc" : options.output;
  const std::string name = printable(output, std::string::npos);
  std::ofstream file(output, std::ios::binary);
  if (!(file << layout << std::flush)) {
    throw Refusal("cannot write {}: {}", name, std::generic_category().message(errno));
  }
  fmt::print(
      "Wrote {}. In TouchOSC, set OSC connection 1 to the server's host and port, with receive "
      "port {}.\n",
      name, options.port);
  return 0;
}

}  // namespace polebank::clients
