// What Synths tell the control thread.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/spsc_queue.h"

namespace polebank {

/// Names a Synth. None is 0, and none is used twice.
using SynthId = std::uint64_t;

struct SynthNews {
  enum class Kind : std::uint8_t {
    kEnded,     ///< `number` is the done action, or 0 if it was stopped
    kPaused,    ///< by a done action
    kTrigger,   ///< SendTrig
    kReply,     ///< SendReply, to the address in `text`
    kPrint,     ///< for the log, as from Poll; `number` is also a trigger's, unless it is negative
    kFreeNode,  ///< `number` is the node's id
    kRunNode,   ///< the same, and the value says whether it is to run
    kFault      ///< it sent samples that were not finite, and is muted while it does
  };

  Kind kind;
  SynthId synth;
  int number = 0;
  std::string text = {};
  std::vector<float> values = {};
};

/// Carries news of any length from the audio thread. What finds no room is dropped.
class NewsQueue {
 public:
  static constexpr std::size_t kLongestText = 255;
  static constexpr std::size_t kMostValues = 2'048;

  void push(SynthNews::Kind kind, SynthId synth, int number, std::string_view text = {},
            std::span<const float> values = {}) noexcept;

  std::optional<SynthNews> pop();

 private:
  struct Heading {
    SynthId synth;
    std::size_t letters;
    std::size_t values;
    int number;
    SynthNews::Kind kind;
  };

  // A heading is pushed last, so whoever finds one finds the rest.
  SpscQueue<Heading> headings_{16'384};
  SpscQueue<char> letters_{262'144};
  SpscQueue<float> values_{131'072};
};

}  // namespace polebank
