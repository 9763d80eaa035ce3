// The messages of one or more .pole, MIDI and Scala files, in the order in which they play.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "protocol/osc/message.h"

namespace polebank::protocol {

inline constexpr std::size_t kMaxFileBytes = std::size_t{256} << 20U;
inline constexpr std::size_t kMaxFileWords = 20'000'000;  // which bounds the memory that it takes
inline constexpr std::size_t kMaxLineBytes = std::size_t{1} << 20U;

/// What is wrong with a score: one line of "file:line: cause" for each of its first mistakes.
class ScoreError : public std::runtime_error {
 public:
  static constexpr std::size_t kMostMistakes = 10;
  explicit ScoreError(const std::vector<std::string>& mistakes);
};

class Score {
 public:
  struct Event {
    double seconds;
    Message message;
    int file;
    int line;  ///< or in a MIDI file, byte
  };

  /// Merges in a file. At equal times its messages follow those already here, but MIDI files come
  /// after all others, so that a patch is there for them. Throws a ScoreError, and adds nothing, if
  /// a line cannot be read, or else a NewerVersion.
  void add(const std::string& name, std::string bytes);

  /// Merges in the files of another score, in the same way.
  void append(Score other);

  [[nodiscard]] const std::vector<Event>& events() const { return events_; }

  /// "file:line"
  [[nodiscard]] std::string locate(const Event& event) const;

 private:
  struct File {
    std::string name;
    bool isMidi;
  };

  std::vector<File> files_;
  std::vector<Event> events_;
};

}  // namespace polebank::protocol
