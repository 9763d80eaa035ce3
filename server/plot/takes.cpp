#include "server/plot/takes.h"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <sndfile.hh>

#include "engine/control/checks.h"
#include "engine/engine.h"
#include "engine/units/catalog.h"
#include "protocol/pole_line.h"

namespace polebank::plot {
namespace {

constexpr std::size_t kMostTakes = 24;

std::vector<command::Option> optionsIn(const std::vector<std::string>& words) {
  if (words.size() % 2 == 0) throw Refusal("{} needs a value after it", quote(words.back()));
  std::vector<command::Option> options;
  for (std::size_t i = 1; i < words.size(); i += 2) {
    command::Option& option = options.emplace_back(command::Option{words[i], words[i + 1]});
    if (const auto number = numberIn(parseWord(words[i + 1]))) option.value = *number;
  }
  return options;
}

std::optional<double> fundamentalOf(const UnitType& type, const UnitSetup& setup) {
  const auto valueOf = [&](std::string_view name) {
    const auto port = findByName(type.inputs, name);
    return port ? setup.inputs[*port] : 0;
  };
  const double free = valueOf("freq") * std::exp2(valueOf("pitch") / 12);
  const double hertz = std::abs(valueOf("sync") != 0 ? valueOf("sync") : free);
  return hertz > 0 ? std::optional(hertz) : std::nullopt;
}

Take playUnit(const std::vector<std::string>& words, int rate, Frame frames,
              const std::optional<SweepRequest>& sweep) {
  constexpr double kHeadroom = 0x1p20;  // keeps the output from clipping, and loses no bit
  const UnitType& type = findUnitType(words.front());
  const std::vector<command::Option> options = optionsIn(words);
  Engine engine({.rate = rate});
  Controller& controller = engine.controller();
  controller.apply(command::NewNode{"/main/unit", words.front(), options});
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

  Take take{fmt::format("{}", fmt::join(words, " ")),
            rate,
            {},
            fundamentalOf(type, checkOptions(type, options))};
  for (std::size_t i = 0; i < stereo.size(); i += 2) take.samples.push_back(stereo[i] * kHeadroom);
  return take;
}

Take readRecording(const std::string& path, int rate, Frame frames) {
  SndfileHandle file(path);
  if (file.error() != 0) throw Refusal("cannot read {}: {}", quote(path), file.strError());
  if (file.samplerate() != rate) {
    throw Refusal("{} is at {} Hz, not {}; give --rate", quote(path), file.samplerate(), rate);
  }
  Take take{std::filesystem::path(path).stem(), rate, {}, std::nullopt};
  std::vector<double> frame(static_cast<std::size_t>(file.channels()));
  while (std::ssize(take.samples) < frames && file.readf(frame.data(), 1) == 1) {
    take.samples.push_back(frame.front());
  }
  if (std::ssize(take.samples) < frames) {
    throw Refusal("{} has {} frames, and this plot needs {}", quote(path), take.samples.size(),
                  frames);
  }
  return take;
}

}  // namespace

std::vector<Take> gatherTakes(const SoundRequest& request, Frame frames,
                              const std::optional<SweepRequest>& sweep) {
  if (request.each.size() == 1) {
    throw Refusal("--each {} needs values after it", printable(request.each.front()));
  }
  const std::size_t values = request.each.empty() ? 0 : request.each.size() - 1;
  if (values + request.wavs.size() > kMostTakes) {
    throw Refusal("a picture holds at most {} charts", kMostTakes);
  }
  std::vector<Take> takes;
  if (values == 0) takes.push_back(playUnit(request.unit, request.rate, frames, sweep));
  for (std::size_t i = 1; i <= values; ++i) {
    std::vector<std::string> words = request.unit;
    words.insert(words.end(), {request.each.front(), request.each[i]});
    takes.push_back(playUnit(words, request.rate, frames, sweep));
  }
  for (const std::string& path : request.wavs) {
    takes.push_back(readRecording(path, request.rate, frames));
    takes.back().fundamental = takes.front().fundamental;
  }
  return takes;
}

}  // namespace polebank::plot
