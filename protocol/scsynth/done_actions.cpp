#include "protocol/scsynth/done_actions.h"

#include <cstdint>

namespace polebank::protocol::scsynth {
namespace {

/// All free the Synth too.
enum DoneAction : std::uint8_t {
  kFreePrevious = 3,
  kFreeNext,
  kEmptyPrevious,
  kEmptyNext,
  kFreeToHead,
  kFreeToTail,
  kPausePrevious,
  kPauseNext,
  kDeepFreePrevious,
  kDeepFreeNext,
  kFreeAllInGroup,
  kFreeGroup,
  kResumeNext
};

/// A Group gets `action`, and a Synth is freed.
void treatNeighbour(Nodes& nodes, TreeNode* neighbour, void (Nodes::*action)(TreeNode&)) {
  if (neighbour != nullptr) (nodes.*(neighbour->synth ? &Nodes::free : action))(*neighbour);
}

void freeToHead(Nodes& nodes, const TreeNode& synth) {
  while (synth.previous() != nullptr) nodes.free(*synth.parent->children.front());
}

void freeToTail(Nodes& nodes, const TreeNode& synth) {
  while (TreeNode* next = synth.next()) nodes.free(*next);
}

}  // namespace

void actOnNeighbours(Nodes& nodes, TreeNode& synth, int doneAction) {
  switch (doneAction) {
    case kFreePrevious: treatNeighbour(nodes, synth.previous(), &Nodes::free); break;
    case kFreeNext: treatNeighbour(nodes, synth.next(), &Nodes::free); break;
    case kEmptyPrevious: treatNeighbour(nodes, synth.previous(), &Nodes::freeChildren); break;
    case kEmptyNext: treatNeighbour(nodes, synth.next(), &Nodes::freeChildren); break;
    case kFreeToHead: freeToHead(nodes, synth); break;
    case kFreeToTail: freeToTail(nodes, synth); break;
    case kPausePrevious: nodes.setRunning({{synth.previous(), false}}); break;
    case kPauseNext: nodes.setRunning({{synth.next(), false}}); break;
    case kDeepFreePrevious:
      treatNeighbour(nodes, synth.previous(), &Nodes::freeSynthsWithin);
      break;
    case kDeepFreeNext: treatNeighbour(nodes, synth.next(), &Nodes::freeSynthsWithin); break;
    case kFreeAllInGroup:
      freeToTail(nodes, synth);
      freeToHead(nodes, synth);
      break;
    case kFreeGroup: nodes.free(*synth.parent); break;
    case kResumeNext: nodes.setRunning({{synth.next(), true}}); break;
    default: break;
  }
}

}  // namespace polebank::protocol::scsynth
