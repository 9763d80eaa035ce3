#include "engine/control/synth_keeper.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/refusal.h"
#include "engine/units/delay_memory.h"

namespace polebank {

struct SynthKeeper::Synth {
  std::shared_ptr<SynthInstrument> instrument;
  SynthInstrument::Seat seat;
  std::optional<DelayMemory> memory;
  LiveSynth live;
  std::size_t bytes = 0;
  Frame start = 0;
  Frame earliest = 0;  ///< no order for it may be played before this
  int openGate = -1;   ///< the control called `gate`, if it was above 0 at the start
};

SynthKeeper::SynthKeeper(const Format& format, EditScheduler& edits, Outbox& outbox)
    : format_(format), edits_(edits), outbox_(outbox) {}

SynthKeeper::~SynthKeeper() = default;

SynthPlayer& SynthKeeper::player() {
  if (!player_) {
    busWrites_.resize(ControlBuses::kCount);
    player_ = std::make_unique<SynthPlayer>(format_);
  }
  return *player_;
}

BufferTable SynthKeeper::buffers() {
  buffers_.resize(World::kBufferCount);
  return buffers_;
}

SynthKeeper::Synth* SynthKeeper::find(SynthId id) const {
  const auto found = synths_.find(id);
  return found == synths_.end() ? nullptr : found->second.get();
}

void SynthKeeper::send(Frame frame, const SynthOrder& order) {
  outbox_.add({frame, order::ToSynths{&player(), order}});
}

std::shared_ptr<SynthInstrument> SynthKeeper::define(SynthDef def) {
  const std::string name = quote(def.name);
  try {
    return std::make_shared<SynthInstrument>(std::move(def), format_, player().audioRows());
  } catch (const Refusal& refusal) {
    throw Refusal("the SynthDef {} cannot run: {}", name, refusal.what());
  }
}

SynthId SynthKeeper::start(std::shared_ptr<SynthInstrument>& instrument,
                           std::vector<float> controls, SynthId after, int node) {
  if (synths_.size() >= limits::kMaxSynths) {
    throw Refusal("there are {} Synths already, which is the limit", limits::kMaxSynths);
  }
  if (instrument->rate() != format_.rate) instrument = define(instrument->def());
  controls.resize(instrument->def().controls.size());
  auto synth = std::make_shared<Synth>();
  synth->instrument = instrument;
  LiveSynth& live = synth->live;
  live.id = lastId_ + 1;
  live.node = node;
  live.seed = static_cast<std::uint32_t>(live.id);
  live.maps.resize(controls.size());
  live.controls = std::move(controls);
  allot(*synth);

  synth->seat = instrument->takeSeat();
  live.pack = synth->seat.pack.get();
  live.lane = synth->seat.lane;
  const std::optional<int> gate = instrument->findControl("gate");
  if (gate && live.controls[*gate] > 0) synth->openGate = *gate;
  bytes_ += synth->bytes;
  synths_[++lastId_] = synth;

  place(*synth, after);
  synth->earliest = lastMove_;
  synth->start = std::max(slice(), lastMove_);
  send(synth->start, synth_order::Start{&live, edits_.frame()});
  return live.id;
}

/// Gives it one piece of memory, with a part for each UGen that needs some.
void SynthKeeper::allot(Synth& synth) {
  const std::string& name = synth.instrument->def().name;
  std::vector<double> sizes;
  try {
    sizes = synth.instrument->compiled().gauge.measure(synth.live.controls, synth.live.seed,
                                                       player().world(), buffers_);
  } catch (const Refusal& refusal) {
    throw Refusal("a Synth of {} cannot start: {}", quote(name), refusal.what());
  }
  for (double& size : sizes) size = size > 0 ? std::ceil(size / kMaxLanes) * kMaxLanes : 0;
  const double floats = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  const double bytes = floats * sizeof(float) + static_cast<double>(synth.instrument->packBytes());
  if (bytes > static_cast<double>(limits::kMaxSynthBytes - bytes_)) {
    constexpr double kMebibyte = 1 << 20;
    throw Refusal("a Synth of {} needs {:.0f} MiB, which would pass the limit of {} MiB for all",
                  quote(name), std::ceil(bytes / kMebibyte), limits::kMaxSynthBytes >> 20U);
  }
  try {
    float* next = synth.memory.emplace(static_cast<std::size_t>(floats)).data();
    for (const double size : sizes) {
      next += synth.live.memory.emplace_back(next, static_cast<std::size_t>(size)).size();
    }
  } catch (const std::bad_alloc&) {
    throw Refusal("there is not enough memory for a Synth of {}", quote(name));
  }
  synth.bytes = static_cast<std::size_t>(bytes);
}

/// A new Synth takes its place at once, and waits there, so that later orders can count on it
/// whatever their frames.
void SynthKeeper::place(Synth& synth, SynthId after) {
  Synth* before = find(after);
  if (before == &synth) return;
  send(lastMove_, synth_order::Place{&synth.live, before != nullptr ? &before->live : nullptr});
}

void SynthKeeper::move(SynthId id, SynthId after) {
  Synth* synth = find(id);
  if (synth == nullptr) return;
  lastMove_ = std::max(lastMove_, slice());
  place(*synth, after);
}

void SynthKeeper::set(SynthId id, int control, float value) {
  Synth* synth = find(id);
  if (synth == nullptr || control < 0 || control >= std::ssize(synth->instrument->def().controls)) {
    return;
  }
  // An envelope that never saw its gate open would never end, and so neither would the Synth.
  if (control == synth->openGate && value <= 0) {
    synth->earliest = std::max(synth->earliest, synth->start + kSliceFrames);
  }
  send(std::max(slice(), synth->earliest), synth_order::Set{&synth->live, control, value});
}

void SynthKeeper::map(SynthId id, int control, BusMap map) {
  Synth* synth = find(id);
  if (synth == nullptr || control < 0 || control >= std::ssize(synth->instrument->def().controls)) {
    return;
  }
  send(std::max(slice(), synth->earliest),
       synth_order::Map{&synth->live, control, map.bus, map.isAudio});
}

void SynthKeeper::setRunning(SynthId id, bool isRunning) {
  if (Synth* synth = find(id)) {
    send(std::max(slice(), synth->earliest), synth_order::Run{&synth->live, isRunning});
  }
}

void SynthKeeper::stop(SynthId id) {
  if (Synth* synth = find(id)) {
    send(std::max(slice(), synth->earliest), synth_order::Stop{&synth->live});
  }
}

void SynthKeeper::stopAll() {
  for (const auto& [id, synth] : synths_) stop(id);
}

void SynthKeeper::writeBus(int bus, float value) {
  send(slice(), synth_order::WriteBus{bus, value});
  busWrites_[bus] = {busWrites_[bus].count + 1, value};
}

float SynthKeeper::readBus(int bus) const {
  if (!player_) return 0;
  const BusWrite& last = busWrites_.at(bus);
  return player_->writesTo(bus) == last.count ? player_->world().control.read(bus) : last.value;
}

void SynthKeeper::run(std::shared_ptr<WorldJob> job) {
  lastJob_ = std::max(lastJob_, slice());
  send(lastJob_, synth_order::Job{job.get()});
  outbox_.retire({std::move(job)});
}

std::vector<SynthNews> SynthKeeper::takeNews() {
  std::vector<SynthNews> news = std::exchange(discarded_, {});
  if (!player_) return news;

  // The endings are taken first and listed last, so that none comes before a Synth's last words.
  std::vector<SynthPlayer::Ending> endings;
  for (SynthPlayer::Ending ending{}; player_->takeEnding(ending);) endings.push_back(ending);
  while (std::optional<SynthNews> next = player_->world().news.pop()) {
    news.push_back(*std::move(next));
  }
  Garbage garbage;
  for (const auto& [id, doneAction] : endings) {
    news.push_back({SynthNews::Kind::kEnded, id, doneAction});
    forget(id, garbage);
  }
  if (!garbage.empty()) outbox_.retire(std::move(garbage));
  return news;
}

void SynthKeeper::forget(SynthId id, Garbage& garbage) {
  const std::shared_ptr<Synth> synth = std::move(synths_.extract(id).mapped());
  send(lastMove_, synth_order::Forget{&synth->live});
  synth->instrument->leave(synth->seat);
  bytes_ -= synth->bytes;
  garbage.push_back(synth);
}

void SynthKeeper::discard() {
  Garbage garbage;
  while (!synths_.empty()) {
    discarded_.push_back({SynthNews::Kind::kEnded, synths_.begin()->first});
    forget(synths_.begin()->first, garbage);
  }
}

}  // namespace polebank
