#include "io/sound_formats.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sndfile.h>

#include <array>
#include <span>
#include <vector>

#include "engine/refusal.h"

namespace polebank::io {
namespace {

struct NamedFormat {
  std::string_view name;
  int number;
};

constexpr auto kHeaderFormats = std::to_array<NamedFormat>(
    {{"AIFF", SF_FORMAT_AIFF},   {"AIFC", SF_FORMAT_AIFF}, {"WAV", SF_FORMAT_WAV},
     {"WAVE", SF_FORMAT_WAV},    {"RIFF", SF_FORMAT_WAV},  {"WAVEX", SF_FORMAT_WAVEX},
     {"RF64", SF_FORMAT_RF64},   {"W64", SF_FORMAT_W64},   {"CAF", SF_FORMAT_CAF},
     {"FLAC", SF_FORMAT_FLAC},   {"OGG", SF_FORMAT_OGG},   {"MPEG", SF_FORMAT_MPEG},
     {"Sun", SF_FORMAT_AU},      {"NeXT", SF_FORMAT_AU},   {"SD2", SF_FORMAT_SD2},
     {"IRCAM", SF_FORMAT_IRCAM}, {"raw", SF_FORMAT_RAW},   {"MAT4", SF_FORMAT_MAT4},
     {"MAT5", SF_FORMAT_MAT5},   {"PAF", SF_FORMAT_PAF},   {"SVX", SF_FORMAT_SVX},
     {"NIST", SF_FORMAT_NIST},   {"VOC", SF_FORMAT_VOC},   {"PVF", SF_FORMAT_PVF},
     {"XI", SF_FORMAT_XI},       {"HTK", SF_FORMAT_HTK},   {"SDS", SF_FORMAT_SDS},
     {"AVR", SF_FORMAT_AVR}});

constexpr auto kSampleFormats = std::to_array<NamedFormat>({{"int8", SF_FORMAT_PCM_S8},
                                                            {"uint8", SF_FORMAT_PCM_U8},
                                                            {"int16", SF_FORMAT_PCM_16},
                                                            {"int24", SF_FORMAT_PCM_24},
                                                            {"int32", SF_FORMAT_PCM_32},
                                                            {"float", SF_FORMAT_FLOAT},
                                                            {"double", SF_FORMAT_DOUBLE},
                                                            {"mulaw", SF_FORMAT_ULAW},
                                                            {"ulaw", SF_FORMAT_ULAW},
                                                            {"alaw", SF_FORMAT_ALAW},
                                                            {"vorbis", SF_FORMAT_VORBIS},
                                                            {"mp3", SF_FORMAT_MPEG_LAYER_III}});

int numberOf(std::string_view what, std::string_view name, std::span<const NamedFormat> formats) {
  std::vector<std::string_view> names;
  for (const NamedFormat& format : formats) {
    if (equalIgnoringCase(format.name, name)) return format.number;
    names.push_back(format.name);
  }
  throw Refusal("there is no {} format {}; there are {}", what, quote(name),
                fmt::join(names, ", "));
}

bool isWritable(int format) {
  SF_INFO info{};
  info.samplerate = 48'000;
  info.channels = 1;
  info.format = format;
  return sf_format_check(&info) != 0;
}

}  // namespace

int soundFormatOf(std::string_view header, std::string_view sample) {
  const int kind = numberOf("header", header, kHeaderFormats);
  const int encoding = numberOf("sample", sample, kSampleFormats);
  if (isWritable(kind | encoding)) return kind | encoding;
  // WAV's 8 bits have no sign.
  if (encoding == SF_FORMAT_PCM_S8 && isWritable(kind | SF_FORMAT_PCM_U8)) {
    return kind | SF_FORMAT_PCM_U8;
  }
  throw Refusal("a file of the format {} cannot hold samples of the format {}", quote(header),
                quote(sample));
}

}  // namespace polebank::io
