#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "protocol/osc/message.h"

namespace polebank::clients::panel {

/// The server's instruments, nodes and values, as its answers to /list.units and /patch.watch tell.
class PatchMirror {
 public:
  struct Input {
    std::string name;
    double value;
    double low;  ///< of its usual span
    double high;
  };

  struct Node {
    std::string type;
    std::map<std::string, protocol::Argument> settings;
    std::vector<Input> inputs;

    /// Its one input then goes by the node's own path.
    [[nodiscard]] bool isControl() const { return type == "control"; }
  };

  using Instrument = std::map<std::string, Node>;

  struct Change {
    enum class Kind : std::uint8_t { kAdded, kRemoved, kValue };

    Kind kind;
    std::string path;
    double value = 0;
  };

  /// Returns what the message has changed. Throws a Refusal if it is malformed.
  std::vector<Change> hear(const protocol::Message& message);

  [[nodiscard]] const std::map<std::string, Instrument>& instruments() const {
    return instruments_;
  }
  [[nodiscard]] double tempo() const { return tempo_; }

  /// Of a unit, or with a `part` of its input or setting of that name.
  [[nodiscard]] std::string helpFor(const std::string& type, const std::string& part = "") const;

 private:
  void hearHelp(const protocol::Message& message);
  std::vector<Change> hearOfPart(const protocol::Message& message);

  std::map<std::string, Instrument> instruments_;
  std::map<std::pair<std::string, std::string>, std::string> help_;
  double tempo_ = 0;
};

}  // namespace polebank::clients::panel
