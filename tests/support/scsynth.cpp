#include "tests/support/scsynth.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "engine/control/synth_keeper.h"
#include "protocol/osc/packet.h"
#include "tests/support/measure.h"
#include "tests/support/process.h"

namespace polebank::test {
namespace {

/// The output is turned down by this and up again, which changes no bit.
constexpr float kHeadroom = 0x1p30F;

Take playWithHeadroom(Engine& engine, double seconds, const std::function<void(Frame)>& playUntil) {
  constexpr Frame kPiece = 4 * kSliceFrames;
  const Format& format = engine.format();
  const Frame frames = format.frames(seconds);
  engine.controller().apply(command::Volume{1 / kHeadroom});
  Samples sound(static_cast<std::size_t>((frames + kPiece) * format.channels));
  for (Frame frame = 0; frame < frames; frame += kPiece) {
    playUntil(frame + kPiece);
    engine.renderInStep(
        std::span(sound).subspan(frame * format.channels, kPiece * format.channels));
  }
  sound.resize(frames * format.channels);
  for (float& sample : sound) sample *= kHeadroom;
  return deinterleave(sound, format.channels);
}

struct TrialDefs {
  explicit TrialDefs(const Trial& trial) {
    for (const std::string& text : trial.texts) {
      defs.push_back(
          soundingDefOf(std::to_string(defs.size()), text, channels, widths.emplace_back()));
      channels += widths.back();
    }
    channels = std::max(channels, 2);
  }

  [[nodiscard]] std::vector<Take> split(const Take& all) const {
    std::vector<Take> takes;
    auto next = all.channels.begin();
    for (const int width : widths) {
      takes.push_back({{next, next + width}});
      next += width;
    }
    return takes;
  }

