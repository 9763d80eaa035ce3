#include "engine/audio/probes.h"

#include <optional>

#include "engine/audio/plan.h"
#include "engine/audio/voices.h"

namespace polebank {
namespace {

struct ProbedVoice {
  int pack;
  int lane;
  std::uint32_t serial;
};

/// Of those that have begun. `time` is on the clock of `Run::time`.
std::optional<ProbedVoice> newestVoice(Voices& voices, float time) {
  std::optional<ProbedVoice> newest;
  int index = 0;
  for (const VoicePack& pack : voices.packs()) {
    for (int lane = 0; lane < pack.count; ++lane) {
      if (pack.startsAt[lane] >= time || (newest && pack.serial[lane] < newest->serial)) continue;
      newest = ProbedVoice{index, lane, pack.serial[lane]};
    }
    ++index;
  }
  return newest;
}

/// Adds each input up again for its last frame, from what every output keeps for late connections.
/// So the loops that play need know nothing of probes.
InputProbe::Reading readInputs(const ProbedInputs& probed, Voices& voices, Frame end) {
  const auto time = static_cast<float>(end - lastReview(end));
  const std::optional<ProbedVoice> voice = newestVoice(voices, time);
  if (!voice) return {};
  InputProbe::Reading reading{.hasVoice = true};
  for (std::size_t port = 0; port < probed.inputs.size(); ++port) {
    const PlannedInput& input = probed.inputs[port];
    float sum = probed.node->input(port).at(end - 1);
    if (input.voiceValues != nullptr) {
      const int index = voice->pack * probed.lanes + voice->lane;
      sum = input.voiceValues->valueAt(index, voice->serial, time, sum);
    }
    for (const Tap& tap : input.taps) {
      sum += tap.depth->at(end - 1) * tap.source->lastOutput(voice->pack, tap.port)[voice->lane];
    }
    for (const BusTap& tap : input.busTaps) {
      sum += tap.depth->at(end - 1) * *tap.bus->readLate(end).rows;
    }
    reading.inputs[port] = sum;
  }
  return reading;
}

}  // namespace

void SignalProbe::write(Signal signal, Frame first, Frame end) noexcept {
  if (first != open_.first + filled_) filled_ = 0;
  for (Frame frame = first; frame < end; ++frame) {
    if (filled_ == 0) open_.first = frame;
    open_.samples[filled_++] = *signal.row(static_cast<int>(frame - first));
    if (filled_ < Block::kFrames) continue;
    static_cast<void>(blocks_.push(open_));
    filled_ = 0;
  }
}

void probeSlice(const Plan& plan, Frame first, Frame end) noexcept {
  for (const InstrumentPlan* instrument : plan.probedInstruments) {
    for (const auto& [bus, probe] : instrument->probedOutputs) {
      probe->write(bus->read(first), first, end);
    }
  }
}

void probeBlock(const Plan& plan, std::span<const float> out, int channels, Frame end) noexcept {
  if (out.empty()) return;
  for (const auto& [channel, probe] : plan.probedChannels) {
    probe->write({&out[channel], channels}, end - std::ssize(out) / channels, end);
  }
  for (const InstrumentPlan* instrument : plan.probedInstruments) {
    for (const ProbedInputs& probed : instrument->probedInputs) {
      probed.probe->write(readInputs(probed, *instrument->voices, end));
    }
  }
}

}  // namespace polebank
