#include "protocol/playback/score_files.h"

#include <bitset>

#include "engine/refusal.h"
#include "protocol/midi/midi_file.h"
#include "protocol/midi/scala.h"
#include "protocol/pole/text_encoding.h"

namespace polebank::protocol {
namespace {

using Events = std::vector<Score::Event>;

bool hasExtension(std::string_view name, std::string_view extension) {
  return name.size() >= extension.size() &&
         equalIgnoringCase(name.substr(name.size() - extension.size()), extension);
}

Events readScala(const std::string& name, std::string_view text) {
  try {
    return {{0, hasExtension(name, ".scl") ? midi::readScale(text) : midi::readKeyboardMap(text), 0,
             1}};
  } catch (const Refusal& refusal) {
    throw ScoreError({fmt::format("{}:{}", name, refusal.what())});
  }
}

/// Whatever the song leaves held is let go at its end.
Events readSong(std::string_view bytes) {
  const midi::Song song = midi::readMidiFile(bytes);
  Events events;
  std::bitset<midi::kChannels> used;
  for (const auto& [seconds, event, offset] : song.entries) {
    events.push_back({seconds, event.toMessage(), 0, offset});
    used[event.channel()] = true;
  }
  for (int channel = 0; channel < midi::kChannels; ++channel) {
    if (!used[channel]) continue;
    for (const midi::Event release : midi::releasesFor(channel)) {
      events.push_back({song.seconds, release.toMessage(), 0, static_cast<int>(bytes.size())});
    }
  }
  return events;
}

}  // namespace

void addFile(Score& score, const std::string& name, std::string bytes) {
  if (midi::looksLikeMidiFile(bytes) || hasExtension(name, ".mid") || hasExtension(name, ".midi")) {
    score.addFrom(name, Score::Kind::kSong,
                  [&](const std::string&, const WarnAt&) { return readSong(bytes); });
  } else if (hasExtension(name, ".scl") || hasExtension(name, ".kbm")) {
    score.addFrom(name, Score::Kind::kText, [&](const std::string& shownName, const WarnAt&) {
      return readScala(shownName, decodeText(std::move(bytes)));
    });
  } else {
    score.addText(name, std::move(bytes));
  }
}

void Score::add(const std::string& name, std::string bytes) {
  addFile(*this, name, std::move(bytes));
}

}  // namespace polebank::protocol
