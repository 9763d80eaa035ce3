#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/pole/score.h"

namespace polebank::protocol {

/// Follows a rehearsal, and finds what is wrong only in the light of the whole score: buttons whose
/// targets never come to exist, instruments whose notes cannot end, and numbers written with a
/// space.
class Proofreader {
 public:
  using OnWarning = std::function<void(const Score::Event&, const std::string& cause)>;

  Proofreader(const Controller& controller, OnWarning onWarning)
      : controller_(controller), onWarning_(std::move(onWarning)) {}

  /// Call it after the events of each frame have been carried out. They must outlive it.
  void read(std::span<const Score::Event> moment);
  void finish();

 private:
  /// One that could not have been pressed so far.
  struct Button {
    const Score::Event* event;
    Message message;
    std::string cause;
  };

  void readNumbers(const Score::Event& event) const;
  void readMap(const Score::Event& event);
  [[nodiscard]] bool canAct(Button& button);
  [[nodiscard]] bool waitsForAnotherButton(const Message& message) const;

  const Controller& controller_;
  OnWarning onWarning_;
  std::map<std::string, const Score::Event*> instruments_;  ///< what made each, by its path
  std::vector<Button> buttons_;
  std::set<std::string> madeByButtons_;  ///< paths
  std::size_t failedPresses_ = 0;
};

}  // namespace polebank::protocol
