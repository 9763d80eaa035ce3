#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/osc/message.h"

namespace polebank::protocol::watch {

/// The patch as one client has been told of it. News comes from comparing the two, so it covers
/// every way in which a patch can change, and a new client is only one that knows nothing yet.
///
/// Parts are looked up by their addresses, which may since have been freed or used again. So an
/// address is never followed, and counts only if all that was told of the part still holds.
class PatchView {
 public:
  /// Enough for a large instrument, and few enough to hold nobody up.
  static constexpr std::size_t kMostNewsAtOnce = 4'000;

  /// Adds the /patch messages for what differs. Returns whether that is all of it.
  bool catchUp(const Controller& controller, std::vector<Message>& news);

 private:
  struct ToldInstrument {
    std::string path;
    bool stays = true;
  };

  struct ToldNode {
    std::string path;
    std::uint64_t instrument;
    const UnitType* type;
    std::uint64_t likeness;
    std::vector<float> values;
    bool stays = true;
  };

  struct ToldConnection {
    OutputPort from;
    InputPort to;
    float depth;
    bool stays = true;
  };

  void markWhatStays(const Patch& patch);
  [[nodiscard]] bool isStillTold(const Node* node) const;
  void tellWhatIsGone(std::vector<Message>& news);
  void tellInstruments(const Patch& patch, std::vector<Message>& news);
  void tellNodes(const Controller& controller, std::vector<Message>& news);
  void tellConnections(const Patch& patch, std::vector<Message>& news);

  std::map<std::uint64_t, ToldInstrument> instruments_;  ///< by id
  std::unordered_map<const Node*, ToldNode> nodes_;
  std::unordered_map<const Connection*, ToldConnection> connections_;
};

}  // namespace polebank::protocol::watch
