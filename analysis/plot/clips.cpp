#include "analysis/plot/clips.h"

#include <cmath>
#include <filesystem>
#include <sndfile.hh>

#include "engine/control/checks.h"
#include "engine/engine.h"

namespace polebank::analysis {
namespace {

constexpr std::size_t kMostRecordings = 8;

double fundamentalOf(const TypedUnit& unit) {
  const auto valueOf = [&](std::string_view name) {
    return findByName(unit.type->inputs, name) ? unit.valueOf(name) : 0;
  };
  const double free = valueOf("freq") * std::exp2(valueOf("pitch") / 12);
  return std::abs(valueOf("sync") != 0 ? valueOf("sync") : free);
}

Clip playUnit(const TypedUnit& unit, Frame frames, const std::optional<SweepRequest>& sweep) {
  constexpr double kHeadroom = 0x1p20;  // keeps the output from clipping, and loses no bit
  Engine engine(unit.setup.format);
  Controller& controller = engine.controller();
  controller.apply(command::NewNode{"/main/unit", std::string(unit.type->name), unit.options});
  controller.apply(command::Connect{"/main/unit", "/main/out/left", 1 / kHeadroom});
  if (sweep) {
    const std::string path = "/main/unit/" + sweep->input;
    const bool isExponential = Ramp::canBeExponential(sweep->from, sweep->to);
    controller.apply(command::Set{{path}, sweep->from});
    controller.apply(command::Set{
        {path}, sweep->to, sweep->seconds, isExponential ? Curve::kExponential : Curve::kLinear});
  }
  std::vector<float> stereo(static_cast<std::size_t>(2 * frames));
  engine.renderInStep(stereo);

  Clip clip{unit.title, engine.format().rate, {}, fundamentalOf(unit)};
  for (std::size_t i = 0; i < stereo.size(); i += 2) clip.samples.push_back(stereo[i] * kHeadroom);
  return clip;
}

Clip readRecording(const std::string& path, int rate, Frame frames) {
  SndfileHandle file(path);
  if (file.error() != 0) throw Refusal("cannot read {}: {}", quote(path), file.strError());
  if (file.samplerate() != rate) {
    throw Refusal("{} is at {} Hz, not {}; give --rate", quote(path), file.samplerate(), rate);
  }
  Clip clip{std::filesystem::path(path).stem(), rate, {}, 0};
  std::vector<double> frame(static_cast<std::size_t>(file.channels()));
  while (std::ssize(clip.samples) < frames && file.readf(frame.data(), 1) == 1) {
    clip.samples.push_back(frame.front());
  }
  if (std::ssize(clip.samples) < frames) {
    throw Refusal("{} has {} frames, and this plot needs {}", quote(path), clip.samples.size(),
                  frames);
  }
  return clip;
}

}  // namespace

std::vector<Clip> gatherClips(const SoundRequest& request, Frame frames,
                              const std::optional<SweepRequest>& sweep) {
  if (request.wavs.size() > kMostRecordings) {
    throw Refusal("a picture holds at most {} recordings", kMostRecordings);
  }
  std::vector<Clip> clips;
  for (const TypedUnit& unit : unitsOf(request.units))
    clips.push_back(playUnit(unit, frames, sweep));
  for (const std::string& path : request.wavs) {
    clips.push_back(readRecording(path, request.units.rate, frames));
    clips.back().fundamental = clips.front().fundamental;
  }
  return clips;
}

}  // namespace polebank::analysis
