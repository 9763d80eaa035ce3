#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "protocol/osc/message.h"

namespace polebank::protocol::midi {

inline constexpr int kChannels = 16;
inline constexpr int kKeys = 128;
inline constexpr int kPitchClasses = 12;
inline constexpr int kDrumChannel = 9;
inline constexpr int kUsualBendRange = 2;  ///< semitones

// Data comes seven bits to a byte, and finer values take two.
inline constexpr int kTop7 = 127;
inline constexpr int kCentre7 = 64;
inline constexpr int kTop14 = 16'383;
inline constexpr int kCentre14 = 8'192;

constexpr int join7(int high, int low) {
  return high * 128 + low;
}
constexpr int high7(int value) {
  return value / 128;
}
constexpr int low7(int value) {
  return value % 128;
}

/// Every fine tuning of 14 bits spans a semitone either way.
constexpr double fineSemitones(int value) {
  return static_cast<double>(value - kCentre14) / kCentre14;
}

inline constexpr std::uint8_t kSysexStart = 0xf0;
inline constexpr std::uint8_t kSysexEnd = 0xf7;
/// Twice the longest system exclusive message that means anything here. Of a longer one, only so
/// many bytes need to be passed on.
inline constexpr std::size_t kMaxSysexBytes = 1'024;

using ChannelSet = std::bitset<kChannels>;
inline constexpr ChannelSet kAllChannels{0xffff};

enum class Kind : std::uint8_t {
  kNoteOff = 0x80,
  kNoteOn = 0x90,
  kKeyPressure = 0xa0,
  kController = 0xb0,
  kProgram = 0xc0,
  kPressure = 0xd0,
  kBend = 0xe0,
  kSystem = 0xf0,
};

enum Cc : std::uint8_t {
  kBank = 0,
  kModulation = 1,
  kData = 6,
  kVolume = 7,
  kPan = 10,
  kExpression = 11,
  kFirstFine = 32,  ///< 32 to 63 are the low seven bits of 0 to 31
  kFineData = 38,
  kSustain = 64,
  kSostenuto = 66,
  kTimbre = 74,
  kReverbSend = 91,
  kChorusSend = 93,
  kIncrement = 96,
  kDecrement = 97,
  kNrpnLow = 98,
  kNrpnHigh = 99,
  kRpnLow = 100,
  kRpnHigh = 101,
  kAllSoundOff = 120,
  kResetControllers = 121,
  kAllNotesOff = 123,  ///< and so do the mode messages after it
};

/// Any message but system exclusive.
struct Event {
  static constexpr std::uint8_t kSongPosition = 0xf2;
  static constexpr std::uint8_t kClock = 0xf8;
  static constexpr std::uint8_t kStart = 0xfa;
  static constexpr std::uint8_t kContinue = 0xfb;
  static constexpr std::uint8_t kStop = 0xfc;
  static constexpr std::uint8_t kReset = 0xff;

  std::uint8_t status = 0;
  std::uint8_t first = 0;
  std::uint8_t second = 0;

  [[nodiscard]] Kind kind() const { return static_cast<Kind>(status & 0xf0U); }
  /// From 0; people count from 1.
  [[nodiscard]] int channel() const { return status & 0x0f; }

  [[nodiscard]] bool isNoteOn() const { return kind() == Kind::kNoteOn && second > 0; }
  [[nodiscard]] bool isNoteOff() const {
    return kind() == Kind::kNoteOff || (kind() == Kind::kNoteOn && second == 0);
  }

  static constexpr std::size_t dataBytes(std::uint8_t status) {
    if (status >= 0xf0) {
      return status == kSongPosition ? 2
                                     : static_cast<std::size_t>(status == 0xf1 || status == 0xf3);
    }
    return status >= 0xc0 && status < 0xe0 ? 1 : 2;
  }

  /// Of the messages that are one byte and may come in the middle of any other, those that mean
  /// something here.
  static constexpr bool isRealTime(std::uint8_t status) {
    return status == kClock || (status >= kStart && status <= kStop) || status == kReset;
  }

  /// Nothing if `bytes` are cut short or lack a status. Bytes past the message's end do not count.
  static std::optional<Event> parse(std::span<const std::uint8_t> bytes) noexcept {
    if (bytes.empty() || bytes[0] < 0x80 || bytes.size() <= dataBytes(bytes[0])) {
      return std::nullopt;
    }
    Event event{bytes[0]};
    if (dataBytes(event.status) > 0) event.first = bytes[1];
    if (dataBytes(event.status) > 1) event.second = bytes[2];
    return event.first < 0x80 && event.second < 0x80 ? std::optional(event) : std::nullopt;
  }

  static Event controller(int channel, Cc number, std::uint8_t value = 0) {
    return {static_cast<std::uint8_t>(static_cast<int>(Kind::kController) + channel), number,
            value};
  }

  /// "/midi" with OSC's own MIDI argument.
  [[nodiscard]] Message toMessage(std::uint8_t port = 0) const {
    return {"/midi",
            {OtherArgument{'m',
                           {static_cast<char>(port), static_cast<char>(status),
                            static_cast<char>(first), static_cast<char>(second)}}}};
  }

  bool operator==(const Event&) const = default;
};

/// What lets go of every key and pedal of a channel.
inline std::array<Event, 3> releasesFor(int channel) {
  return {Event::controller(channel, kSustain), Event::controller(channel, kSostenuto),
          Event::controller(channel, kAllNotesOff)};
}

inline std::vector<Event> releasesFor(ChannelSet channels) {
  std::vector<Event> events;
  for (int channel = 0; channel < kChannels; ++channel) {
    if (!channels[channel]) continue;
    for (const Event event : releasesFor(channel)) events.push_back(event);
  }
  return events;
}

}  // namespace polebank::protocol::midi
