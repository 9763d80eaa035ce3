#include "io/sound_reader.h"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "engine/limits.h"
#include "engine/refusal.h"

namespace polebank::io {
namespace {

std::uint64_t numberAfter(std::string_view text, std::string_view mark) {
  std::uint64_t number = 0;
  if (const std::size_t at = text.find(mark); at != std::string_view::npos) {
    std::from_chars(text.data() + at + mark.size(), text.data() + text.size(), number);
  }
  return number;
}

}  // namespace

SoundReader::SoundReader(const std::filesystem::path& path) {
  const auto check = [&](int result) {
    if (result != 0) throw Refusal("{}", std::generic_category().message(errno));
    if (!S_ISREG(status_.st_mode)) throw Refusal("it is not a plain file");
  };
  check(stat(path.c_str(), &status_));  // merely opening a device can set it going
  descriptor_ = Descriptor(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  check(descriptor_.get() < 0 ? -1 : fstat(descriptor_.get(), &status_));

  try {
    file_ = openToRead(descriptor_, info_);
  } catch (const Refusal& refusal) {
    throw Refusal("it is damaged, or no sound file ({})", refusal.what());
  }
  if (isCutShort()) throw Refusal("it is damaged: it ends before its header says it does");
}

std::optional<std::size_t> SoundReader::frames() const {
  if (info_.frames < 0 || info_.frames == SF_COUNT_MAX) return std::nullopt;
  return static_cast<std::size_t>(info_.frames);
}

/// The library makes the best of a WAV or AIFF file whose end is gone, and says so only in its log,
/// as "data : 96000 (should be 5000)".
bool SoundReader::isCutShort() const {
  constexpr std::uint64_t kUnknownSize = 0x7f00'0000;  // or more: what is written to a pipe
  std::array<char, 8'192> text{};
  sf_command(file_.get(), SFC_GET_LOG_INFO, text.data(), text.size() - 1);
  const std::string_view log = text.data();
  return std::ranges::any_of(std::array{"\ndata : ", "\n SSND : "}, [&](std::string_view mark) {
    std::string_view line = log.substr(std::min(log.find(mark), log.size()));
    line = line.substr(0, line.find('\n', 1));
    const std::uint64_t claimed = numberAfter(line, mark);
    return line.find("(should be ") != std::string_view::npos && claimed < kUnknownSize &&
           claimed > numberAfter(line, "(should be ") + 1;
  });
}

void SoundReader::seek(std::size_t frame) {
  if (frame == framesRead_) return;
  if (sf_seek(file_.get(), static_cast<sf_count_t>(frame), SEEK_SET) < 0) {
    throw Refusal("its frame {} cannot be found", frame);
  }
  framesRead_ = frame;
}

std::size_t SoundReader::readAnyValues(std::span<float> interleaved) {
  const sf_count_t wanted = std::ssize(interleaved) / channels();
  const sf_count_t count = sf_readf_float(file_.get(), interleaved.data(), wanted);
  framesRead_ += static_cast<std::size_t>(count);
  // An MP3 file's length may be only a guess.
  const bool isExact = (info_.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG;
  if (count < wanted && isExact && framesRead_ < frames().value_or(0)) {
    throw Refusal("it is damaged: only {} of its {} frames can be read", framesRead_, info_.frames);
  }
  return static_cast<std::size_t>(count);
}

std::size_t SoundReader::read(std::span<float> interleaved) {
  const std::size_t count = readAnyValues(interleaved);
  const auto isSane = [](float sample) { return std::abs(sample) <= limits::kMaxValue; };
  if (!std::ranges::all_of(interleaved.first(count * channels()), isSane)) {
    throw Refusal("it is damaged: it has samples that are huge or no numbers");
  }
  return count;
}

PcmAudio SoundReader::readAll(std::size_t mostSamples) {
  constexpr std::size_t kPieceFrames = 4'096;
  const auto width = static_cast<std::size_t>(channels());
  const auto checkLength = [&](std::size_t length) {
    if (length <= mostSamples / width) return;
    throw Refusal("it is longer than the limit of {} samples, which is {} seconds of it",
                  mostSamples, mostSamples / width / static_cast<std::size_t>(rate()));
  };
  checkLength(frames().value_or(0));
  PcmAudio audio{rate(), std::vector<std::vector<float>>(width)};
  std::vector<float> piece(kPieceFrames * width);
  for (std::size_t count = kPieceFrames; count == kPieceFrames;) {
    count = read(piece);
    checkLength(framesRead_);
    for (std::size_t channel = 0; channel < width; ++channel) {
      audio.channels[channel].resize(framesRead_);
      float* into = audio.channels[channel].data() + (framesRead_ - count);
      const float* from = &piece[channel];
      for (std::size_t i = 0; i < count; ++i) into[i] = from[i * width];
    }
  }
  if (audio.frames() == 0) throw Refusal("there is no sound in it");
  audio.loop = markedLoop(audio.frames());
  audio.cycleFrames = markedCycleFrames();
  return audio;
}

std::optional<PcmAudio::Loop> SoundReader::markedLoop(std::size_t frames) const {
  SF_INSTRUMENT instrument{};
  if (sf_command(file_.get(), SFC_GET_INSTRUMENT, &instrument, sizeof instrument) != SF_TRUE) {
    return std::nullopt;
  }
  const auto& marked = instrument.loops[0];
  const PcmAudio::Loop loop{marked.start, std::min<std::size_t>(marked.end, frames)};
  const bool isSound = instrument.loop_count > 0 && marked.mode != SF_LOOP_NONE;
  return isSound && loop.start + 1 < loop.end ? std::optional(loop) : std::nullopt;
}

/// Wavetable editors write it into a chunk that begins like "<!>2048".
std::optional<std::size_t> SoundReader::markedCycleFrames() const {
  SF_CHUNK_INFO chunk{.id = "clm ", .id_size = 4, .datalen = 0, .data = nullptr};
  const SF_CHUNK_ITERATOR* found = sf_get_chunk_iterator(file_.get(), &chunk);
  std::array<char, 16> text{};
  chunk.data = text.data();
  chunk.datalen = text.size() - 1;
  if (found == nullptr || sf_get_chunk_data(found, &chunk) != SF_ERR_NO_ERROR) return std::nullopt;
  const std::uint64_t length = numberAfter(text.data(), "<!>");
  return std::has_single_bit(length) ? std::optional<std::size_t>(length) : std::nullopt;
}

}  // namespace polebank::io
