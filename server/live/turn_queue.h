#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <string>
#include <utility>

#include "io/sample_folders.h"
#include "protocol/native/host.h"
#include "server/live/responder.h"
#include "server/system/background_jobs.h"

namespace polebank::server {

/// scsynth's asynchronous commands, which take turns in the order of their coming. All other
/// messages pass them, so a pattern plays on in time while its own client reads a long file.
class TurnQueue {
 public:
  static constexpr std::size_t kMaxBytes = std::size_t{64} << 20U;

  using Step = protocol::Host::Step;

  /// The responder must outlive it. `prepare` is called before each step that had to wait.
  TurnQueue(Responder& responder, Step prepare)
      : responder_(responder), prepare_(std::move(prepare)) {}

  /// Throws a Refusal past the limit, or if the step is done at once and throws one.
  void add(const protocol::Message& command, const protocol::Peer& sender, const Step& step);

  // For the step in hand, as the Host describes them.
  void offload(const protocol::Host::SlowWork& work, const io::SampleFolders& samples,
               const std::string& root);
  [[nodiscard]] Step holdFor(const Step& next);

  /// Goes on with the commands that wait, for as long as there is time.
  void poll(const std::function<bool()>& isOverdue);

  [[nodiscard]] bool isBusy() const { return holds_ > 0 || !waiting_.empty(); }
  [[nodiscard]] bool isInStep() const { return inHand_ != nullptr; }

 private:
  struct Turn {
    protocol::Message command;  ///< with no argument but the first number, which a refusal may give
    protocol::Peer sender;
    Step step;
    std::size_t bytes = 0;
  };

  void take(const Turn& turn);
  void takeLate(const Turn& turn);

  Responder& responder_;
  Step prepare_;
  std::deque<Turn> waiting_;
  std::size_t bytes_ = 0;
  const Turn* inHand_ = nullptr;
  std::ptrdiff_t offspring_ = 0;  ///< how many of the first that wait came of the step in hand
  int holds_ = 0;
  BackgroundJobs jobs_;
};

}  // namespace polebank::server
