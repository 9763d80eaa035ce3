#include "tests/fuzz/bench.h"

void polebank::fuzz::tryInput(std::string_view bytes) {
  playFile("a.pole", bytes);
}
