#include "server/live/patch_folder.h"

#include <algorithm>

#include "engine/refusal.h"
#include "io/files.h"
#include "protocol/playback/rehearsal.h"
#include "protocol/pole/saved_patch.h"
#include "server/system/throttled_log.h"

namespace polebank::server {
namespace {

std::vector<std::string> patchesIn(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".pole") names.push_back(io::shownPath(entry.path().stem()));
  }
  std::ranges::sort(names);
  return names;
}

std::filesystem::path patchFile(const std::filesystem::path& folder, const std::string& name) {
  if (folder.empty()) throw Refusal("there is no patch folder; name one with --patches");
  std::filesystem::path file = folder / (name + ".pole");
  // A pipe would never end, and a device must not be replaced.
  if (std::error_code error; exists(file, error) && !is_regular_file(file, error)) {
    throw Refusal("the patch {} is not a plain file", quote(name));
  }
  return file;
}

}  // namespace

CheckedPatch::CheckedPatch(protocol::Score unchecked, const Format& format,
                           const protocol::Disk& disk)
    : score(std::move(unchecked)), dump(protocol::checkPatch(score, format, logWarning, disk)) {}

std::vector<std::string> PatchFolder::names() const {
  std::vector<std::string> names = patchesIn(path);
  names.resize(std::min(names.size(), kMaxPatches));
  return names;
}

void PatchFolder::save(const std::string& name, std::string_view dump) const {
  const std::filesystem::path file = patchFile(path, name);
  if (std::error_code error; !exists(file, error) && patchesIn(path).size() >= kMaxPatches) {
    throw Refusal("the limit of {} saved patches is reached", kMaxPatches);
  }
  io::writeDurably(file, protocol::asSavedPatch(dump));
}

CheckedPatch PatchFolder::load(const std::string& name, const Format& format,
                               const io::SampleFolders& samples) const {
  const std::filesystem::path file = patchFile(path, name);
  if (std::error_code error; !exists(file, error) && !error) {
    const std::vector<std::string> names = patchesIn(path);
    throw Refusal("there is no patch {}{}", quote(name),
                  suggest(name, {names.begin(), names.end()}));
  }
  protocol::Score score;
  score.add(file.filename(), io::readBytes(file));
  io::readSounds(score, file, samples);
  return {std::move(score), format};
}

}  // namespace polebank::server
