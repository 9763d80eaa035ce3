#include "protocol/midi/midi_file.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "engine/limits.h"
#include "protocol/midi/cursor.h"

namespace polebank::protocol::midi {
namespace {

constexpr std::uint8_t kMeta = 0xff;
constexpr std::uint8_t kEndOfTrack = 0x2f;
constexpr std::uint8_t kSetTempo = 0x51;
constexpr std::uint32_t kUsualMicrosecondsPerBeat = 500'000;

/// A channel or system exclusive message, a change of tempo, or with neither, a track's end.
struct TickedEvent {
  std::uint64_t tick;
  int offset;
  Event event = {};
  std::uint32_t microsecondsPerBeat = 0;
  std::vector<std::uint8_t> sysex = {};
};

[[noreturn]] void refuseAsTooLong(std::size_t offset) {
  Cursor::refuse(offset, fmt::format("the limit of {} events is reached", kMaxFileEvents));
}

class TrackReader {
 public:
  TrackReader(Cursor track, std::vector<TickedEvent>& events) : track_(track), events_(events) {}

  /// In format 2 a track is a song of its own, and begins where the last one ended.
  void followLastTrack(ChannelSet itsChannels) {
    tick_ = events_.back().tick;
    offset_ = track_.position();
    for (const Event release : releasesFor(itsChannels)) add(release);
    add({}, kUsualMicrosecondsPerBeat);
  }

  /// Returns whether the track said that it was over.
  bool read() {
    bool hasEnded = false;
    while (!hasEnded && track_.left() > 0) {
      tick_ += track_.variable("a delta time");
      offset_ = track_.position();
      const std::uint8_t first = track_.byte("an event");
      if (first == kMeta) {
        hasEnded = readMeta();
      } else if (first == kSysexStart || first == kSysexEnd) {
        readSysex(first == kSysexStart);
      } else if (first > kSysexStart) {
        track_.take(Event::dataBytes(first), "a system message");
      } else {
        readChannelMessage(first);
      }
    }
    add({});
    return hasEnded;
  }

  [[nodiscard]] ChannelSet channels() const { return channels_; }

 private:
  void add(Event event, std::uint32_t tempo = 0) {
    if (events_.size() == kMaxFileEvents) refuseAsTooLong(offset_);
    events_.push_back({tick_, static_cast<int>(offset_), event, tempo});
  }

  /// A packet that begins with F7 carries on an unfinished message, or else holds raw bytes, which
  /// may be a whole one.
  void readSysex(bool isStart) {
    std::string_view packet = track_.take(track_.variable("a length"), "a sysex message");
    if (packet.starts_with(static_cast<char>(kSysexStart))) {
      packet.remove_prefix(1);
      isStart = true;
    }
    if (isStart) {
      openSysex_ = events_.size();
      add({});
      events_.back().sysex = {kSysexStart};
    }
    if (!openSysex_) return;
    std::vector<std::uint8_t>& bytes = events_[*openSysex_].sysex;
    const std::string_view kept = packet.substr(0, kMaxSysexBytes - bytes.size());
    bytes.insert(bytes.end(), kept.begin(), kept.end());
    if (packet.ends_with(static_cast<char>(kSysexEnd))) openSysex_.reset();
  }

  bool readMeta() {
    const std::uint8_t type = track_.byte("a meta event");
    if (type == kEndOfTrack) return true;
    const std::uint32_t length = track_.variable("a length");
    const bool isTempo = type == kSetTempo && length >= 3;
    if (isTempo) add({}, track_.number(3, "a tempo"));
    track_.take(isTempo ? length - 3 : length, "a meta event");
    return false;
  }

  /// By the standard a meta event cancels the running status, but some sequencers carry on.
  void readChannelMessage(std::uint8_t first) {
    if (first < 0x80 && status_ == 0) {
      Cursor::refuse(offset_, "a data byte comes before any status byte");
    }
    std::array<std::uint8_t, 3> bytes{first >= 0x80 ? first : status_, first};
    status_ = bytes[0];
    for (std::size_t i = first >= 0x80 ? 1 : 2; i <= Event::dataBytes(status_); ++i) {
      bytes.at(i) = track_.byte("a message");
      if (bytes.at(i) >= 0x80) {
        Cursor::refuse(track_.position() - 1, "a status byte stands where data should");
      }
    }
    const Event event = Event::parse(bytes).value_or(Event{});
    channels_[event.channel()] = true;
    add(event);
  }

