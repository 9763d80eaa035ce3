#pragma once

#include <random>
#include <string>

namespace polebank::test {

/// An endless, seeded stream of messages over a few instruments: every unit, every command, cycles
/// within and across instruments. Many are refused, since it does not track what exists.
class RandomEdits {
 public:
  explicit RandomEdits(unsigned seed) : random_(seed) {}

  std::string next();

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  double upTo(double limit) { return limit * static_cast<double>(below(1'000)) / 1'000; }
  std::string instrument();
  std::string source();
  std::string input();
  std::string forOneVoice(const std::string& owner, double amount);
  double fade() { return below(2) == 0 ? 0 : upTo(0.01); }

  std::mt19937 random_;
  std::size_t lastSynth_ = 10;
  std::string lastConnection_ = "/main/note /main/out";
};

}  // namespace polebank::test
