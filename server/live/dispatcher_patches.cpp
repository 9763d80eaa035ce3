// What concerns the patch as a whole: saving it, replacing it, and fading it out for good.
#include "protocol/pole/line.h"
#include "server/live/dispatcher.h"

namespace polebank::server {
namespace {

constexpr double kQuitFadeSeconds = 0.01;
constexpr double kLoadFadeSeconds = 0.02;

}  // namespace

/// Only sclang has a way to set the volume, so it is written as sclang would send it.
std::string Dispatcher::state() const {
  if (controller_.volume() == 1) return dump();
  return dump() +
         fmt::format("/s_new volumeAmpControl2 2 1 0 volumeLag 0 volumeAmp {}\n/n_free 2\n",
                     controller_.volume());
}

void Dispatcher::save(const std::string& name, const protocol::Peer& sender) {
  runJob({"/save", {name}}, sender, [folder = context_.patches, name, text = dump()] {
    folder.save(name, text);
    return [] {};
  });
}

void Dispatcher::load(const std::string& name, const protocol::Peer& sender) {
  runJob({"/load", {name}}, sender,
         [this, folder = context_.patches, name, format = engine_.format()] {
           return [this, next = folder.load(name, format)]() mutable {
             replacePatch(std::move(next));
           };
         });
}

/// What the sender says next is meant for afterwards, so it waits. Everyone else plays on, and
/// so does a keyboard whose pad has only saved.
void Dispatcher::runJob(const protocol::Message& request, const protocol::Peer& sender,
                        BackgroundJobs::Work work) {
  const bool waits = !sender.isNobody() || request.address == "/load";
  const auto conclude = [=, this](const BackgroundJobs::Finish& finish) {
    finish();
    if (waits) backlog_.resume(sender);
    log_.inform(fmt::format("done: {}", protocol::formatMessage(request)));
    sendWhenPlayed(sender, {"/done", {request.address, request.arguments.at(0)}});
  };
  jobs_.add([conclude, work = std::move(work)] { return std::bind_front(conclude, work()); },
            [=, this](const std::string& reason) {
              if (waits) backlog_.resume(sender);
              fail(sender, request.address, reason.substr(0, reason.find('\n')));
            });
  if (waits) backlog_.pause(sender);
}

void Dispatcher::startScore(protocol::Score score) {
  score_ = std::move(score);
  player_ = std::make_unique<protocol::ScorePlayer>(
      score_, router_, [this](const std::string& mistake) { log_.warn(mistake); });
  player_->place(controller_.frame());
}

/// It has had a dry run on an empty engine, and meets an empty one here, so it cannot stop
/// halfway.
void Dispatcher::replacePatch(CheckedPatch next) {
  if (silentFrom_) throw Refusal("the server is stopping");
  if (next.dump && !player_->nextFrame() && next.dump == dump()) return;
  controller_.seek(engine_.nextFrame());
  controller_.apply(command::FadeOut{kLoadFadeSeconds});
  controller_.flush();
  // Only now is it certain when the fade begins at the latest.
  controller_.seek(std::max(controller_.frame(), engine_.nextFrame()) +
                   engine_.format().frames(kLoadFadeSeconds));
  router_.startOver(device_.rate, [&] {
    // First, so that nothing that goes wrong can leave the server silent.
    controller_.apply(command::FadeIn{kLoadFadeSeconds});
    startScore(std::move(next.score));
    playScoreUntil(controller_.frame() + 1);
  });
  ++revision_;
}

void Dispatcher::changeDevice(const DeviceFormat& device) {
  if (device.rate != device_.rate) changeRate(device.rate);
  device_ = device;
  // What was learned of the last device's clock says nothing of this one's.
  for (AudioThread::Tick stale; audio_.takeTick(stale);) {
  }
  timeline_ = Timeline(device.rate);
}

void Dispatcher::changeRate(int rate) {
  const std::vector<command::Note> held = engine_.drain();
  now_ = engine_.nextFrame();
  controller_.seek(now_);
  const double played = seconds();
  const double position = player_->secondsAt(now_);
  protocol::Score patch;
  patch.add(fmt::format("the patch at {} Hz", rate), dump());
  router_.startOver(rate, [&] {
    protocol::ScorePlayer builder(patch, router_,
                                  [this](const std::string& why) { log_.error(why); });
    builder.place(controller_.frame());
    builder.playUntil(kNever);
  });
  for (const command::Note& note : held) {
    if (controller_.patch().findInstrument(Path(note.instrument).instrument) != nullptr) {
      controller_.apply(note);
    }
  }
  controller_.flush();
  player_->place(now_, position);
  secondsOffset_ += played - seconds();
}

void Dispatcher::quit(const protocol::Peer& sender) {
  if (!sender.isNobody() && !sender.host.isLoopback() && !context_.mayQuitRemotely) {
    throw Refusal(
        "only the server's own machine may stop it, unless it is started with --allow-quit");
  }
  fadeOut();
}

void Dispatcher::stop() {
  controller_.seek(now_);
  fadeOut();
}

void Dispatcher::fadeOut() {
  if (silentFrom_) return;
  controller_.apply(command::FadeOut{kQuitFadeSeconds});
  // The device has to play out what it holds, and the fade may start a block late.
  silentFrom_ = controller_.frame() + ahead(kQuitFadeSeconds) + 2 * Frame{device_.block};
}

bool Dispatcher::hasQuit() const {
  return silentFrom_ && now_ >= *silentFrom_;
}

}  // namespace polebank::server
