#include "server/live/disk_requests.h"

#include "protocol/pole/line.h"

namespace polebank::server {

void DiskRequests::begin(const protocol::Message& request, const protocol::Peer& sender,
                         BackgroundJobs::Work work) {
  const bool waits = !sender.isNobody() || request.address == "/load";
  const auto conclude = [=, this](const BackgroundJobs::Finish& finish) {
    finish();
    if (waits) backlog_.resume(sender);
    log_.inform(fmt::format("done: {}", protocol::formatMessage(request)));
    responder_.sendWhenPlayed(sender, {"/done", {request.address, request.arguments.at(0)}});
  };
  jobs_.add([conclude, work = std::move(work)] { return std::bind_front(conclude, work()); },
            [=, this](const std::string& reason) {
              if (waits) backlog_.resume(sender);
              responder_.refuse(sender, request.address, reason.substr(0, reason.find('\n')));
            });
  if (waits) backlog_.pause(sender);
}

void DiskRequests::prepare(const std::string& address, const protocol::Peer& sender,
                           BackgroundJobs::Work work) {
  const auto conclude = [=, this](const BackgroundJobs::Finish& finish) {
    finish();
    backlog_.resume(sender);
  };
  const auto fail = [=, this](const std::string& reason) {
    backlog_.resume(sender);
    responder_.refuse(sender, address, reason);
  };
  backlog_.pause(sender);
  try {
    jobs_.add([conclude, work = std::move(work)] { return std::bind_front(conclude, work()); },
              fail);
  } catch (const Refusal& refusal) {
    fail(refusal.what());
  }
}

}  // namespace polebank::server
