#include "protocol/playback/score_files.h"

#include <tuple>
#include <utility>
#include <vector>

#include "engine/refusal.h"
#include "protocol/midi/midi_file.h"
#include "protocol/midi/scala.h"
#include "protocol/midi/song.h"
#include "protocol/playback/osc_score.h"
#include "protocol/pole/text_encoding.h"
#include "protocol/scsynth/synth_def_file.h"

namespace polebank::protocol {
namespace {

using Events = std::vector<Score::Event>;

bool hasExtension(std::string_view name, std::string_view extension) {
  return name.size() >= extension.size() &&
         equalIgnoringCase(name.substr(name.size() - extension.size()), extension);
}

/// A .pole file has always been free to have any name.
bool looksLikeText(std::string_view bytes) {
  return !bytes.empty() && bytes.find('\0') == std::string_view::npos;
}

Events readScala(const std::string& name, std::string_view text, const WarnAt& warn) {
  try {
    if (hasExtension(name, ".scl")) return {{0, midi::readScale(text, warn), 0, 1}};
    if (hasExtension(name, ".kbm")) return {{0, midi::readKeyboardMap(text, warn), 0, 1}};
    Events events;
    for (const Message& message : midi::readAbletonScale(text, warn)) {
      events.push_back({0, message, 0, 1});
    }
    return events;
  } catch (const Refusal& refusal) {
    throw ScoreError({fmt::format("{}:{}", name, refusal.what())});
  }
}

}  // namespace

void addOscScore(Score& score, const std::string& name, std::string_view bytes) {
  score.addFrom(name, Score::Kind::kBundles,
                [&](const std::string&, const WarnAt& warn) { return readOscScore(bytes, warn); });
}

bool isNameOfSynthDefs(std::string_view name) {
  return hasExtension(name, ".scsyndef");
}

void addSynthDefs(Score& score, const std::string& name, std::string bytes, Score::Kind kind) {
  score.addFrom(name, kind, [&](const std::string&, const WarnAt&) {
    std::ignore = scsynth::readSynthDefs(bytes);  // a damaged file is always news
    return Events{{0, {"/d_recv", {OtherArgument{'b', std::move(bytes)}}}, 0, 0}};
  });
}

void addFile(Score& score, const std::string& name, std::string bytes) {
  if (isNameOfSynthDefs(name) || bytes.starts_with("SCgf")) {
    addSynthDefs(score, name, std::move(bytes), Score::Kind::kSynthDefs);
  } else if (midi::looksLikeMidiFile(bytes) || hasExtension(name, ".mid") ||
             hasExtension(name, ".midi")) {
    score.addFrom(name, Score::Kind::kSong,
                  [&](const std::string&, const WarnAt&) { return midi::readSong(bytes); });
  } else if (looksLikeOscScore(bytes) || (hasExtension(name, ".osc") && !looksLikeText(bytes))) {
    addOscScore(score, name, bytes);
  } else if (hasExtension(name, ".scl") || hasExtension(name, ".ascl") ||
             hasExtension(name, ".kbm")) {
    score.addFrom(name, Score::Kind::kText, [&](const std::string& shownName, const WarnAt& warn) {
      return readScala(shownName, decodeText(std::move(bytes)), warn);
    });
  } else {
    score.add(name, std::move(bytes));
  }
}

}  // namespace polebank::protocol
