#include "io/files.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "engine/refusal.h"
#include "io/descriptor.h"
#include "protocol/playback/score_files.h"

namespace polebank::io {
namespace {

std::string lastError() {
  return std::generic_category().message(errno);
}

bool writeAll(const Descriptor& file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file.get(), bytes.data(), bytes.size());
    if (written < 0) return false;
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

}  // namespace

std::string shownPath(const std::filesystem::path& path) {
  return printable(path.native(), std::string::npos);
}

std::string readBytes(const std::filesystem::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status{};
  if (file.get() < 0 || fstat(file.get(), &status) != 0) {
    throw Refusal("cannot open {}: {}", shownPath(path), lastError());
  }
  std::string bytes;
  std::array<char, 65'536> piece{};
  while (const ssize_t count = read(file.get(), piece.data(), piece.size())) {
    if (count < 0) throw Refusal("{} cannot be read: {}", shownPath(path), lastError());
    const auto size = static_cast<std::size_t>(count);
    // A pipe does not say beforehand how much it holds.
    if (std::max<std::size_t>(status.st_size, bytes.size() + size) > protocol::kMaxFileBytes) {
      throw Refusal("{} is larger than the limit of {} MiB", shownPath(path),
                    protocol::kMaxFileBytes >> 20U);
    }
    bytes.append(piece.data(), size);
  }
  return bytes;
}

protocol::Score readScore(const std::vector<std::string>& files, const OnScore& onEach) {
  protocol::Score score;
  for (const std::string& file : files) {
    protocol::Score added;
    protocol::addFile(added, file, readBytes(file));
    onEach(file, added);
    score.append(std::move(added));
  }
  return score;
}

protocol::Score readScore(const std::vector<std::string>& files, const SampleFolders& samples,
                          const std::string& output) {
  for (const std::string& file : files) checkApart(file, output);
  return readScore(files, [&](const std::filesystem::path& path, protocol::Score& score) {
    readSounds(score, path, samples);
    protocol::forEachFile(score, [&](const SoundFile& sound) { checkApart(sound.path, output); });
  });
}

void readSounds(protocol::Score& score, const std::filesystem::path& path,
                const SampleFolders& samples) {
  protocol::supplyFiles(score, [&](const protocol::NamedFile& file) {
    return samples.readFor(path, score.isSaved(), file);
  });
}

void checkApart(const std::filesystem::path& input, const std::filesystem::path& output) {
  if (std::error_code error; equivalent(input, output, error)) {
    throw Refusal("the output would overwrite {}", shownPath(input));
  }
}

void writeDurably(const std::filesystem::path& path, std::string_view bytes) {
  std::error_code error;
  const std::filesystem::path target = weakly_canonical(absolute(path), error);  // a link stays one
  const std::filesystem::path folder = target.parent_path();
  if (!error) create_directories(folder, error);
  if (error) throw Refusal("cannot write {}: {}", shownPath(path), error.message());

  // Always the same name, so that crashes leave no growing heap of them.
  const std::filesystem::path part = folder / ("." + target.filename().string() + ".part");
  unlink(part.c_str());
  const Descriptor file(open(part.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (struct stat old{}; file.get() >= 0 && stat(target.c_str(), &old) == 0) {
    fchmod(file.get(), old.st_mode & ACCESSPERMS);
  }
  if (file.get() < 0 || !writeAll(file, bytes) || fsync(file.get()) != 0 ||
      rename(part.c_str(), target.c_str()) != 0) {
    const std::string reason = lastError();
    unlink(part.c_str());
    throw Refusal("cannot write {}: {}", shownPath(path), reason);
  }
  fsync(Descriptor(open(folder.c_str(), O_RDONLY | O_CLOEXEC)).get());
}

std::filesystem::path userFolder(const char* variable, std::string_view withinHome) {
  const char* base = std::getenv(variable);
  if (base != nullptr && *base == '/') return std::filesystem::path(base) / "polebank";
  const char* home = std::getenv("HOME");
  if (home == nullptr || *home == '\0') return {};
  return std::filesystem::path(home) / withinHome / "polebank";
}

}  // namespace polebank::io