  std::vector<SynthDef> defs;
  std::vector<int> widths;
  int channels = 0;
};

void expectSameSamples(const Samples& ours, const Samples& theirs, double tolerance) {
  const double limit = tolerance * peak(theirs);
  const auto [own, other] = std::ranges::mismatch(
      ours, theirs, [limit](float a, float b) { return std::abs(a - b) <= limit; });
  EXPECT_TRUE(own == ours.end()) << "frame " << own - ours.begin() << " is " << *own << ", not "
                                 << *other << "; the most is " << largestDifference(ours, theirs);
}

}  // namespace

protocol::Message receive(const SynthDef& def) {
  return {"/d_recv", {protocol::OtherArgument{'b', fileOf(def)}}};
}

std::string scoreFileOf(const std::vector<Cue>& cues, double seconds) {
  std::string file;
  const auto add = [&](const Cue& cue) {
    const std::string message = protocol::encodeMessage(cue.message);
    const std::string bundle =
        protocol::encodeBundle(protocol::Timetag{0}.plus(cue.seconds), {&message, 1});
    for (int shift = 24; shift >= 0; shift -= 8) file += static_cast<char>(bundle.size() >> shift);
    file += bundle;
  };
  for (const Cue& cue : cues) add(cue);
  add({seconds, {"/c_set", {std::int64_t{16'000}, 0.0F}}});
  return file;
}

Take onScsynth(const std::vector<Cue>& cues, double seconds, int channels, int rate) {
  const Folder folder;
  // It plays what is exactly at the start of a slice with the slice before.
  std::vector<Cue> later = cues;
  for (Cue& cue : later) cue.seconds += cue.seconds > 0 ? 1e-3 / rate : 0;
  const Outcome outcome = run({"scsynth",
                               "-R",
                               "0",
                               "-D",
                               "0",
                               "-m",
                               "65536",
                               "-w",
                               "256",
                               "-i",
                               "0",
                               "-o",
                               std::to_string(channels),
                               "-N",
                               folder.write("score.osc", scoreFileOf(later, seconds)),
                               "_",
                               folder / "out",
                               std::to_string(rate),
                               "raw",
                               "float"});
  const std::string bytes = readFile(folder / "out");
  Samples sound(static_cast<std::size_t>(std::llround(seconds * rate) * channels));
  if (outcome.status != 0 || bytes.size() < sound.size() * sizeof(float) ||
      outcome.output.find("xception") != std::string::npos) {
    throw std::runtime_error("scsynth failed: " + outcome.output + outcome.errors);
  }
  std::memcpy(sound.data(), bytes.data(), sound.size() * sizeof(float));
  return deinterleave(sound, channels);
}

Take onPolebank(const std::vector<Cue>& cues, double seconds, const Format& format) {
  Studio studio(format);
  auto next = cues.begin();
  return playWithHeadroom(studio.engine(), seconds, [&](Frame end) {
    studio.router().poll(studio.engine().nextFrame());
    for (; next != cues.end() && format.frames(next->seconds) < end; ++next) {
      studio.engine().controller().seek(format.frames(next->seconds));
      studio.router().carryOut(next->message);
    }
  });
}

/// They start late, since in its very first slice scsynth takes every bus to have just been
/// written.
std::vector<Take> Trial::theirs() const {
  constexpr int kLateFrames = 2 * kSliceFrames;
  const double start = static_cast<double>(kLateFrames) / rate;
  const TrialDefs made(*this);
  std::vector<Cue> cues;
  cues.reserve(2 * made.defs.size() + changes.size());
  for (const SynthDef& def : made.defs) cues.push_back({0, receive(def)});
  for (const SynthDef& def : made.defs) {
    cues.push_back(
        {start, {"/s_new", {def.name, std::int64_t{-1}, std::int64_t{1}, std::int64_t{0}}}});
  }
  for (const auto& [time, control, value] : changes) {
    cues.push_back({start + time, {"/n_set", {std::int64_t{0}, control, value}}});
  }
  Take all = onScsynth(cues, start + seconds, made.channels, rate);
  for (Samples& channel : all.channels)
    channel.erase(channel.begin(), channel.begin() + kLateFrames);
  return made.split(all);
}

std::vector<Take> Trial::ours(SimdTarget target) const {
  const TrialDefs made(*this);
  Engine engine({.rate = rate, .channels = made.channels, .simd = target});
  SynthKeeper& synths = engine.controller().synths();
  std::vector<std::pair<SynthId, std::shared_ptr<SynthInstrument>>> playing;
  for (const SynthDef& def : made.defs) {
    auto instrument = synths.define(def);
    const SynthId id =
        synths.start(instrument, def.controls, playing.empty() ? 0 : playing.back().first);
    playing.emplace_back(id, instrument);
  }
  auto next = changes.begin();
  return made.split(playWithHeadroom(engine, seconds, [&](Frame end) {
    for (; next != changes.end() && engine.format().frames(next->seconds) < end; ++next) {
      engine.controller().seek(engine.format().frames(next->seconds));
      for (const auto& [id, instrument] : playing) {
        synths.set(id, instrument->findControl(next->control).value_or(-1), next->value);
      }
    }
  }));
}

void expectSameAsScsynth(const Trial& trial, double tolerance) {
  const std::vector<Take> theirs = trial.theirs();
  for (const SimdTarget target : simdTargets()) {
    const std::vector<Take> ours = trial.ours(target);
    for (std::size_t i = 0; i < ours.size(); ++i) {
      double loudest = 0;
      for (std::size_t channel = 0; channel < ours[i].channels.size(); ++channel) {
        SCOPED_TRACE(fmt::format("{}, channel {}, on {}", trial.texts[i], channel, target.name()));
        expectSameSamples(ours[i].channels[channel], theirs[i].channels[channel], tolerance);
        loudest = std::max(loudest, peak(theirs[i].channels[channel]));
      }
      EXPECT_GT(loudest, 0) << trial.texts[i] << " is silent on scsynth";
    }
  }
}

}  // namespace polebank::test
