// What ALSA has. RtAudio's own list will not do: it leaves out a busy card and one that has only
// S24_3LE, takes its rates from the capture side, and numbers the cards in two different ways.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "server/audio/outputs.h"

namespace polebank::server {

/// Or ALSA would print its complaints each time that we look for a card that is not there.
void silenceAlsa();

enum class Direction : std::uint8_t { kOut, kIn };

/// The outputs of all cards, or their inputs, by name alone, since it opens none of them.
std::vector<OutputInfo> findAlsaCards(Direction direction = Direction::kOut);

/// Opens the PCM for a moment, to fill in what `output` can do, or else its trouble. Its rates are
/// those that it has with the request's channels. Returns ALSA's error, or 0.
int probeAlsaPcm(const std::string& pcm, const DeviceRequest& request, OutputInfo& output);

/// What ALSA's configuration makes of the name "default".
struct AlsaDefault {
  /// Set if it is ALSA's own, which is a mixer in front of that output.
  std::string card;
  bool isSoundServer = false;
};

AlsaDefault readAlsaDefault();

/// Whether the configuration has a PCM of that name.
bool isAlsaPcm(const std::string& name);

}  // namespace polebank::server
