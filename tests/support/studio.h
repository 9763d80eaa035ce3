// Plays .pole text on an engine, by the same path as `polebank render`.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "engine/engine.h"
#include "protocol/router.h"

namespace polebank::test {

inline constexpr int kRate = 48'000;  ///< unless a test asks for another

using Samples = std::vector<float>;

struct Take {
  std::vector<Samples> channels;

  [[nodiscard]] const Samples& left() const { return channels.at(0); }
  [[nodiscard]] const Samples& right() const { return channels.at(1); }
};

Take deinterleave(const Samples& interleaved, int channels);

class Studio {
 public:
  explicit Studio(const Format& format = {}) : engine_(format) {}

  /// Carries out each line now, or at its time counted from frame 0. Throws if one is refused.
  void send(const std::string& text);

  /// Why a line is refused. Fails the test if it is not.
  std::string refusalOf(const std::string& line);

  Take play(Frame frames, int block = 512);
  Take playSeconds(double seconds) { return play(engine_.format().frames(seconds)); }

  [[nodiscard]] Engine& engine() { return engine_; }
  [[nodiscard]] protocol::Router& router() { return router_; }
  [[nodiscard]] int voices() const { return engine_.meters().voices; }

 private:
  Engine engine_;
  protocol::Host host_;
  protocol::Router router_{engine_.controller(), host_};
};

Take render(const std::string& text, Frame frames, const Format& format = {}, int block = 512);

/// What the node /main/x gives, made by "/new /main/x `node`" and then changed by `more`. It is
/// turned down on its way out and up again afterwards, so it may pass full scale.
Samples probe(const std::string& node, Frame frames, const Format& format = {},
              const std::string& more = "", const std::string& output = "");

/// A suite that runs once for each SIMD target that this machine has.
class OnEveryTarget : public testing::TestWithParam<SimdTarget> {
 protected:
  [[nodiscard]] static Format format(int rate = 48'000) {
    return {.rate = rate, .simd = GetParam()};
  }
};

/// The patch that the documentation and the benchmark use.
std::string exampleVoice(int voices, double gain = 0.2, const std::string& name = "/lead");

/// Holds `velocity` on the left channel for as long as the gate is open, as /dc.
std::string gateProbe(int voices);

}  // namespace polebank::test

namespace polebank {
inline std::ostream& operator<<(std::ostream& stream, const SimdTarget& target) {
  return stream << target.name();
}
}  // namespace polebank

#define POLEBANK_TEST_ON_EVERY_TARGET(Suite)                                      \
  class Suite : public OnEveryTarget {}; /* NOLINT(bugprone-macro-parentheses) */ \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::ValuesIn(simdTargets()),             \
                           testing::PrintToStringParamName())
