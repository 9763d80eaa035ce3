#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "protocol/mapping/source.h"

namespace polebank::protocol {

/// Picks out, from all that a controller sends after a /learn, the control that somebody is moving.
class Learner {
 public:
  /// Whether a source has a map already.
  using IsTaken = std::function<bool(const MapSource&)>;

  explicit Learner(bool wantsButton) : wantsButton_(wantsButton) {}

  [[nodiscard]] bool wantsButton() const { return wantsButton_; }

  /// The source, once `message` shows which it is.
  std::optional<MapSource> consider(const Message& message, const IsTaken& isTaken);

  /// What `source` sent before it was recognised, oldest first.
  [[nodiscard]] std::vector<double> heardFrom(const MapSource& source) const;

 private:
  using Words = std::vector<Argument>;

  [[nodiscard]] std::vector<std::size_t> movingIn(const Message& message) const;
  [[nodiscard]] MapSource sourceAt(const Message& message, std::size_t argument,
                                   const IsTaken& isTaken) const;
  void remember(const Message& message);

  bool wantsButton_;
  std::map<std::string, std::vector<Words>> heard_;  ///< the last few messages of each address
};

/// Whether an argument could say which of many controls a message is from: text, or a whole number.
bool couldBeIndex(const Argument& argument);

}  // namespace polebank::protocol
