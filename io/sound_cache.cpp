#include "io/sound_cache.h"

#include <algorithm>
#include <cstdint>
#include <exception>
#include <mutex>
#include <ranges>
#include <set>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/dsp/sample_design.h"
#include "engine/refusal.h"
#include "io/sound_reader.h"

namespace polebank::io {
namespace {

/// Giving back a gigabyte takes longer than the control thread may stall, and that is most often
/// the last to hold a sound.
void deleteInBackground(const SoundFile* file) {
  constexpr std::size_t kQuickBytes = std::size_t{16} << 20U;
  std::unique_ptr<const SoundFile> owned(file);
  if (owned->bytes() <= kQuickBytes) return;
  try {
    std::thread([doomed = std::move(owned)] {}).detach();
  } catch (const std::exception&) {
    return;  // then it has been deleted here
  }
}

class SoundCache {
 public:
  /// One state of one file, made ready for one use.
  using Version = std::tuple<dev_t, ino_t, off_t, std::int64_t, std::int64_t, FileUse>;

  static SoundCache& ofProgram() {
    static SoundCache cache;
    return cache;
  }

  /// The newest that `matches`, or null.
  template <class Predicate>
  std::shared_ptr<const SoundFile> find(Predicate matches) {
    const std::scoped_lock lock(mutex_);
    for (const Entry& entry : std::views::reverse(entries_)) {
      if (!matches(entry.version, entry.name)) continue;
      if (auto file = entry.file.lock()) return file;
    }
    return nullptr;
  }

  std::shared_ptr<const SoundFile> add(const Version& version, SoundFile file) {
    std::shared_ptr<const SoundFile> shared(new SoundFile(std::move(file)), deleteInBackground);
    const std::scoped_lock lock(mutex_);
    std::erase_if(entries_, [](const Entry& entry) { return entry.file.expired(); });
    entries_.push_back({version, shared->name, shared->bytes(), shared});
    return shared;
  }

  void checkRoomFor(std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    std::set<Version> counted;
    std::size_t total = bytes;
    for (const Entry& entry : entries_) {
      if (!entry.file.expired() && counted.insert(entry.version).second) total += entry.bytes;
    }
    if (total > kMaxSoundBytes) {
      throw Refusal("another {} MiB would pass the limit of {} MiB for sound files",
                    (bytes >> 20U) + 1, kMaxSoundBytes >> 20U);
    }
  }

 private:
  struct Entry {
    Version version;
    std::string name;
    std::size_t bytes;
    std::weak_ptr<const SoundFile> file;
  };

  std::mutex mutex_;
  std::vector<Entry> entries_;
};

}  // namespace

std::shared_ptr<const SoundFile> loadSound(const std::filesystem::path& path,
                                           const std::string& name, FileUse use) {
  SoundCache& cache = SoundCache::ofProgram();
  SoundReader reader(path);
  const struct stat& status = reader.status();
  const SoundCache::Version version{status.st_dev,         status.st_ino,          status.st_size,
                                    status.st_ctim.tv_sec, status.st_ctim.tv_nsec, use};
  if (auto same = cache.find([&](const auto& each, const std::string& eachName) {
        return each == version && eachName == name;
      })) {
    return same;
  }

  SoundFile file;
  if (const auto twin =
          cache.find([&](const auto& each, const auto&) { return each == version; })) {
    file = *twin;
  } else {
    const std::size_t frames = reader.frames().value_or(0);
    if (use != FileUse::kCycles && frames <= kMaxSoundSamples / reader.channels()) {
      cache.checkRoomFor(SampleDesign::bytesFor(frames * std::min(reader.channels(), 2)));
    }
    file = SoundFile::prepare(reader.readAll(kMaxSoundSamples), use);
    cache.checkRoomFor(file.bytes());
  }
  file.name = name;
  file.path = path;
  return cache.add(version, std::move(file));
}

std::shared_ptr<const SoundFile> recallSound(const protocol::NamedFile& file) {
  auto found = SoundCache::ofProgram().find([&](const auto& version, const std::string& name) {
    return name == file.name && std::get<FileUse>(version) == file.use;
  });
  return found ? std::move(found) : protocol::standInFor(file);
}

}  // namespace polebank::io
