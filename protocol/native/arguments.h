#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/osc/message.h"
#include "protocol/pole/words.h"

namespace polebank::protocol {

/// Reads a message's arguments from left to right. A missing or mistyped one is refused by the name
/// that it has in `usage`. The items of an array count as plain arguments.
class Arguments {
 public:
  /// Both must outlive this.
  Arguments(const Message& message, std::string_view usage);

  [[nodiscard]] bool done() const { return next_ == message_.arguments.size(); }

  /// Of the next one, in the message.
  [[nodiscard]] std::size_t place() const { return next_; }

  const Argument& any(std::string_view name);
  double number(std::string_view name);
  int integer(std::string_view name, int low = std::numeric_limits<int>::min(),
              int high = std::numeric_limits<int>::max());
  /// A number, or a note name such as F#3.
  double key(std::string_view name);
  int wholeKey(std::string_view name, int low, int high);
  const std::string& text(std::string_view name);
  /// Its place among `choices`, in any letter case.
  std::size_t choice(std::string_view name, const std::vector<std::string_view>& choices);

  std::optional<double> numberIfGiven(std::string_view name) {
    return done() ? std::nullopt : std::optional(number(name));
  }

  /// The items of an array if one comes next, else the next argument, if any.
  std::vector<Argument> oneOrArray();
  std::vector<Argument> rest();

  /// Refuses any that are left over.
  void finish() const;

 private:
  [[nodiscard]] bool isBracket(std::size_t index, char tag) const;
  void skipBrackets();

  const Message& message_;
  std::string_view usage_;
  std::size_t next_ = 0;
};

}  // namespace polebank::protocol
