#include "io/local_disk.h"

#include <glob.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <span>
#include <system_error>

#include "engine/refusal.h"
#include "io/files.h"

namespace polebank::io {
namespace {

bool isPlainFile(const std::filesystem::path& path) {
  std::error_code error;
  return is_regular_file(path, error);
}

}  // namespace

std::filesystem::path LocalDisk::pathOf(const std::string& name) const {
  checkFileName(name);
  if (reach_ != Reach::kAll) {
    throw Refusal("only the server's own machine may name the file '{}'", shownPath(name));
  }
  if (root_.empty()) return withHome(name);
  std::error_code error;
  const std::filesystem::path root = canonical(root_, error);
  if (error) throw Refusal("cannot use the folder '{}': {}", shownPath(root_), error.message());
  std::filesystem::path path = weakly_canonical(root / withHome(name), error);
  if (error || !isInside(path, root)) {
    throw Refusal("'{}' is outside '{}', which is all that the server may use", shownPath(name),
                  shownPath(root_));
  }
  return path;
}

std::vector<std::string> LocalDisk::match(const std::string& pattern) const {
  const std::filesystem::path path = pathOf(pattern);
  if (isPlainFile(path)) return {path};  // its name may have brackets
  glob_t found{};
  const std::unique_ptr<glob_t, decltype(&globfree)> owner(&found, globfree);
  glob(path.c_str(), GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> files;
  std::ranges::copy_if(std::span(found.gl_pathv, found.gl_pathc), std::back_inserter(files),
                       isPlainFile);
  std::ranges::sort(files);
  return files;
}

/// Links to folders are followed, as on scsynth. The system ends a loop of them.
std::vector<std::string> LocalDisk::filesUnder(const std::string& folder,
                                               std::string_view ending) const {
  using Options = std::filesystem::directory_options;
  std::error_code error;
  std::filesystem::recursive_directory_iterator entry(
      pathOf(folder), Options::follow_directory_symlink | Options::skip_permission_denied, error);
  std::vector<std::string> files;
  for (int count = 0; !error && entry != end(entry); entry.increment(error)) {
    if (++count > kMostEntries) {
      throw Refusal("the folder '{}' holds more than the limit of {} entries", shownPath(folder),
                    kMostEntries);
    }
    const std::string& path = entry->path().native();
    if (path.ends_with(ending) && isPlainFile(path)) files.push_back(path);
    if (std::error_code unused; !entry->is_directory(unused)) entry.disable_recursion_pending();
  }
  if (error) throw Refusal("cannot read the folder '{}': {}", shownPath(folder), error.message());
  std::ranges::sort(files);
  return files;
}

std::string LocalDisk::read(const std::string& name) const {
  const std::filesystem::path path = pathOf(name);
  // A pipe could keep every later command waiting.
  if (std::error_code error; exists(path, error) && !isPlainFile(path)) {
    throw Refusal("'{}' is not a plain file", shownPath(name));
  }
  return readBytes(path);
}

}  // namespace polebank::io
