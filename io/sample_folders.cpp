#include "io/sample_folders.h"

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <system_error>

#include "engine/refusal.h"
#include "io/files.h"
#include "io/sound_cache.h"

namespace polebank::io {
namespace {

std::shared_ptr<const SoundFile> loadNamed(const std::filesystem::path& path,
                                           const std::string& name, FileUse use) {
  try {
    return loadSound(path, name, use);
  } catch (const Refusal& refusal) {
    throw Refusal("cannot use the sound file '{}': {}", shownPath(name), refusal.what());
  }
}

}  // namespace

void checkFileName(const std::string& name) {
  if (name.empty() || name.size() >= PATH_MAX || name.find('\0') != std::string::npos) {
    throw Refusal("a file's name is text of 1 to {} bytes, unlike {}", PATH_MAX - 1, quote(name));
  }
}

std::filesystem::path withHome(const std::string& name) {
  const char* home = std::getenv("HOME");
  return name.starts_with("~/") && home != nullptr ? home + name.substr(1) : name;
}

bool isInside(const std::filesystem::path& path, const std::filesystem::path& folder) {
  const std::filesystem::path rest = path.lexically_relative(folder.lexically_normal());
  return !rest.empty() && *rest.begin() != "..";
}

std::optional<std::filesystem::path> findFrom(const std::filesystem::path& folder,
                                              const std::string& name) {
  std::error_code error;
  const std::filesystem::path path = absolute(folder / withHome(name), error);
  if (!exists(path, error)) return std::nullopt;
  // After a link, ".." does not lead where it seems to.
  const std::filesystem::path plain = path.lexically_normal();
  return equivalent(plain, path, error) ? plain : path;
}

SampleFolders::SampleFolders(const std::vector<std::string>& folders) {
  for (const std::string& folder : folders) {
    if (folder.empty()) throw Refusal("--samples needs the name of a folder");
    folders_.push_back(std::filesystem::absolute(folder));
  }
}

std::vector<std::string> SampleFolders::warnings() const {
  std::vector<std::string> warnings;
  for (const std::filesystem::path& folder : folders_) {
    if (std::error_code error; !is_directory(folder, error)) {
      warnings.push_back(fmt::format("--samples {} is not a folder", shownPath(folder)));
    }
  }
  return warnings;
}

std::optional<SampleFolders::Found> SampleFolders::findInFolders(const std::string& name) const {
  if (name.starts_with('/') || name.starts_with("~/")) return std::nullopt;
  for (const std::filesystem::path& folder : folders_) {
    if (const auto path = findFrom(folder, name)) return Found{*path, name};
  }
  return std::nullopt;
}

std::shared_ptr<const SoundFile> SampleFolders::search(const protocol::NamedFile& file,
                                                       const std::filesystem::path& other,
                                                       bool isOtherFirst) const {
  checkFileName(file.name);
  std::optional<Found> found = findInFolders(file.name);
  if (!found || isOtherFirst) {
    if (const auto path = findFrom(other, file.name)) found = {*path, *path};
  }
  if (found) return loadNamed(found->path, found->name, file.use);
  std::string where;
  if (!file.name.starts_with('/') && !file.name.starts_with("~/")) {
    where = fmt::format(
        " in {}{}", shownPath(other),
        folders_.empty() ? ", and no --samples folder is given" : " or the --samples folders");
  }
  throw Refusal("there is no sound file '{}'{}", shownPath(file.name), where);
}

std::shared_ptr<const SoundFile> SampleFolders::read(const protocol::NamedFile& file) const {
  std::error_code error;
  return search(file, std::filesystem::current_path(error), false);
}

std::shared_ptr<const SoundFile> SampleFolders::readFor(const std::filesystem::path& patch,
                                                        bool isSaved,
                                                        const protocol::NamedFile& file) const {
  return search(file, absolute(patch).parent_path(), !isSaved);
}

std::shared_ptr<const SoundFile> SampleFolders::readWithin(const protocol::NamedFile& file) const {
  const Found found = findWithin(file.name);
  return loadNamed(found.path, found.name, file.use);
}

SampleFolders::Found SampleFolders::findWithin(const std::string& given) const {
  checkFileName(given);
  if (folders_.empty()) {
    throw Refusal("another machine may name '{}' only inside a --samples folder, and there is none",
                  shownPath(given));
  }
  // With ".." gone first, a name cannot step outside and back to learn what is there.
  const std::filesystem::path wanted = std::filesystem::path(given).lexically_normal();
  for (const std::filesystem::path& folder : folders_) {
    std::error_code error;
    const std::filesystem::path root = canonical(folder, error);
    const std::filesystem::path named = (root / wanted).lexically_normal();
    if (error || !(isInside(named, root) || isInside(named, folder))) continue;
    const std::filesystem::path path = canonical(named, error);
    if (error || !isInside(path, root)) continue;
    // The short name is kept only if this machine would take it to mean the same.
    const std::string name = path.lexically_relative(root);
    const std::optional<Found> again = findInFolders(name);
    const bool isSame = again && equivalent(again->path, path, error);
    return {path, isSame ? name : path.string()};
  }
  throw Refusal(
      "there is no sound file '{}' inside the --samples folders, which are all that "
      "another machine may name",
      shownPath(given));
}

}  // namespace polebank::io
