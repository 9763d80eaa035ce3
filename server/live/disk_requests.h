#pragma once

#include "server/live/backlog.h"
#include "server/live/responder.h"
#include "server/system/background_jobs.h"

namespace polebank::server {

/// Requests such as /save, /load and a /new with a sound file, which wait for the disk on another
/// thread.
///
/// What the sender says next is meant for afterwards, so it waits. Everyone else plays on, and so
/// does a keyboard whose pad has only saved.
class DiskRequests {
 public:
  /// All must outlive it.
  DiskRequests(Backlog& backlog, Responder& responder, ThrottledLog& log)
      : backlog_(backlog), responder_(responder), log_(log) {}

  /// Answers /done or /fail when `work` is over. Throws a Refusal if too many are waiting.
  void begin(const protocol::Message& request, const protocol::Peer& sender,
             BackgroundJobs::Work work);

  /// For what a message needs before it can be carried out. It answers only if that fails.
  void prepare(const std::string& address, const protocol::Peer& sender, BackgroundJobs::Work work);

  void poll() { jobs_.poll(); }
  [[nodiscard]] bool isBusy() const { return jobs_.isBusy(); }

 private:
  Backlog& backlog_;
  Responder& responder_;
  ThrottledLog& log_;
  BackgroundJobs jobs_;
};

}  // namespace polebank::server
