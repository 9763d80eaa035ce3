#include "server/service/stored_synth_defs.h"

#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include "io/files.h"
#include "io/local_disk.h"
#include "protocol/playback/score_files.h"

namespace polebank::server {
namespace {

std::vector<std::string> synthDefFolders() {
  std::vector<std::string> folders;
  if (const char* list = std::getenv("SC_SYNTHDEF_PATH")) {
    std::istringstream parts(list);
    for (std::string folder; std::getline(parts, folder, ':');) {
      if (!folder.empty()) folders.push_back(folder);
    }
    return folders;
  }
  const std::filesystem::path data = io::userFolder("XDG_DATA_HOME", ".local/share").parent_path();
  const std::filesystem::path usual = data / "SuperCollider/synthdefs";
  if (std::error_code error; !data.empty() && exists(usual, error)) folders.push_back(usual);
  return folders;
}

void warnIfItFails(const protocol::Warn& warn, const auto& work) {
  try {
    work();
  } catch (const std::runtime_error& error) {
    warn(error.what());
  }
}

}  // namespace

protocol::Score readStoredSynthDefs(const protocol::Warn& warn) {
  const io::LocalDisk disk;
  protocol::Score score;
  for (const std::string& folder : synthDefFolders()) {
    std::vector<std::string> files;
    warnIfItFails(warn, [&] { files = disk.filesUnder(folder, ".scsyndef"); });
    for (const std::string& file : files) {
      warnIfItFails(warn, [&] {
        protocol::addSynthDefs(score, file, disk.read(file), protocol::Score::Kind::kLibrary);
      });
    }
  }
  return score;
}

}  // namespace polebank::server
