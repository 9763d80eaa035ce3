#include "io/sound_writer.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>
#include <utility>
#include <vector>

#include "engine/refusal.h"
#include "io/files.h"
#include "io/sound_formats.h"
#include "io/sound_handle.h"
#include "io/sound_place.h"

namespace polebank::io {
namespace {

std::int64_t mostBytesIn(int format) {
  constexpr std::int64_t kMargin = 1 << 28;  // more than comes between two flushes
  switch (format & SF_FORMAT_TYPEMASK) {
    case SF_FORMAT_WAV:
    case SF_FORMAT_WAVEX: return UINT32_MAX - kMargin;
    case SF_FORMAT_AIFF: return INT32_MAX - kMargin;
    default: return INT64_MAX;
  }
}

}  // namespace

/// One file. The library overlooks some writes that fail, so they all pass through here.
class SoundWriter::Part {
 public:
  Part(const std::filesystem::path& path, int format, int channels, int rate)
      : place_(path, format), format_(format), channels_(channels) {
    const SF_VIRTUAL_IO access{
        [](void* part) { return static_cast<Part*>(part)->bytes(); },
        [](sf_count_t offset, int whence, void* part) -> sf_count_t {
          return lseek(static_cast<Part*>(part)->descriptor(), offset, whence);
        },
        [](void* into, sf_count_t count, void* part) -> sf_count_t {
          return ::read(static_cast<Part*>(part)->descriptor(), into, count);
        },
        [](const void* from, sf_count_t count, void* part) {
          return static_cast<Part*>(part)->put(static_cast<const char*>(from), count);
        },
        [](void* part) -> sf_count_t {
          return lseek(static_cast<Part*>(part)->descriptor(), 0, SEEK_CUR);
        }};
    try {
      file_ = openToWrite(access, this, {0, rate, channels, format, 0, 0});
    } catch (const Refusal&) {
      check();
      throw Refusal("its format cannot hold {} channels at {} Hz", channels, rate);
    }
    sf_command(file_.get(), SFC_SET_CLIPPING, nullptr, SF_TRUE);
    check();
  }

  [[nodiscard]] sf_count_t bytes() const {
    struct stat status{};
    return fstat(descriptor(), &status) == 0 ? status.st_size : -1;
  }

  void write(std::span<const float> samples) {
    const int encoding = format_ & SF_FORMAT_SUBMASK;
    const std::size_t most = std::size_t{4'096} * channels_;
    for (; !samples.empty(); samples = samples.subspan(piece_.size())) {
      piece_.assign(samples.begin(), samples.begin() + std::min(most, samples.size()));
      if (encoding != SF_FORMAT_FLOAT && encoding != SF_FORMAT_DOUBLE) {
        // Not all the library's encoders clip.
        for (float& x : piece_) x = std::isnan(x) ? 0 : std::clamp(x, -1.0F, 1.0F);
      }
      const sf_count_t written = sf_write_float(file_.get(), piece_.data(), std::ssize(piece_));
      check();
      if (written != std::ssize(piece_)) throw Refusal("{}", sf_strerror(file_.get()));
      hasSound_ = true;
    }
  }

  /// An older file gives way only to some sound.
  void flush() {
    // To these the library would add a second header, in the middle of the sound.
    const int kind = format_ & SF_FORMAT_TYPEMASK;
    if (kind != SF_FORMAT_OGG && kind != SF_FORMAT_FLAC && kind != SF_FORMAT_MPEG) updateHeader();
    check();
    if (hasSound_ || !place_.isTaken()) place_.moveIn();
  }

  void close() {
    // It gets its header with its first frames, and may have none.
    if ((format_ & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC && !hasSound_) updateHeader();
    file_.reset();
    check();
    place_.moveIn();
  }

  [[nodiscard]] bool hasSound() const { return hasSound_; }

 private:
  [[nodiscard]] int descriptor() const { return place_.file().get(); }

  void updateHeader() { sf_command(file_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0); }

  sf_count_t put(const char* bytes, sf_count_t count) {
    sf_count_t done = 0;
    while (done < count) {
      const ssize_t more = ::write(descriptor(), bytes + done, count - done);
      if (more < 0 && errno == EINTR) continue;
      if (more <= 0) {
        if (error_ == 0) error_ = more < 0 ? errno : ENOSPC;
        break;
      }
      done += more;
    }
    return done;
  }

  void check() const {
    if (error_ != 0) throw Refusal("{}", std::generic_category().message(error_));
  }

  SoundPlace place_;
  int format_;
  int channels_;
  int error_ = 0;
  bool hasSound_ = false;
  std::vector<float> piece_;
  SoundHandle file_{nullptr, sf_close};
};

template <class Work>
void SoundWriter::namingFile(Work work) {
  try {
    work();
  } catch (const Refusal& refusal) {
    throw Refusal("cannot write '{}': {}", shownPath(path_), refusal.what());
  }
}

SoundWriter::SoundWriter(std::filesystem::path path, const protocol::NewSound& sound,
                         std::optional<std::int64_t> mostBytes)
    : firstPath_(std::move(path)),
      path_(firstPath_),
      sound_(sound),
      format_(soundFormatOf(sound.header, sound.sample)),
      mostBytes_(mostBytes.value_or(mostBytesIn(format_))) {
  namingFile([&] { part_ = std::make_unique<Part>(path_, format_, sound.channels, sound.rate); });
}

SoundWriter::~SoundWriter() = default;

void SoundWriter::write(std::span<const float> interleaved) {
  namingFile([&] {
    if (part_->hasSound() && part_->bytes() > mostBytes_) {
      std::exchange(part_, nullptr)->close();
      std::error_code error;
      for (int number = 2; exists(symlink_status(path_, error)); ++number) {
        path_.replace_filename(fmt::format("{}-{}{}", firstPath_.stem().native(), number,
                                           firstPath_.extension().native()));
      }
      part_ = std::make_unique<Part>(path_, format_, sound_.channels, sound_.rate);
    }
    part_->write(interleaved);
  });
}

void SoundWriter::flush() {
  namingFile([&] { part_->flush(); });
}

void SoundWriter::close() {
  if (part_) namingFile([&] { std::exchange(part_, nullptr)->close(); });
}

}  // namespace polebank::io
