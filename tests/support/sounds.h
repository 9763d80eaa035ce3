// Sounds for the units that play files, with no disk.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numbers>
#include <string>
#include <utility>

#include "protocol/native/named_file.h"
#include "tests/support/studio.h"

namespace polebank::test {

inline Samples sineWave(double hertz, int rate, std::size_t frames, double size = 0.5) {
  Samples wave(frames);
  for (std::size_t i = 0; i < frames; ++i) {
    wave[i] = static_cast<float>(
        size * std::sin(2 * std::numbers::pi * hertz * static_cast<double>(i) / rate));
  }
  return wave;
}

/// Like `Studio::send`, where every file that the lines name holds `audio`.
inline void sendWithFile(Studio& studio, const std::string& lines, const PcmAudio& audio) {
  protocol::Score score;
  score.add("test", lines);
  protocol::supplyFiles(score, [&](const protocol::NamedFile& named) {
    SoundFile file = SoundFile::prepare(audio, named.use);
    file.name = named.name;
    return std::make_shared<const SoundFile>(std::move(file));
  });
  for (const protocol::Score::Event& event : score.events()) {
    Engine& engine = studio.engine();
    engine.controller().seek(std::max(engine.nextFrame(), engine.format().frames(event.seconds)));
    studio.router().carryOut(event.message);
  }
}

/// What "/new /main/x `node`" gives when its file holds `audio`, after the lines of `more`.
inline Samples probeFile(const std::string& node, const PcmAudio& audio, Frame frames,
                         const Format& format = {}, const std::string& more = "", int block = 512) {
  Studio studio(format);
  sendWithFile(
      studio,
      fmt::format("/new /main/x {} file f\n/connect /main/x /main/out/left\n{}", node, more),
      audio);
  return studio.play(frames, block).left();
}

}  // namespace polebank::test
