#include "protocol/midi/song.h"

#include <algorithm>
#include <bitset>
#include <utility>

#include "protocol/midi/messages.h"
#include "protocol/midi/midi_file.h"
#include "protocol/native/tempo.h"

namespace polebank::protocol::midi {
namespace {

constexpr std::size_t kKeysOfAllChannels = std::size_t{kChannels} * kKeys;

std::size_t placeOfKey(Event event) {
  return event.channel() * kKeys + event.first;
}

/// Which note-ons have no note-off. Each would put all the later notes of its key one note-off
/// behind. Going backwards, it is one that finds none to spare.
std::vector<bool> findEndless(const std::vector<Song::Entry>& entries) {
  std::vector<bool> isEndless(entries.size());
  std::vector<int> spareOffs(kKeysOfAllChannels);
  for (std::size_t i = entries.size(); i-- > 0;) {
    const Event event = entries[i].event;
    if (event.isNoteOff()) ++spareOffs[placeOfKey(event)];
    if (!event.isNoteOn()) continue;
    int& spare = spareOffs[placeOfKey(event)];
    isEndless[i] = spare == 0;
    if (spare > 0) --spare;
  }
  return isEndless;
}

}  // namespace

std::vector<Score::Event> readSong(std::string_view bytes) {
  const Song song = readMidiFile(bytes);
  std::vector<Score::Event> events;
  const auto add = [&](double seconds, Message message, int offset) {
    events.push_back({seconds, std::move(message), 0, offset});
  };
  for (const auto [seconds, bpm, offset] : song.tempos) {
    add(seconds, {"/tempo", {std::clamp(bpm, native::kSlowestBpm, native::kFastestBpm)}}, offset);
    if (seconds == 0) add(0, {"/tempo", {"start"}}, offset);
  }
  auto sysex = song.sysex.begin();
  const auto addSysexBefore = [&](std::size_t entry) {
    for (; sysex != song.sysex.end() && sysex->nextEntry == entry; ++sysex) {
      add(sysex->seconds, sysexMessage(sysex->bytes), sysex->offset);
    }
  };

  const std::vector<bool> isEndless = findEndless(song.entries);
  std::bitset<kKeysOfAllChannels> hasEndless;
  ChannelSet used;
  for (std::size_t i = 0; i < song.entries.size(); ++i) {
    addSysexBefore(i);
    const auto [seconds, event, offset] = song.entries[i];
    if (event.isNoteOn()) {
      if (hasEndless[placeOfKey(event)]) {
        add(seconds, songMessage({event.status, event.first, 0}), offset);
      }
      hasEndless[placeOfKey(event)] = isEndless[i];
    }
    add(seconds, songMessage(event), offset);
    used[event.channel()] = true;
  }
  addSysexBefore(song.entries.size());
  for (const Event release : releasesFor(used)) {
    add(song.seconds, songMessage(release), static_cast<int>(bytes.size()));
  }
  std::ranges::stable_sort(events, {}, &Score::Event::seconds);
  return events;
}

}  // namespace polebank::protocol::midi
