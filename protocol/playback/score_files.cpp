// Reads each kind of file that can be part of a score.
#include <algorithm>
#include <bitset>

#include "engine/refusal.h"
#include "protocol/midi/midi_file.h"
#include "protocol/midi/scala.h"
#include "protocol/pole/line.h"
#include "protocol/pole/saved_patch.h"
#include "protocol/pole/score.h"
#include "protocol/pole/text_encoding.h"

namespace polebank::protocol {
namespace {

using Events = std::vector<Score::Event>;

std::string printableName(const std::string& name) {
  return printable(name, std::string::npos);
}

[[noreturn]] void refuseFile(const std::string& name, std::string_view cause) {
  throw ScoreError({fmt::format("{}: {}", printableName(name), cause)});
}

bool hasExtension(std::string_view name, std::string_view extension) {
  return name.size() >= extension.size() &&
         equalIgnoringCase(name.substr(name.size() - extension.size()), extension);
}

/// Counted before any memory is spent on them, and so roughly: whatever could begin a word does.
void checkWordCount(std::string_view text) {
  std::size_t words = 0;
  bool isInWord = false;
  for (const char c : text) {
    const bool isPlain = static_cast<signed char>(c) > ' ' && c != '"' && c != '\'';
    const bool isSpace = static_cast<unsigned char>(c) <= ' ';
    words += !isSpace && !(isPlain && isInWord) ? 1 : 0;
    isInWord = isPlain;
  }
  if (words > kMaxFileWords) throw Refusal("longer than the limit of {} words", kMaxFileWords);
}

Events readPole(const std::string& name, std::string_view rest) {
  checkSavedPatch(printableName(name), rest);
  checkWordCount(rest);
  Events events;
  std::vector<std::string> mistakes;
  for (int line = 1; !rest.empty() && mistakes.size() < ScoreError::kMostMistakes; ++line) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), text.size() + 1));
    try {
      if (text.size() > kMaxLineBytes) {
        throw Refusal("the line is longer than the limit of {} bytes", kMaxLineBytes);
      }
      if (std::optional<PoleLine> parsed = parseLine(text)) {
        events.push_back({parsed->seconds, std::move(parsed->message), 0, line});
      }
    } catch (const Refusal& refusal) {
      mistakes.push_back(fmt::format("{}:{}: {}", printableName(name), line, refusal.what()));
    }
  }
  if (!mistakes.empty()) throw ScoreError(mistakes);
  return events;
}

Events readScala(const std::string& name, std::string_view text) {
  try {
    return {{0, hasExtension(name, ".scl") ? midi::readScale(text) : midi::readKeyboardMap(text), 0,
             1}};
  } catch (const Refusal& refusal) {
    throw ScoreError({fmt::format("{}:{}", printableName(name), refusal.what())});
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

void Score::add(const std::string& name, std::string bytes) {
  const bool isMidi =
      midi::looksLikeMidiFile(bytes) || hasExtension(name, ".mid") || hasExtension(name, ".midi");
  Score added;
  added.files_.push_back({printableName(name), isMidi});
  try {
    if (isMidi) {
      added.events_ = readSong(bytes);
    } else {
      const bool isScala = hasExtension(name, ".scl") || hasExtension(name, ".kbm");
      added.events_ = (isScala ? readScala : readPole)(name, decodeText(std::move(bytes)));
    }
  } catch (const Refusal& refusal) {
    refuseFile(name, refusal.what());
  }
  append(std::move(added));
}

}  // namespace polebank::protocol
