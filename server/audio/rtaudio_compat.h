// The differences between RtAudio 5.2 and 6. The older throws and numbers its devices from 0; the
// newer returns codes and hands out ids.
#pragma once

#include <RtAudio.h>

#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

namespace polebank::server::rtaudio {

/// RtAudio's errors begin with the name of its function, which tells a user nothing.
inline std::string reasonIn(const std::string& error) {
  const std::size_t colon = error.find(": ");
  return colon == std::string::npos ? error : error.substr(colon + 2);
}

#ifdef RTAUDIO_VERSION_MAJOR

inline constexpr const char* kAlsaDefault = "Default ALSA Device";

inline std::unique_ptr<RtAudio> create(RtAudio::Api api) {
  // Without a callback it prints its errors, even from the audio thread.
  return std::make_unique<RtAudio>(api, [](RtAudioErrorType, const std::string&) {});
}

inline std::vector<unsigned> deviceIds(RtAudio& audio) {
  return audio.getDeviceIds();
}

/// Makes a call into `audio`, and returns the error if there is one.
template <class Call>
std::optional<std::string> attempt(RtAudio& audio, Call call) {
  if (call() == RTAUDIO_NO_ERROR) return std::nullopt;
  return reasonIn(audio.getErrorText());
}

#else

inline constexpr const char* kAlsaDefault = "default";

inline std::unique_ptr<RtAudio> create(RtAudio::Api api) {
  return std::make_unique<RtAudio>(api);
}

inline std::vector<unsigned> deviceIds(RtAudio& audio) {
  std::vector<unsigned> ids(audio.getDeviceCount());
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

template <class Call>
std::optional<std::string> attempt(RtAudio& /*audio*/, Call call) {
  try {
    call();
    return std::nullopt;
  } catch (const RtAudioError& error) {
    return reasonIn(error.what());
  }
}

#endif

}  // namespace polebank::server::rtaudio
