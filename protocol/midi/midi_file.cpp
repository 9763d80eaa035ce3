#include "protocol/midi/midi_file.h"

#include <algorithm>

#include "engine/limits.h"
#include "engine/refusal.h"

namespace polebank::protocol::midi {
namespace {

constexpr std::uint8_t kMeta = 0xff;
constexpr std::uint8_t kSysex = 0xf0;
constexpr std::uint8_t kSysexEscape = 0xf7;
constexpr std::uint8_t kEndOfTrack = 0x2f;
constexpr std::uint8_t kSetTempo = 0x51;

/// Reads forwards through part of the file.
class Cursor {
 public:
  Cursor(std::string_view file, std::size_t first, std::size_t end)
      : file_(file), position_(first), end_(end) {}

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::size_t left() const { return end_ - position_; }

  [[noreturn]] static void refuse(std::size_t offset, std::string_view cause) {
    throw Refusal("byte {}: {}", offset, cause);
  }

  std::string_view take(std::size_t count, std::string_view what) {
    if (count > left()) {
      refuse(end_, fmt::format("the {} ends in the middle of {}",
                               end_ == file_.size() ? "file" : "chunk", what));
    }
    position_ += count;
    return file_.substr(position_ - count, count);
  }

  std::uint32_t number(std::size_t bytes, std::string_view what) {
    std::uint32_t value = 0;
    for (const char each : take(bytes, what)) value = value << 8U | static_cast<std::uint8_t>(each);
    return value;
  }

  std::uint8_t byte(std::string_view what) { return static_cast<std::uint8_t>(number(1, what)); }

  /// Seven bits a byte, with the top bit set on all but the last.
  std::uint32_t variable(std::string_view what) {
    std::uint32_t value = 0;
    for (int i = 0; i < 4; ++i) {
      const std::uint8_t each = byte(what);
      value = value << 7U | (each & 0x7fU);
      if (each < 0x80) return value;
    }
    refuse(position_ - 4, fmt::format("{} is longer than four bytes", what));
  }

  /// The next `count` bytes, or as many as there are.
  Cursor part(std::size_t count) {
    const std::size_t first = position_;
    position_ += std::min(count, left());
    return {file_, first, position_};
  }

 private:
  std::string_view file_;
  std::size_t position_;
  std::size_t end_;
};

/// A channel message, a change of tempo, or with neither, a track's end.
struct TickedEvent {
  std::uint64_t tick;
  int offset;
  Event event = {};
  std::uint32_t microsecondsPerBeat = 0;
};

class TrackReader {
 public:
  TrackReader(Cursor track, std::vector<TickedEvent>& events) : track_(track), events_(events) {}

  /// Returns whether the track said that it was over.
  bool read() {
    bool hasEnded = false;
    while (!hasEnded && track_.left() > 0) {
      tick_ += track_.variable("a delta time");
      offset_ = track_.position();
      const std::uint8_t first = track_.byte("an event");
      if (first == kMeta) {
        hasEnded = readMeta();
      } else if (first == kSysex || first == kSysexEscape) {
        track_.take(track_.variable("a length"), "a sysex message");
      } else if (first > kSysex) {
        track_.take(Event::dataBytes(first), "a system message");
      } else {
        readChannelMessage(first);
      }
    }
    add({});
    return hasEnded;
  }

 private:
  void add(Event event, std::uint32_t tempo = 0) {
    if (events_.size() == kMaxFileEvents) {
      Cursor::refuse(offset_, fmt::format("the limit of {} events is reached", kMaxFileEvents));
    }
    events_.push_back({tick_, static_cast<int>(offset_), event, tempo});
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
    add(Event::parse(bytes).value_or(Event{}));
  }

  Cursor track_;
  std::vector<TickedEvent>& events_;
  std::uint64_t tick_ = 0;
  std::size_t offset_ = 0;
  std::uint8_t status_ = 0;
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
Song toSeconds(const std::vector<TickedEvent>& events, Division division) {
  Song song;
  double secondsPerUnit = division.countsBeats ? 0.5 : 1;
  double originSeconds = 0;
  std::uint64_t originTick = 0;
  for (const TickedEvent& each : events) {
    song.seconds = originSeconds + static_cast<double>(each.tick - originTick) * secondsPerUnit /
                                       division.ticksPerUnit;
    if (song.seconds > limits::kMaxSeconds) {
      Cursor::refuse(each.offset,
                     fmt::format("its time is past the limit of {} seconds", limits::kMaxSeconds));
    }
    if (each.event.status != 0) song.entries.push_back({song.seconds, each.event, each.offset});
    if (each.microsecondsPerBeat > 0 && division.countsBeats) {
      secondsPerUnit = each.microsecondsPerBeat * 1e-6;
      originSeconds = song.seconds;
      originTick = each.tick;
    }
  }
  return song;
}

}  // namespace

bool looksLikeMidiFile(std::string_view bytes) {
  return bytes.starts_with("MThd") ||
         (bytes.starts_with("RIFF") && bytes.size() >= 12 && bytes.substr(8, 4) == "RMID");
}

Song readMidiFile(std::string_view bytes) {
  Cursor file = unwrap(bytes);
  if (file.take(4, "the header") != "MThd") {
    Cursor::refuse(file.position() - 4, "a MIDI file begins with 'MThd'");
  }
  Cursor header = file.part(file.number(4, "the header"));
  if (const std::uint32_t format = header.number(2, "the header"); format > 1) {
    Cursor::refuse(header.position() - 2,
                   fmt::format("format {} is not supported; save it as format 0 or 1", format));
  }
  const std::uint32_t tracks = header.number(2, "the header");
  const Division division = readDivision(header);

  std::vector<TickedEvent> events;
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
    if (!TrackReader(chunk, events).read() && isCutShort) {
      Cursor::refuse(file.position(), "the file ends in the middle of a track");
    }
    ++track;
  }
  std::ranges::stable_sort(events, {}, &TickedEvent::tick);
  return toSeconds(events, division);
}

}  // namespace polebank::protocol::midi
