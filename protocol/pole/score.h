// The messages of one or more .pole, .osc, MIDI and Scala files, in the order in which they play.
#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "protocol/osc/message.h"
#include "protocol/pole/warning.h"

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
  static constexpr std::size_t kMostWarnings = 50;

  struct Warning {
    std::string place;  ///< "file:line"
    std::string cause;
  };

  struct Event {
    double seconds;
    Message message;
    int file;
    int line;  ///< or in a MIDI or .osc file, byte
  };

  enum class Kind : std::uint8_t {
    kLibrary,  ///< SynthDefs that nobody asked for, so that one that cannot run is no news
    kSynthDefs,
    kText,
    kBundles,
    kSong
  };

  /// Gives the events of one file, whose name it gets in printable form.
  using Reader = std::function<std::vector<Event>(const std::string& name, const WarnAt& warn)>;

  /// Merges in a .pole file. At equal times its messages follow those already here. Throws a
  /// ScoreError, and adds nothing, if a line cannot be read, or else a NewerVersion.
  void add(const std::string& name, std::string bytes);

  /// The same for another kind of file. At equal times the kinds play in their order, so that a
  /// patch is there for the others. A Refusal from `read` becomes a ScoreError.
  void addFrom(const std::string& name, Kind kind, const Reader& read);

  /// Merges in the files of another score, in the same way.
  void append(Score other);

  /// Lets `change` at each message. Its Refusals come together, as a ScoreError.
  void amend(const std::function<void(Message&)>& change);

  /// Whether it is one file, written by /save or --state.
  [[nodiscard]] bool isSaved() const { return files_.size() == 1 && files_.front().isSaved; }

  [[nodiscard]] Kind kindOf(const Event& event) const { return files_.at(event.file).kind; }
  [[nodiscard]] bool has(Kind kind) const;

  [[nodiscard]] const std::vector<Event>& events() const { return events_; }

  /// The first of those that the readers of its files gave.
  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }

  /// "file:line"
  [[nodiscard]] std::string locate(const Event& event) const;

 private:
  struct File {
    std::string name;
    Kind kind;
    bool isSaved = false;
  };

  std::vector<File> files_;
  std::vector<Event> events_;
  std::vector<Warning> warnings_;
};

}  // namespace polebank::protocol