  Cursor track_;
  std::vector<TickedEvent>& events_;
  std::uint64_t tick_ = 0;
  std::size_t offset_ = 0;
  std::uint8_t status_ = 0;
  std::optional<std::size_t> openSysex_;  ///< the event of one that lacks its end so far
  ChannelSet channels_;
};

/// The file itself, or the data chunk of its RIFF wrapper.
Cursor unwrap(std::string_view bytes) {
  Cursor file(bytes, 0, bytes.size());
  if (!bytes.starts_with("RIFF")) return file;
  file.take(12, "the RIFF header");
  while (true) {
    const bool isData = file.take(4, "the search for RIFF's data chunk") == "data";
    const std::size_t size = __builtin_bswap32(file.number(4, "a chunk's length"));
    if (isData) return file.part(size);
    file.part(size + size % 2);
  }
}

/// Ticks count either beats, whose length the tempo sets, or frames of film.
struct Division {
  double ticksPerUnit;
  bool countsBeats;
};

Division readDivision(Cursor& header) {
  const std::size_t offset = header.position();
  const std::uint32_t word = header.number(2, "the header");
  const bool isSmpte = word >= 0x8000;
  const double framesPerSecond = 256.0 - (word >> 8U);
  const double ticks =
      isSmpte ? (framesPerSecond == 29 ? 30'000.0 / 1'001 : framesPerSecond) * (word & 0xffU)
              : word;
  if (ticks == 0) Cursor::refuse(offset, "the time division is 0");
  return {ticks, !isSmpte};
}

/// Each time is counted from the last change of tempo, so that no rounding builds up.
Song toSeconds(std::vector<TickedEvent> events, Division division) {
  Song song;
  double secondsPerUnit = division.countsBeats ? kUsualMicrosecondsPerBeat / 1e6 : 1;
  double originSeconds = 0;
  std::uint64_t originTick = 0;
  if (division.countsBeats) song.tempos.push_back({0, 60 / secondsPerUnit, 0});
  for (TickedEvent& each : events) {
    song.seconds = originSeconds + static_cast<double>(each.tick - originTick) * secondsPerUnit /
                                       division.ticksPerUnit;
    if (song.seconds > limits::kMaxSeconds) {
      Cursor::refuse(each.offset,
                     fmt::format("its time is past the limit of {} seconds", limits::kMaxSeconds));
    }
    if (each.event.status != 0) song.entries.push_back({song.seconds, each.event, each.offset});
    if (!each.sysex.empty()) {
      song.sysex.push_back({song.seconds, std::move(each.sysex), each.offset, song.entries.size()});
    }
    if (each.microsecondsPerBeat > 0 && division.countsBeats) {
      secondsPerUnit = each.microsecondsPerBeat * 1e-6;
      originSeconds = song.seconds;
      originTick = each.tick;
      if (song.tempos.back().seconds == song.seconds) song.tempos.pop_back();
      song.tempos.push_back({song.seconds, 60e6 / each.microsecondsPerBeat, each.offset});
    }
  }
  return song;
}

/// No text begins so: in UTF-8 the second byte would be a high one.
bool isBareSysex(std::string_view bytes) {
  return bytes.size() > 2 && bytes[0] == static_cast<char>(kSysexStart) &&
         static_cast<std::uint8_t>(bytes[1]) <= kTop7;
}

Song readBareSysex(std::string_view bytes) {
  Song song;
  for (std::size_t start = 0; start < bytes.size();) {
    if (song.sysex.size() == kMaxFileEvents) refuseAsTooLong(start);
    const std::size_t next = bytes.find(static_cast<char>(kSysexStart), start + 1);
    std::string_view message = bytes.substr(start, std::min(next - start, kMaxSysexBytes));
    const std::size_t end = message.find(static_cast<char>(kSysexEnd));
    if (end != std::string_view::npos) message = message.substr(0, end + 1);
    song.sysex.push_back({0, {message.begin(), message.end()}, static_cast<int>(start), 0});
    start = next;
  }
  return song;
}

}  // namespace

bool looksLikeMidiFile(std::string_view bytes) {
  return bytes.starts_with("MThd") || isBareSysex(bytes) ||
         (bytes.starts_with("RIFF") && bytes.size() >= 12 && bytes.substr(8, 4) == "RMID");
}

Song readMidiFile(std::string_view bytes) {
  if (isBareSysex(bytes)) return readBareSysex(bytes);
  Cursor file = unwrap(bytes);
  if (file.take(4, "the header") != "MThd") {
    Cursor::refuse(file.position() - 4, "a MIDI file begins with 'MThd'");
  }
  Cursor header = file.part(file.number(4, "the header"));
  const std::uint32_t format = header.number(2, "the header");
  if (format > 2) {
    Cursor::refuse(header.position() - 2,
                   fmt::format("there is no format {}, only 0, 1 and 2", format));
  }
  const std::uint32_t tracks = header.number(2, "the header");
  const Division division = readDivision(header);

  std::vector<TickedEvent> events;
  ChannelSet lastChannels;
  for (std::uint32_t track = 0; track < tracks;) {
    if (file.left() == 0) {
      Cursor::refuse(file.position(),
                     fmt::format("the file ends after {} of its {} tracks", track, tracks));
    }
    const bool isTrack = file.take(4, "a chunk's name") == "MTrk";
    const std::size_t length = file.number(4, "a chunk's length");
    const bool isCutShort = length > file.left();
    const Cursor chunk = file.part(length);
    if (!isTrack) continue;
    TrackReader reader(chunk, events);
    if (format == 2 && track > 0) reader.followLastTrack(lastChannels);
    if (!reader.read() && isCutShort) {
      Cursor::refuse(file.position(), "the file ends in the middle of a track");
    }
    lastChannels = reader.channels();
    ++track;
  }
  std::ranges::stable_sort(events, {}, &TickedEvent::tick);
  return toSeconds(std::move(events), division);
}

}  // namespace polebank::protocol::midi
