#pragma once

#include <alsa/asoundlib.h>

#include <optional>
#include <string>
#include <vector>

#include "server/audio/alsa_handle.h"

namespace polebank::server {

/// While it lives, ALSA's "default" in this process is the given PCM behind ALSA's converter, at
/// just that rate. Only one thread may open ALSA's PCMs meanwhile.
///
/// That is how RtAudio is made to open it. Given a card, RtAudio may open its neighbour, plays
/// noise in S24_LE, cannot play S24_3LE, and takes another rate without a word. Given this, it only
/// ever writes floats to "default".
class AlsaRedirect {
 public:
  /// RtAudio sees no default unless that has a mixer too, for which any card's will do.
  AlsaRedirect(const std::string& pcm, int rate, std::optional<int> mixerCard);
  AlsaRedirect(const AlsaRedirect&) = delete;
  AlsaRedirect& operator=(const AlsaRedirect&) = delete;
  ~AlsaRedirect();

 private:
  struct Swap {
    snd_config_t* original;  ///< null if there was none
    snd_config_t* standIn;
  };

  void replaceDefault(const char* kind, snd_config_t* definitions);

  alsa::Handle<snd_config_t, snd_config_unref> top_;
  std::vector<Swap> swaps_;
};

}  // namespace polebank::server
