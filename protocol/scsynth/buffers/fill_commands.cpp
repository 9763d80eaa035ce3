// /b_gen, and the ways that it has to fill a buffer.
#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/control/checks.h"
#include "protocol/scsynth/buffers/errand.h"
#include "protocol/scsynth/buffers/wave_fill.h"

namespace polebank::protocol::scsynth {
namespace {

enum Filler : std::uint8_t { kSine1, kSine2, kSine3, kCheby, kCopy, kNormalize, kWnormalize };
enum FillFlag : std::uint8_t { kNormalizes = 1, kMakesWavetable = 2, kClearsFirst = 4 };

/// A few seconds' work, during which the other asynchronous commands wait.
constexpr std::size_t kMostPartialSamples = std::size_t{1} << 28U;

void scaleSamples(std::span<float> samples, float peak, float wanted) noexcept {
  if (peak == 0) return;
  for (float& sample : samples) sample = sample / peak * wanted;
}

/// It is worked out on a copy, so that a table of ordinary size changes between two slices, and is
/// never heard before it is normalised.
void fillWithWave(const Errand& errand, const WaveFill& fill, int flags) {
  const std::shared_ptr<Buffer> buffer = errand.buffers.at(errand.number);
  const SoundBuffer shape = buffer->shape();
  if (shape.channels != 1) {
    throw Refusal("a wave needs a buffer of one channel, and {} has {}", errand.number,
                  shape.channels);
  }
  const std::size_t size = buffer->samples().size();
  if (fill.partials.size() > kMostPartialSamples / size) {
    throw Refusal("{} partials in {} frames are past the limit of {} for the two multiplied",
                  fill.partials.size(), size, kMostPartialSamples);
  }
  const auto copy = std::make_shared<Buffer>(shape.frames, 1, shape.rate);
  Courier& courier = errand.buffers.courier();
  const Host::SlowWork work = [=, &courier](const Disk&) {
    fill.addTo(copy->samples());
    if ((flags & kNormalizes) != 0) {
      scaleSamples(copy->samples(), peakOf(copy->samples(), fill.isWavetable), 1);
    }
    return [=, &courier] { courier.carry(size, copying(copy, 0, buffer, 0), errand.finisher()); };
  };
  const Host::Step offload = [=] { errand.buffers.host().offload(work); };
  if ((flags & kClearsFirst) != 0) {
    offload();
  } else {
    courier.carry(size, copying(buffer, 0, copy, 0), [=, &courier] { courier.waitFor(offload); });
  }
}

Errand::Step readWaveFill(Call& call, std::size_t filler) {
  const int flags = readWhole(call, "FLAGS");
  WaveFill fill{{}, filler == kCheby, (flags & kMakesWavetable) != 0};
  const auto read = [&](std::string_view name) { return checkValue(name, readSample(call, name)); };
  while (!call.arguments.done()) {
    WaveFill::Partial partial{static_cast<double>(fill.partials.size() + 1), 0};
    if (filler == kSine2 || filler == kSine3) partial.cycles = read("FREQUENCY");
    partial.amplitude = read("AMPLITUDE");
    if (filler == kSine3) partial.phase = read("PHASE");
    fill.partials.push_back(partial);
  }
  return [=](const Errand& errand) { fillWithWave(errand, fill, flags); };
}

Errand::Step readCopy(Call& call) {
  const int wantedTo = readWhole(call, "START");
  const int number = readBufferNumber(call, "SOURCE");
  const int wantedFrom = readWhole(call, "SOURCE_START");
  const int wanted = readWhole(call, "SAMPLES");
  return [=, claim = call.buffers.claim(number)](const Errand& errand) {
    const std::shared_ptr<Buffer> source = errand.buffers.at(number);
    const std::shared_ptr<Buffer> target = errand.buffers.at(errand.number);
    const auto from = std::min<std::size_t>(std::max(wantedFrom, 0), source->samples().size());
    const auto to = std::min<std::size_t>(std::max(wantedTo, 0), target->samples().size());
    const std::size_t count =
        std::min({source->samples().size() - from, target->samples().size() - to,
                  wanted < 0 ? SIZE_MAX : static_cast<std::size_t>(wanted)});
    Courier::Piece piece = copying(source, from, target, to);
    if (source == target && to > from) {
      // From the end, or it would overwrite what it has yet to copy.
      piece = [count, piece](std::size_t first, std::size_t end) {
        piece(count - end, count - first);
      };
    }
    errand.buffers.courier().carry(count, piece, [errand, claim] { errand.finish(); });
  };
}

Errand::Step readNormalize(Call& call, bool isWavetable) {
  const auto wanted =
      static_cast<float>(checkValue("PEAK", call.arguments.numberIfGiven("PEAK").value_or(1)));
  return [=](const Errand& errand) {
    const std::shared_ptr<Buffer> buffer = errand.buffers.at(errand.number);
    const std::size_t size = buffer->samples().size();
    const auto peak = std::make_shared<float>(0);
    const auto measure = [=](std::size_t first, std::size_t end) {
      first -= first % 2;  // a piece may have ended within a point of a wavetable
      *peak = std::max(*peak, peakOf(buffer->samples().subspan(first, end - first), isWavetable));
    };
    const auto scale = [=](std::size_t first, std::size_t end) {
      scaleSamples(buffer->samples().subspan(first, end - first), *peak, wanted);
    };
    Courier& courier = errand.buffers.courier();
    courier.carry(size, measure, [=, &courier] { courier.carry(size, scale, errand.finisher()); });
  };
}

void generateSamples(Call& call) {
  const int number = readBufferNumber(call);
  const std::size_t filler = call.arguments.choice(
      "NAME", {"sine1", "sine2", "sine3", "cheby", "copy", "normalize", "wnormalize"});
  Errand::Step step;
  if (filler < kCopy) {
    step = readWaveFill(call, filler);
  } else {
    step = filler == kCopy ? readCopy(call) : readNormalize(call, filler == kWnormalize);
  }
  Errand::begin(call, number, step);
}

}  // namespace

std::span<const Handler> fillCommands() {
  static constexpr auto kHandlers =
      std::to_array<Handler>({{"/b_gen", "BUFFER NAME ARG...", generateSamples}});
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
