#include "server/audio/wav_file.h"

#include <array>

#include "engine/refusal.h"

namespace polebank::server {
namespace {

[[noreturn]] void refuse(const std::string& name, const char* reason) {
  throw Refusal("cannot write {}: {}", printable(name, std::string::npos), reason);
}

/// libsndfile's number for it. Refuses a format that the kind of file cannot hold.
int fileFormatOf(const std::string& name, const Format& format, SampleType type) {
  constexpr std::array<int, 3> kSubtypes{SF_FORMAT_FLOAT, SF_FORMAT_PCM_24, SF_FORMAT_PCM_16};
  const std::string ending = std::filesystem::path(name).extension();
  const auto is = [&](const char* each) { return equalIgnoringCase(ending, each); };
  if (is(".flac")) {
    if (format.channels > 8) refuse(name, "FLAC holds at most 8 channels");
    return SF_FORMAT_FLAC | (type == SampleType::kPcm16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24);
  }
  if (is(".ogg") || is(".oga")) {
    if (format.rate > 192'000) refuse(name, "Ogg Vorbis holds at most 192000 Hz");
    return SF_FORMAT_OGG | SF_FORMAT_VORBIS;
  }
  return SF_FORMAT_WAV | kSubtypes.at(static_cast<std::size_t>(type));
}

}  // namespace

WavFile::WavFile(const std::filesystem::path& path, const std::string& shownAs,
                 const Format& format, SampleType type, Frame mostFrames)
    : WavFile(path, shownAs, format, fileFormatOf(shownAs, format, type), mostFrames) {}

WavFile::WavFile(const std::filesystem::path& path, std::string shownAs, const Format& format,
                 int fileFormat, Frame mostFrames)
    : name_(std::move(shownAs)), file_(nullptr, sf_close) {
  const int kind = fileFormat & SF_FORMAT_TYPEMASK;
  const int subtype = fileFormat & SF_FORMAT_SUBMASK;
  const Frame mostWavSamples = subtype == SF_FORMAT_DOUBLE ? 500'000'000 : 1'000'000'000;
  const bool mayBeHuge = kind == SF_FORMAT_WAV && mostFrames > mostWavSamples / format.channels;

  SF_INFO info{};
  info.samplerate = format.rate;
  info.channels = format.channels;
  info.format = mayBeHuge ? SF_FORMAT_RF64 | subtype : fileFormat;
  if (sf_format_check(&info) == 0) refuse(name_, "its format cannot hold so many channels");
  file_.reset(sf_open(path.c_str(), SFM_WRITE, &info));
  if (!file_) refuse(name_, sf_strerror(nullptr));
  if (kind == SF_FORMAT_OGG) {
    double quality = 0.7;  // about 220 kbit/s in stereo; the library's own 0.4 smears bright sounds
    sf_command(file_.get(), SFC_SET_VBR_ENCODING_QUALITY, &quality, sizeof quality);
  } else if (mayBeHuge) {
    sf_command(file_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  } else if (kind != SF_FORMAT_RF64) {
    // The peak chunk holds the date, and two renders of one score should be the same file.
    sf_command(file_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  }
}

void WavFile::write(std::span<const float> interleaved) {
  const auto count = static_cast<sf_count_t>(interleaved.size());
  if (sf_write_float(file_.get(), interleaved.data(), count) != count) {
    refuse(name_, sf_strerror(file_.get()));
  }
}

void WavFile::updateHeader() {
  SF_INFO info{};
  sf_command(file_.get(), SFC_GET_CURRENT_SF_INFO, &info, sizeof info);
  // To these the library would add a second header, in the middle of the sound.
  const int kind = info.format & SF_FORMAT_TYPEMASK;
  if (kind == SF_FORMAT_OGG || kind == SF_FORMAT_FLAC) return;
  sf_command(file_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
}

void WavFile::close() {
  SF_INFO info{};
  sf_command(file_.get(), SFC_GET_CURRENT_SF_INFO, &info, sizeof info);
  // It gets its header with its first frames, and may have none.
  if ((info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC && info.frames == 0) {
    sf_command(file_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
  }
  if (const int error = sf_close(file_.release()); error != 0) {
    refuse(name_, sf_error_number(error));
  }
}

}  // namespace polebank::server
