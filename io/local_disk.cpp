#include "io/local_disk.h"

#include <glob.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <span>
#include <system_error>
#include <utility>

#include "engine/refusal.h"
#include "io/files.h"
#include "io/sound_reader.h"
#include "io/sound_writer.h"

namespace polebank::io {
namespace {

bool isPlainFile(const std::filesystem::path& path) {
  std::error_code error;
  return is_regular_file(path, error);
}

template <class Work>
auto namingSound(const std::string& name, Work work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    throw Refusal("cannot read the sound file '{}': {}", shownPath(name), refusal.what());
  }
}

class FileSource final : public protocol::SoundSource {
 public:
  FileSource(const std::filesystem::path& path, std::string name)
      : name_(std::move(name)), reader_(path) {
    if (!reader_.frames()) throw Refusal("it does not say how long it is");
  }

  [[nodiscard]] protocol::SoundShape shape() const override {
    return {static_cast<std::int64_t>(reader_.frames().value_or(0)), reader_.channels(),
            reader_.rate()};
  }

  void seek(std::int64_t frame) override {
    namingSound(name_, [&] { reader_.seek(static_cast<std::size_t>(frame)); });
  }

  void read(std::span<float> interleaved) override {
    const std::size_t frames =
        namingSound(name_, [&] { return reader_.readAnyValues(interleaved); });
    std::ranges::fill(interleaved.subspan(frames * reader_.channels()), 0.0F);
  }

 private:
  std::string name_;
  SoundReader reader_;
};

}  // namespace

std::filesystem::path LocalDisk::pathOf(const std::string& name) const {
  checkFileName(name);
  if (reach_ != Reach::kAll) {
    throw Refusal("only the server's own machine may name the file '{}'", shownPath(name));
  }
  return withinRoot(name);
}

std::filesystem::path LocalDisk::withinRoot(const std::string& name) const {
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

std::filesystem::path LocalDisk::findSound(const std::string& name) const {
  if (reach_ == Reach::kSamples) return withinRoot(samples_.findWithin(name).path);
  std::filesystem::path path = pathOf(name);
  if (std::error_code error; exists(path, error)) return path;
  const std::optional<SampleFolders::Found> found = samples_.findInFolders(name);
  return found ? withinRoot(found->path) : path;
}

std::unique_ptr<protocol::SoundSource> LocalDisk::openSound(const std::string& name) const {
  const std::filesystem::path path = findSound(name);
  return namingSound(name, [&] { return std::make_unique<FileSource>(path, name); });
}

std::unique_ptr<protocol::SoundSink> LocalDisk::createSound(const protocol::NewSound& sound) const {
  if (reach_ != Reach::kAll) throw Refusal("only the server's own machine may write a file");
  return std::make_unique<SoundWriter>(pathOf(sound.name), sound);
}

}  // namespace polebank::io
