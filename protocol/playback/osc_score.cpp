#include "protocol/playback/osc_score.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "engine/limits.h"
#include "engine/refusal.h"
#include "protocol/osc/packet.h"
#include "protocol/scsynth/command_names.h"

namespace polebank::protocol {
namespace {

constexpr std::size_t kBundleLengthBytes = 4;
constexpr std::string_view kBundleStart{"#bundle\0", 8};
constexpr std::size_t kTimetagBytes = 8;

std::uint64_t bigEndianValue(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
  return value;
}

std::string_view firstBundleOf(std::string_view bytes) {
  if (bytes.size() < kBundleLengthBytes) throw Refusal("the score ends in the middle of a length");
  const std::size_t size = bigEndianValue(bytes.substr(0, kBundleLengthBytes));
  const std::string_view bundle = bytes.substr(kBundleLengthBytes, size);
  if (!bundle.starts_with(kBundleStart.substr(0, bytes.size() - kBundleLengthBytes))) {
    throw Refusal("a length and then '#bundle' should be here, as in a score of scsynth's");
  }
  if (bundle.size() < size) {
    throw Refusal("the score is cut short: {} of this bundle's {} bytes are there", bundle.size(),
                  size);
  }
  if (size < kBundleStart.size() + kTimetagBytes) throw Refusal("this bundle has no time");
  return bundle;
}

double secondsOf(std::string_view bundle) {
  const std::uint64_t bits = bigEndianValue(bundle.substr(kBundleStart.size(), kTimetagBytes));
  if (Timetag{bits}.isImmediate()) return 0;
  const double seconds = static_cast<double>(bits) / Timetag::kUnitsPerSecond;
  if (seconds > limits::kMaxSeconds) {
    throw Refusal("this bundle is at {:.0f} s, past the limit of {} s; times count from 0", seconds,
                  limits::kMaxSeconds);
  }
  return seconds;
}

/// Offline, scsynth plays on after these. Clients put them last, to set the length.
bool onlyMarksTime(const Message& message) {
  return message.address == "/quit" || message.address == "/nrt_end";
}

}  // namespace

bool looksLikeOscScore(std::string_view bytes) {
  return bytes.size() > kBundleLengthBytes &&
         bytes.substr(kBundleLengthBytes).starts_with(kBundleStart);
}

std::vector<Score::Event> readOscScore(std::string_view bytes, const WarnAt& warn) {
  if (bytes.empty()) throw Refusal("the score is empty");
  std::vector<Score::Event> events;
  std::size_t words = 0;
  double latest = 0;
  bool hasWarned = false;
  for (std::size_t offset = 0; offset < bytes.size();) {
    try {
      const std::string_view bundle = firstBundleOf(bytes.substr(offset));
      const double seconds = secondsOf(bundle);
      const auto place = static_cast<int>(offset);
      if (seconds < latest && !std::exchange(hasWarned, true)) {
        warn(place, "times go backwards here; each bundle plays at its own, where scsynth stops");
      }
      latest = std::max(latest, seconds);

      std::vector<TimedMessage> messages = decodePacket(bundle);
      if (messages.empty()) messages.push_back({{}, {"/none", {}}});
      for (auto& [time, message] : messages) {
        message.address = scsynth::spellOut(message.address);
        if (onlyMarksTime(message)) message = {"/none", {}};
        words += 1 + message.arguments.size();
        events.push_back({seconds, std::move(message), 0, place});
      }
      if (words > kMaxFileWords) {
        throw Refusal("the score passes the limit of {} messages and arguments", kMaxFileWords);
      }
      offset += kBundleLengthBytes + bundle.size();
    } catch (const Refusal& refusal) {
      throw Refusal("byte {}: {}", offset, refusal.what());
    }
  }
  return events;
}

Frame frameOfBundle(double seconds, int rate) {
  constexpr double kRoundingOfTimetags = 1e-3;  // in frames
  const double frames = seconds * rate;
  const Frame slice = startOfSlice(static_cast<Frame>(frames + kRoundingOfTimetags));
  return std::min<Frame>(std::llround(frames), slice + kSliceFrames - 1);
}

/// It ends with the slice that reaches the bundle, by a clock whose step is rounded down to a
/// timetag's units. So a score of exactly 1 s has one slice more at 48 kHz.
Frame lengthOnScsynth(double seconds, int rate) {
  const auto step = static_cast<std::int64_t>(Timetag::kUnitsPerSecond * kSliceFrames / rate);
  const auto time = static_cast<std::int64_t>(seconds * Timetag::kUnitsPerSecond);
  return std::max<Frame>((time + step - 1) / step, 1) * kSliceFrames;
}

}  // namespace polebank::protocol
