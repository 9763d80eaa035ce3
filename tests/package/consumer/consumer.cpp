// The engine in a program of one's own.
#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/engine.h"

int main() {  // NOLINT(bugprone-exception-escape): a Refusal is to end it
  namespace command = polebank::command;
  polebank::Engine engine({.rate = 48'000, .channels = 2});
  engine.controller().apply(command::NewNode{"/main/tone", "sine", {{"freq", 1'000.0}}});
  engine.controller().apply(command::Connect{"/main/tone", "/main/out/left", 0.5});

  std::vector<float> interleaved(960);
  engine.renderInStep(interleaved);
  return std::abs(std::ranges::max(interleaved) - 0.5) < 1e-3 ? 0 : 1;
}
