#include "io/sound_place.h"

#include <fcntl.h>
#include <sndfile.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <initializer_list>
#include <string>
#include <string_view>
#include <system_error>

#include "engine/refusal.h"
#include "io/sound_handle.h"

namespace polebank::io {
namespace {

[[noreturn]] void refuseAsTheSystemDid() {
  throw Refusal("{}", std::generic_category().message(errno));
}

bool endsInAnyOf(const std::filesystem::path& path, std::initializer_list<std::string_view> list) {
  const std::string ending = path.extension();
  return std::ranges::any_of(list, [&](auto each) { return equalIgnoringCase(ending, each); });
}

bool hasRawName(const std::filesystem::path& path) {
  return endsInAnyOf(path, {".raw", ".pcm"});
}

/// Samples can spell any text, so they must not pass for a script or a program's settings.
void checkSoundsName(const std::filesystem::path& path, int format) {
  if ((format & SF_FORMAT_TYPEMASK) == SF_FORMAT_RAW) {
    if (!hasRawName(path)) throw Refusal("the name of a raw file must end in .raw or .pcm");
    return;
  }
  // sclang's own temporary files have no ending, and a date may look like one.
  const std::string ending = path.extension();
  const bool isPlain = ending.find_first_not_of(".0123456789-_") == std::string::npos &&
                       !path.filename().native().starts_with('.');
  if (isPlain ||
      endsInAnyOf(
          path,
          {".wav",  ".wave",      ".wavex", ".riff",  ".bwf", ".rf64", ".w64",  ".aif", ".aiff",
           ".aifc", ".caf",       ".flac",  ".ogg",   ".oga", ".mp3",  ".mpeg", ".au",  ".snd",
           ".sun",  ".next",      ".sf",    ".ircam", ".mat", ".mat4", ".mat5", ".paf", ".svx",
           ".iff",  ".nist",      ".sph",   ".voc",   ".pvf", ".xi",   ".htk",  ".sds", ".avr",
           ".amb",  ".wavetable", ".wt",    ".scpv",  ".tmp", ".dat",  ".data"})) {
    return;
  }
  throw Refusal("only sound files may be written, and that is not the name of one, such as x.wav");
}

bool holdsSound(const Descriptor& file, const std::filesystem::path& path, int newFormat) {
  if ((newFormat & SF_FORMAT_TYPEMASK) == SF_FORMAT_RAW) return true;  // only its name can tell
  SF_INFO info{};
  try {
    openToRead(file, info);
  } catch (const Refusal&) {
    return false;
  }
  // The library takes some other files for these.
  switch (info.format & SF_FORMAT_TYPEMASK) {
    case SF_FORMAT_MPEG: return endsInAnyOf(path, {".mp3", ".mpeg"});
    case SF_FORMAT_HTK: return endsInAnyOf(path, {".htk"});
    case SF_FORMAT_MAT4:
    case SF_FORMAT_MAT5: return false;
    default: return true;
  }
}

std::filesystem::path followLinks(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path whole = absolute(path, error);
  const bool isThere = exists(symlink_status(whole, error));
  std::filesystem::path real = canonical(isThere ? whole : whole.parent_path(), error);
  if (error) throw Refusal("{}", isThere ? "it is a link that leads nowhere" : error.message());
  return isThere ? real : real / whole.filename();
}

}  // namespace

SoundPlace::SoundPlace(const std::filesystem::path& path, int format)
    : path_(followLinks(path)), format_(format) {
  checkWhatIsThere();
  checkSoundsName(path_, format);
  static std::atomic<unsigned> parts = 0;
  while (file_.get() < 0) {
    part_ = path_.parent_path() / fmt::format(".polebank-{}-{}.part", getpid(), parts++);
    file_ = Descriptor(open(part_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file_.get() < 0 && errno != EEXIST) refuseAsTheSystemDid();
  }
  flock(file_.get(), LOCK_EX | LOCK_NB);
}

SoundPlace::~SoundPlace() {
  if (!part_.empty()) unlink(part_.c_str());
}

bool SoundPlace::isTaken() const {
  return !part_.empty() && access(path_.c_str(), F_OK) == 0;
}

void SoundPlace::checkWhatIsThere() const {
  struct stat status{};
  if (lstat(path_.c_str(), &status) != 0) {
    if (errno != ENOENT) refuseAsTheSystemDid();
    return;
  }
  // Merely opening a device can set it going.
  if (!S_ISREG(status.st_mode)) throw Refusal("what has that name is not a plain file");
  if ((status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 || access(path_.c_str(), W_OK) != 0) {
    throw Refusal("the file of that name is protected from writing");
  }
  const Descriptor old(open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC));
  if (old.get() < 0) refuseAsTheSystemDid();
  if (flock(old.get(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Refusal("the file of that name is still being written");
  }
  if (status.st_size > 0 && !holdsSound(old, path_, format_)) {
    throw Refusal("there is a file of that name, and it is no sound file");
  }
}

void SoundPlace::moveIn() {
  if (part_.empty()) return;
  checkWhatIsThere();
  if (struct stat old{}; stat(path_.c_str(), &old) == 0) {
    fchmod(file_.get(), old.st_mode & ACCESSPERMS);
    if (fsync(file_.get()) != 0) refuseAsTheSystemDid();  // or a power cut could take both
  }
  if (rename(part_.c_str(), path_.c_str()) != 0) refuseAsTheSystemDid();
  part_.clear();
}

}  // namespace polebank::io
