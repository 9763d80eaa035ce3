#include "engine/control/patch.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/control/checks.h"
#include "engine/units/catalog.h"

namespace polebank {
namespace {

template <class Map>
std::vector<std::string_view> keysOf(const Map& map) {
  std::vector<std::string_view> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.emplace_back(entry.first);
  return keys;
}

void checkRoom(std::size_t wanted, std::size_t limit, std::string_view what) {
  if (wanted > limit) throw Refusal("the limit of {} {} is reached", limit, what);
}

/// FNV-1a. Seeding by path gives a node the same noise wherever its line stands in a file.
std::uint32_t hashOf(std::string_view text) {
  std::uint32_t hash = 2'166'136'261U;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 16'777'619U;
  return hash;
}

/// An upper bound: a slice for each output of each lane, which is what a node in a cycle can need,
/// and one more for its state.
std::size_t bytesFor(const UnitType& type, const UnitSetup& setup) {
  const auto lanes = static_cast<std::size_t>(setup.slots) + kMaxLanes;
  return lanes * (type.outputs.size() + 1) * kSliceFrames * sizeof(float) +
         (type.ownBytes != nullptr ? type.ownBytes(setup) : 0);
}

void addParking(Node& node, const Format& format) {
  node.parking = std::make_unique<LaneRows>(node.live.state().rows(),
                                            node.instrument->live.allPacks(), format.simd.lanes);
}

bool hasLeft(const Node& node, Frame frame) {
  return std::min(node.leavesAt, node.instrument->leavesAt) <= frame;
}

void expectRemoval(Instrument& instrument, Frame frame) {
  instrument.nextRemoval = std::min(instrument.nextRemoval, frame);
}

}  // namespace

Patch::Patch(const Format& format, const Environment& environment)
    : format_(format), environment_(&environment) {
  insertInstrument("main", 0);
}

Patch Patch::successor(const Format& format) const {
  Patch next(format, *environment_);
  next.instrumentsMade_ = instrumentsMade_;
  next.linkRevision_ = linkRevision_ + 1;
  next.channelProbes_ = channelProbes_;
  return next;
}

Instrument* Patch::findInstrument(std::string_view name) const {
  const auto found = instrumentsByName_.find(name);
  return found == instrumentsByName_.end() ? nullptr : found->second;
}

Instrument& Patch::instrument(const Path& path) const {
  if (Instrument* found = findInstrument(path.instrument)) return *found;
  throw Refusal("there is no instrument {}{}", quote(path.instrument),
                suggest(path.instrument, keysOf(instrumentsByName_)));
}

Node* Patch::findNode(std::string_view address) const {
  const auto takePart = [&address] {
    if (!address.starts_with('/')) return std::string_view();
    const std::string_view part = address.substr(1, address.find('/', 1) - 1);
    address.remove_prefix(1 + part.size());
    return part;
  };
  const Instrument* owner = findInstrument(takePart());
  if (owner == nullptr) return nullptr;
  const auto found = owner->nodes.find(takePart());
  return found == owner->nodes.end() ? nullptr : found->second;
}

Node& Patch::node(const Path& path) const {
  const Instrument& owner = instrument(path);
  if (path.node.empty()) {
    throw Refusal("{0} is an instrument; name one of its nodes, as in {0}/out", owner.path());
  }
  const auto found = owner.nodes.find(path.node);
  if (found == owner.nodes.end() && (path.node == "voices" || path.node == "preset")) {
    throw Refusal("{} is a setting of {}, fixed when the instrument is made; give it in /new",
                  quote(path.node), owner.path());
  }
  if (found == owner.nodes.end()) {
    throw Refusal("{} has no node {}{}", owner.path(), quote(path.node),
                  suggest(path.node, keysOf(owner.nodes)));
  }
  return *found->second;
}

OutputPort Patch::output(const Path& path) const {
  if (path.node.empty()) {
    throw Refusal("{0} is an instrument; its sound comes from {0}/out/left and {0}/out/right",
                  instrument(path).path());
  }
  Node& owner = node(path);
  if (path.port.empty()) return {&owner, 0};
  if (const auto port = findByName(owner.type->outputs, path.port)) return {&owner, *port};
  throw Refusal("{} has no output {}{}", owner.path(), quote(path.port),
                suggest(path.port, namesOf(owner.type->outputs)));
}

InputPort Patch::input(const Path& path) const {
  Node& owner = node(path);
  const UnitType& type = *owner.type;
  if (path.port.empty() && &type == &controlUnit()) return {&owner, 0};
  const std::string_view name = path.port.empty() ? "in" : path.port;
  if (const auto port = findByName(type.inputs, name)) return {&owner, *port};
  if (findByName(type.settings, name)) {
    throw Refusal("{} is a setting of {}, fixed when the node is made; give it in /new",
                  quote(name), owner.path());
  }
  throw Refusal("{} has no input {}{}", owner.path(), quote(name),
                suggest(path.port, namesOf(type.inputs)));
}

InputPort Patch::settable(const Path& path) const {
  if (const Node& owner = node(path); path.port.empty() && owner.type != &controlUnit()) {
    throw Refusal("{} is not a control, so name one of its inputs{}", owner.path(),
                  suggest("", namesOf(owner.type->inputs)));
  }
  return input(path);
}

Connection* Patch::findConnection(OutputPort from, InputPort to) const {
  const auto found = connectionsByEnds_.find({from, to});
  return found == connectionsByEnds_.end() ? nullptr : found->second;
}

Instrument& Patch::addInstrument(const Path& path, double voices) {
  if (!path.node.empty()) {
    throw Refusal("an instrument's path has one part, unlike {}", quote(path.text));
  }
  checkName(path.instrument);
  if (instrumentsByName_.contains(path.instrument)) throw Refusal("{} exists already", path.text);
  if (checkWithin("voices", voices, 1, limits::kMaxVoices) != std::floor(voices)) {
    throw Refusal("voices must be a whole number, not {}", voices);
  }
  checkRoom(instruments_.size() + 1, limits::kMaxInstruments, "instruments");
  checkRoom(nodes_.size() + 2, limits::kMaxNodes, "nodes");
  return insertInstrument(path.instrument, static_cast<int>(voices));
}

Instrument& Patch::insertInstrument(std::string_view name, int polyphony) {
  auto made = std::make_unique<Instrument>(instrumentsMade_, std::string(name), polyphony, format_);
  auto note = makeNode(*made, "note", noteUnit(), {});
  auto out = makeNode(*made, "out", outUnit(), {});

  ++instrumentsMade_;
  ++linkRevision_;
  made->index = instruments_.size();
  instrumentsByName_.emplace(name, made.get());
  insertNode(std::move(note));
  insertNode(std::move(out));
  return *instruments_.emplace_back(std::move(made));
}

void Patch::addNode(const Path& path, const UnitType& type,
                    const std::vector<command::Option>& options) {
  if (path.node.empty() || !path.port.empty()) {
    throw Refusal("a node's path has two parts, as in /main/{}, unlike {}", type.name,
                  quote(path.text));
  }
  if (isBuiltIn(type)) throw Refusal("every instrument has its one {} already", type.name);
  Instrument& owner = instrument(path);
  checkName(path.node);
  if (owner.nodes.contains(path.node)) throw Refusal("{} exists already", path.text);
  checkRoom(nodes_.size() + 1, limits::kMaxNodes, "nodes");
  insertNode(makeNode(owner, path.node, type, options));
}

std::unique_ptr<Node> Patch::makeNode(Instrument& instrument, std::string_view name,
                                      const UnitType& type,
                                      const std::vector<command::Option>& options) const {
  UnitSetup setup = checkOptions(type, options);
  if (const auto file = findByName(type.settings, kFileSettingName);
      file && setup.settings[*file] != 0 && !setup.file) {
    throw Refusal("the engine reads no files; give the option its SoundFile");
  }
  setup.format = format_;
  setup.environment = environment_;
  setup.slots = instrument.live.slots();
  setup.seed = hashOf(instrument.name + "/" + std::string(name));
  const std::size_t bytes = bytesFor(type, setup);
  if (bytes_ + bytes > limits::kMaxNodeBytes) {
    throw Refusal("another {} MiB would pass the limit of {} MiB for nodes and delay lines",
                  (bytes >> 20U) + 1, limits::kMaxNodeBytes >> 20U);
  }
  auto node = std::make_unique<Node>(instrument, std::string(name), type, setup);
  node->bytes = bytes;
  if (instrument.hasPaused) addParking(*node, format_);
  return node;
}

void Patch::insertNode(std::unique_ptr<Node> node) {
  bytes_ += node->bytes;
  Instrument& owner = *node->instrument;
  node->index = owner.allNodes.size();
  owner.nodes.emplace(node->name, node.get());
  Node& made = *owner.allNodes.emplace_back(node.get());
  made.entry = nodes_.insert(nodes_.end(), std::move(node));
  owner.markEdited();
}

Connection& Patch::addConnection(OutputPort from, InputPort to, double depth) {
  checkRoom(connections_.size() + 1, limits::kMaxConnections, "connections");
  Connection& made = *connections_.emplace_back(std::make_unique<Connection>(from, to, depth));
  made.entry = std::prev(connections_.end());
  made.serial = connectionsMade_++;
  connectionsByEnds_[{from, to}] = &made;
  to.node->instrument->connections.push_back(&made);
  to.node->instrument->markEdited();
  if (made.isLink()) {
    from.node->instrument->connections.push_back(&made);
    from.node->instrument->markEdited();
    links_.push_back(&made);
    ++linkRevision_;
  }
  return made;
}

void Patch::allowPausing(Instrument& instrument) {
  instrument.hasPaused = true;
  for (Node* node : instrument.allNodes) addParking(*node, format_);
  instrument.markEdited();
}

void Patch::dismiss(Instrument& instrument, Frame frame) {
  instrumentsByName_.erase(instrument.name);
  instrument.leavesAt = frame;
  expectRemoval(instrument, frame);
}

void Patch::dismiss(Node& node, Frame frame) {
  node.instrument->nodes.erase(node.name);
  node.leavesAt = frame;
  expectRemoval(*node.instrument, frame);
}

void Patch::dismiss(Connection& connection, Frame frame) {
  connection.leavesAt = frame;
  expectRemoval(*connection.to.node->instrument, frame);
}

Garbage Patch::sweep(Frame frame) {
  std::vector<Instrument*> due;
  for (const auto& instrument : instruments_) {
    if (instrument->nextRemoval <= frame) due.push_back(instrument.get());
  }
  Garbage garbage;
  if (due.empty()) return garbage;
  sweepConnections(due, frame, garbage);
  for (Instrument* instrument : due) {
    sweepNodes(*instrument, frame, garbage);
    instrument->nextRemoval = instrument->leavesAt;
    for (const Node* each : instrument->allNodes) expectRemoval(*instrument, each->leavesAt);
    for (const Connection* each : instrument->connections)
      expectRemoval(*instrument, each->leavesAt);
    if (instrument->leavesAt > frame) continue;
    garbage.emplace_back(std::move(instruments_[instrument->index]));
    ++linkRevision_;
  }
  std::erase(instruments_, nullptr);
  for (std::size_t i = 0; i < instruments_.size(); ++i) instruments_[i]->index = i;
  return garbage;
}

void Patch::sweepConnections(const std::vector<Instrument*>& due, Frame frame, Garbage& garbage) {
  std::set<Instrument*> touched;
  const std::uint64_t revision = linkRevision_;
  for (const Instrument* instrument : due) {
    for (Connection* each : instrument->connections) {
      const bool goes = each->leavesAt <= frame || hasLeft(*each->from.node, frame) ||
                        hasLeft(*each->to.node, frame);
      if (!goes || std::exchange(each->isGone, true)) continue;
      if (findConnection(each->from, each->to) == each)
        connectionsByEnds_.erase({each->from, each->to});
      if (each->isLink()) ++linkRevision_;
      touched.insert({each->from.node->instrument, each->to.node->instrument});
      garbage.emplace_back(std::move(*each->entry));
      connections_.erase(each->entry);
    }
  }
  const auto isGone = [](const Connection* each) { return each->isGone; };
  if (linkRevision_ != revision) std::erase_if(links_, isGone);
  for (Instrument* instrument : touched) {
    std::erase_if(instrument->connections, isGone);
    instrument->markEdited();
  }
}

void Patch::sweepNodes(Instrument& instrument, Frame frame, Garbage& garbage) {
  std::vector<Node*> staying;
  for (Node* node : instrument.allNodes) {
    if (!hasLeft(*node, frame)) {
      node->index = staying.size();
      staying.push_back(node);
      continue;
    }
    bytes_ -= node->bytes;
    garbage.emplace_back(std::move(*node->entry));
    nodes_.erase(node->entry);
    instrument.markEdited();
  }
  instrument.allNodes = std::move(staying);
}

}  // namespace polebank
