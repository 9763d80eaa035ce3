// What a patch may ask for. docs/osc.md lists the same figures for users.
#pragma once

#include <cstddef>

namespace polebank::limits {

inline constexpr int kMinRate = 8'000;
inline constexpr int kMaxRate = 384'000;
inline constexpr int kMaxChannels = 64;
inline constexpr int kMaxThreads = 64;

inline constexpr std::size_t kMaxInstruments = 1'024;
inline constexpr int kMaxVoices = 8'192;  // of one instrument
inline constexpr std::size_t kMaxNodes = 50'000;
inline constexpr std::size_t kMaxConnections = 200'000;
inline constexpr std::size_t kMaxNodeBytes = std::size_t{2} << 30;  // all nodes, delay lines too
inline constexpr std::size_t kMaxNameLength = 64;

inline constexpr double kMaxValue = 1e9;
inline constexpr double kMaxVolume = 16;
inline constexpr double kMaxSeconds = 604'800;  // a week
inline constexpr double kMinKey = -128;
inline constexpr double kMaxKey = 255;

}  // namespace polebank::limits
