#include "protocol/midi/sysex.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

namespace polebank::protocol::midi::sysex {
namespace {

using Bytes = std::span<const std::uint8_t>;

enum Maker : std::uint8_t { kRoland = 0x41, kYamaha = 0x43, kNonRealTime = 0x7e, kRealTime = 0x7f };

Ignored wrongLength() {
  return {"a tuning message of the wrong length"};
}

double centsFromCentre(int value) {
  return (value - kCentre7) / 100.0;
}

/// Twelve offsets of one byte, in cents, or of two, over a semitone either way.
std::map<int, double> readOctave(Bytes data) {
  std::map<int, double> offsets;
  for (int i = 0; i < kPitchClasses; ++i) {
    offsets[i] = data.size() == kPitchClasses ? centsFromCentre(data[i])
                                              : fineSemitones(join7(data[2 * i], data[2 * i + 1]));
  }
  return offsets;
}

/// A semitone and 14 bits of fraction. All bits set means no change.
void readPitch(KeyTuning& tuning, int key, Bytes data) {
  const int fraction = join7(data[1], data[2]);
  if (data[0] != kTop7 || fraction != kTop14) tuning.pitches[key] = data[0] + fraction / 16'384.0;
}

enum TuningForm : std::uint8_t {
  kDump = 1,
  kSingleNotes = 2,
  kDumpToBank = 4,
  kOctaveDump = 5,
  kFineOctaveDump = 6,
  kSingleNotesToBank = 7,
  kOctave = 8,
  kFineOctave = 9,
};

Request readSingleNotes(KeyTuning tuning, Bytes data) {
  if (data.empty() || data.size() != 1 + 4U * data[0]) return wrongLength();
  for (data = data.subspan(1); !data.empty(); data = data.subspan(4)) {
    readPitch(tuning, data[0], data.subspan(1));
  }
  return tuning;
}

/// A name, the table and a checksum. Senders differ on what that sums, so it is not looked at.
Request readDump(int program, int form, Bytes data) {
  constexpr std::size_t kNameBytes = 16;
  const bool isOctave = form == kOctaveDump || form == kFineOctaveDump;
  const std::size_t size = isOctave ? kPitchClasses * (form - kOctaveDump + 1) : 3 * kKeys;
  if (data.size() != kNameBytes + size + 1 && data.size() != kNameBytes + size) {
    return wrongLength();
  }
  data = data.subspan(kNameBytes, size);
  KeyTuning tuning{program, {}, false};
  const std::map<int, double> offsets = isOctave ? readOctave(data) : std::map<int, double>{};
  for (int key = 0; key < kKeys; ++key) {
    if (isOctave) {
      tuning.pitches[key] = key + offsets.at(key % kPitchClasses);
    } else {
      readPitch(tuning, key, data.subspan(3 * key));
    }
  }
  return tuning;
}

Request readTuning(int form, Bytes data, bool isRealTime) {
  if (form == kOctave || form == kFineOctave) {
    if (std::ssize(data) != 3 + kPitchClasses * (form - kOctave + 1)) return wrongLength();
    const ChannelSet channels(join7(join7(data[0], data[1]), data[2]));
    return OctaveTuning{channels, readOctave(data.subspan(3)), isRealTime};
  }
  const bool hasBank = form >= kDumpToBank && form <= kSingleNotesToBank;
  if (!hasBank && form != kDump && form != kSingleNotes) return Ignored{"a request for a tuning"};
  if (data.size() < 2) return wrongLength();
  const int program = hasBank ? join7(data[0], data[1]) : data[0];
  data = data.subspan(hasBank ? 2 : 1);
  return form == kSingleNotes || form == kSingleNotesToBank
             ? readSingleNotes({program, {}, isRealTime}, data)
             : readDump(program, form, data);
}

/// `data` begins with the two numbers that say what it is.
Request readUniversal(Bytes data, bool isRealTime) {
  constexpr int kDeviceControl = 4;
  constexpr int kTuning = 8;
  constexpr int kGeneralMidi = 9;
  if (data[0] == kTuning) return readTuning(data[1], data.subspan(2), isRealTime);
  if (!isRealTime && data[0] == kGeneralMidi && (data[1] == 1 || data[1] == 3)) {
    return Reset{data[1] == 1 ? Standard::kGm : Standard::kGm2};
  }
  if (isRealTime && data[0] == kDeviceControl && data.size() == 4) {
    const int value = join7(data[3], data[2]);
    // Many senders leave the low byte at 0, and mean full volume by 127.
    if (data[1] == 1) return MasterVolume{std::min(value / (kTop7 * 128.0), 1.0)};
    if (data[1] == 3) return MasterTuning{fineSemitones(value), false};
    if (data[1] == 4) return MasterTuning{static_cast<double>(data[3] - kCentre7), true};
  }
  return Ignored{"a universal message other than a reset, the master volume or a tuning"};
}

/// GS and XG both write to a table of parameters. They differ in where these are, each address
/// being three bytes.
struct ParameterMap {
  Standard standard;
  const char* name;
  std::array<int, 2> resets;
  int masterTuning;
  int masterVolume;
  int transposition;
  int firstPart;  ///< the others follow at 0x100 apart
  int drumsInPart;
  int octaveInPart;
};

constexpr ParameterMap kGsMap{.standard = Standard::kGs,
                              .name = "Roland GS",
                              .resets = {0x40007f, 0x00007f},
                              .masterTuning = 0x400000,
                              .masterVolume = 0x400004,
                              .transposition = 0x400005,
                              .firstPart = 0x401000,
                              .drumsInPart = 0x15,
                              .octaveInPart = 0x40};

constexpr ParameterMap kXgMap{.standard = Standard::kXg,
                              .name = "Yamaha XG",
                              .resets = {0x00007e, 0x00007f},
                              .masterTuning = 0x000000,
                              .masterVolume = 0x000004,
                              .transposition = 0x000006,
                              .firstPart = 0x080000,
                              .drumsInPart = 0x07,
                              .octaveInPart = 0x41};

std::optional<Request> readPartParameter(const ParameterMap& map, int part, int place, int value) {
  // GS counts the drums as its part 0, ahead of channels 1 to 9.
  int channel = part;
  if (map.standard == Standard::kGs && part <= kDrumChannel) {
    channel = part == 0 ? kDrumChannel : part - 1;
  }
  if (place == map.drumsInPart) return DrumPart{channel, value != 0};
  const int pitchClass = place - map.octaveInPart;
  if (pitchClass < 0 || pitchClass >= kPitchClasses) return std::nullopt;
  return OctaveTuning{ChannelSet().set(channel), {{pitchClass, centsFromCentre(value)}}, false};
}

/// Takes one parameter's bytes off the front of `data`.
std::optional<Request> takeParameter(const ParameterMap& map, int address, Bytes& data) {
  if (address == map.masterTuning && data.size() >= 4) {
    int tenthsOfCents = 0;
    for (const int nibble : data.first(4)) tenthsOfCents = tenthsOfCents * 16 + nibble % 16;
    data = data.subspan(4);
    return MasterTuning{(std::min(tenthsOfCents, 0x7ff) - 0x400) / 1'000.0, false};
  }
  const int value = data[0];
  data = data.subspan(1);
  if (std::ranges::count(map.resets, address) > 0) return Reset{map.standard};
  if (address == map.masterVolume) return MasterVolume{static_cast<double>(value) / kTop7};
  if (address == map.transposition) {
    return MasterTuning{std::clamp<double>(value - kCentre7, -24, 24), true};
  }
  const int inParts = address - map.firstPart;
  if (inParts < 0 || inParts >= kChannels * 0x100) return std::nullopt;
  return readPartParameter(map, inParts / 0x100, inParts % 0x100, value);
}

/// An address, and values for it and those that follow.
std::vector<Request> readParameters(const ParameterMap& map, Bytes data) {
  const int page = data[0] * 0x10000 + data[1] * 0x100;
  const int end = data[2] + static_cast<int>(data.size()) - 3;
  std::vector<Request> requests;
  bool hasUnknown = false;
  for (data = data.subspan(3); !data.empty();) {
    const int place = end - static_cast<int>(data.size());
    const std::optional<Request> request =
        takeParameter(map, page + place / 128 * 0x100 + place % 128, data);
    if (request) requests.push_back(*request);
    hasUnknown = hasUnknown || !request;
  }
  if (hasUnknown) {
    requests.emplace_back(Ignored{fmt::format("a {} setting, such as an effect's", map.name)});
  }
  return requests;
}

}  // namespace

std::vector<Request> decode(std::span<const std::uint8_t> bytes) {
  if (bytes.size() < 3 || bytes.size() > kMaxSysexBytes || bytes.front() != kSysexStart ||
      bytes.back() != kSysexEnd || std::ranges::max(bytes.subspan(1, bytes.size() - 2)) > kTop7) {
    return {
        Ignored{fmt::format("a message that is damaged, lacks its closing F7 or is past the "
                            "limit of {} bytes",
                            kMaxSysexBytes)}};
  }
  const int maker = bytes[1];
  const Bytes body = bytes.subspan(2, bytes.size() - 3);  // from the number of the device on
  if ((maker == kNonRealTime || maker == kRealTime) && body.size() >= 3) {
    return {readUniversal(body.subspan(1), maker == kRealTime)};
  }
  constexpr int kGsModel = 0x42;
  constexpr int kDataSet = 0x12;
  if (maker == kRoland && body.size() >= 8 && body[1] == kGsModel && body[2] == kDataSet) {
    if (std::accumulate(body.begin() + 3, body.end(), 0) % 128 != 0) {
      return {Ignored{"a Roland GS message with a wrong checksum"}};
    }
    return readParameters(kGsMap, body.subspan(3, body.size() - 4));
  }
  constexpr int kXgModel = 0x4c;
  const bool isParameterChange = body.size() >= 6 && body[0] / 16 == 1;
  if (maker == kYamaha && isParameterChange && body[1] == kXgModel) {
    return readParameters(kXgMap, body.subspan(2));
  }
  return {Ignored{"a message for another instrument"}};
}

}  // namespace polebank::protocol::midi::sysex
