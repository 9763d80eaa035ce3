// scsynth's commands, so that a stock sclang can play our instruments. docs/supercollider.md lists
// what each one means here.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "protocol/native/arguments.h"
#include "protocol/scsynth/logins.h"
#include "protocol/scsynth/node_tree.h"

namespace polebank::protocol::scsynth {

/// The address that an integer command such as "9" stands for; any other address as it is.
std::string spellOut(const std::string& address);

/// Whether it starts a Synth, and whether it can end one. A scheduled message that can is never
/// dropped.
bool startsSynth(const Message& message);
bool mayEndSynth(const Message& message);

class Dialect {
 public:
  static constexpr int kBuses = 16'384;

  Dialect(Controller& controller, Host& host)
      : controller_(controller), host_(host), buses_(kBuses) {}

  /// Whether `address` is one of scsynth's, supported or not. /sync and /quit are ours too, and do
  /// not count.
  static bool knows(const std::string& address);

  /// Throws a Refusal. A Synth still plays if it is only the name of a control that is refused.
  void carryOut(const Message& message, const Peer& sender);

  void voiceEnded(VoiceId voice);
  void forget(const Peer& peer) { logins_.forget(peer); }

 private:
  using Handler = void (Dialect::*)(Arguments&);
  struct Verb {
    std::string_view name;
    std::string_view usage;
    Handler handle;
  };
  static const std::vector<Verb>& verbs();

  /// A control as a message names it: by name or by number, and then so many further on.
  struct Setting {
    Argument control;
    int offset = 0;
    double value = 0;
    std::optional<int> bus = std::nullopt;
    bool keepsValue = false;
  };

  // dialect.cpp
  void status(Arguments& arguments);
  void notify(Arguments& arguments);
  void version(Arguments& arguments);
  void receiveDefinition(Arguments& arguments);
  void clearSchedule(Arguments& arguments);
  void ignore(Arguments& arguments);
  void reply(const Message& message);

  // dialect_nodes.cpp
  void newSynth(Arguments& arguments);
  void freeNodes(Arguments& arguments);
  void freeChildren(Arguments& arguments);
  void freeSynthsWithin(Arguments& arguments);
  void run(Arguments& arguments);
  void query(Arguments& arguments);
  void queryTree(Arguments& arguments);
  void dumpTree(Arguments& arguments);
  TreeNode* readNode(Arguments& arguments);
  TreeNode& readTarget(Arguments& arguments);
  static AddAction readAction(Arguments& arguments);
  TreeNode& targetOf(int id);
  TreeNode* nodeOf(int id);
  std::vector<int> readNodes(Arguments& arguments);
  int readNewId(Arguments& arguments);
  void add(int id, std::optional<Synth> synth, AddAction action, TreeNode& target);
  void free(TreeNode& node);
  void announce(const char* address, const TreeNode& node);
  static void updateRunning(TreeNode& node);

  // dialect_lists.cpp
  void newGroups(Arguments& arguments);
  template <AddAction kAction>
  void movePairs(Arguments& arguments);
  void order(Arguments& arguments);
  void moveAll(const std::vector<Placing>& moves);

  // dialect_controls.cpp
  void set(Arguments& arguments);
  void setRanges(Arguments& arguments);
  void fill(Arguments& arguments);
  template <bool kWithCount>
  void map(Arguments& arguments);
  template <bool kWithCount>
  void get(Arguments& arguments);
  template <bool kWithCount>
  void setBuses(Arguments& arguments);
  void fillBuses(Arguments& arguments);
  template <bool kWithCount>
  void getBuses(Arguments& arguments);
  std::vector<Setting> readPairs(Arguments& arguments);
  [[nodiscard]] Setting settingOf(const Argument& control, int offset, const Argument& value) const;
  static std::vector<Control> resolve(const std::vector<Setting>& settings,
                                      const Instrument* instrument);
  void apply(int id, const std::vector<Setting>& settings);
  void followBuses(const TreeNode& node);
  void writeBuses(const std::vector<std::pair<int, double>>& values);

  Controller& controller_;
  Host& host_;
  Peer sender_;  ///< of the message in hand
  Logins logins_;
  NodeTree tree_;
  std::map<VoiceId, int> nodesByVoice_;
  std::vector<double> buses_;
  std::set<int> mappedNodes_;
  std::set<int> ended_;  ///< lately; sclang cannot know in time, so messages for them are no error
  std::deque<int> endedInOrder_;
  int lastSynth_ = -1;
  int lastChosenId_ = -1;
};

}  // namespace polebank::protocol::scsynth
