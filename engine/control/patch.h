#pragma once

#include <list>
#include <map>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/command.h"
#include "engine/control/model.h"
#include "engine/control/path.h"

namespace polebank {

/// Parts that have left the patch but that the audio thread may still be playing.
using Garbage = std::vector<std::shared_ptr<const void>>;

/// The editable graph: it owns the parts, finds them by path, and holds them to the limits. Every
/// method that can fail throws a Refusal before it changes anything.
class Patch {
 public:
  Patch(const Format& format, const Environment& environment);

  /// An empty patch whose instruments will share no id with this one's.
  [[nodiscard]] Patch successor(const Format& format) const;

  // In the order of their making, with those that are fading out.
  [[nodiscard]] const auto& instruments() const { return instruments_; }
  [[nodiscard]] const auto& nodes() const { return nodes_; }
  [[nodiscard]] const auto& connections() const { return connections_; }
  [[nodiscard]] const auto& links() const { return links_; }  ///< between two instruments

  /// Changes whenever an instrument or a link comes or goes.
  [[nodiscard]] std::uint64_t linkRevision() const { return linkRevision_; }

  /// Without those that are fading out.
  [[nodiscard]] const auto& instrumentsByName() const { return instrumentsByName_; }

  /// Null if there is none.
  [[nodiscard]] Instrument* findInstrument(std::string_view name) const;
  [[nodiscard]] Instrument& instrument(const Path& path) const;
  /// The node whose path `address` begins with, whatever follows. Null if there is none.
  [[nodiscard]] Node* findNode(std::string_view address) const;
  [[nodiscard]] Node& node(const Path& path) const;
  /// Without a port, the node's first.
  [[nodiscard]] OutputPort output(const Path& path) const;
  /// Without a port, the node's `in`, or a control's `value`.
  [[nodiscard]] InputPort input(const Path& path) const;
  /// Only a control's port may be left out.
  [[nodiscard]] InputPort settable(const Path& path) const;
  /// Null if there is none.
  [[nodiscard]] Connection* findConnection(OutputPort from, InputPort to) const;

  Instrument& addInstrument(const Path& path, double voices);
  void addNode(const Path& path, const UnitType& type, const std::vector<command::Option>& options);
  Connection& addConnection(OutputPort from, InputPort to, double depth);

  /// Those on the device's channels. A successor has them too.
  [[nodiscard]] std::vector<PlacedProbe>& channelProbes() { return channelProbes_; }
  [[nodiscard]] const std::vector<PlacedProbe>& channelProbes() const { return channelProbes_; }

  /// Gives its nodes, now and from now on, room for the state of paused voices.
  void allowPausing(Instrument& instrument);

  /// Frees the name now. The part itself goes with the first sweep from `frame` on.
  void dismiss(Instrument& instrument, Frame frame);
  static void dismiss(Node& node, Frame frame);
  static void dismiss(Connection& connection, Frame frame);

  /// Takes out the parts whose time has come, and whatever depended on them. It looks only into
  /// the instruments that have such a part.
  Garbage sweep(Frame frame);

 private:
  Instrument& insertInstrument(std::string_view name, int polyphony);
  std::unique_ptr<Node> makeNode(Instrument& instrument, std::string_view name,
                                 const UnitType& type,
                                 const std::vector<command::Option>& options) const;
  void insertNode(std::unique_ptr<Node> node);
  void sweepConnections(const std::vector<Instrument*>& due, Frame frame, Garbage& garbage);
  void sweepNodes(Instrument& instrument, Frame frame, Garbage& garbage);

  Format format_;
  const Environment* environment_;
  std::vector<std::unique_ptr<Instrument>> instruments_;
  std::list<std::unique_ptr<Node>> nodes_;
  std::list<std::unique_ptr<Connection>> connections_;
  std::vector<Connection*> links_;
  std::map<std::string, Instrument*, std::less<>> instrumentsByName_;
  std::map<std::pair<OutputPort, InputPort>, Connection*> connectionsByEnds_;
  std::vector<PlacedProbe> channelProbes_;
  std::uint64_t instrumentsMade_ = 0;
  std::uint64_t connectionsMade_ = 0;
  std::uint64_t linkRevision_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace polebank
