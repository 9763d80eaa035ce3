#include "engine/engine.h"

#include <algorithm>

#include "engine/control/checks.h"

namespace polebank {
namespace {

Format checked(const Format& format) {
  checkWithin("the sample rate", format.rate, limits::kMinRate, limits::kMaxRate);
  checkWithin("the number of channels", format.channels, 1, limits::kMaxChannels);
  checkWithin("the number of threads", format.threads, 1, limits::kMaxThreads);
  checkWithin("the number of inputs", format.inputs, 0, limits::kMaxChannels);
  return format;
}

}  // namespace

Engine::Engine(const Format& format)
    : renderer_(checked(format), link_), controller_(format, link_, renderer_.levels()) {}

void Engine::renderInStep(std::span<float> out, std::span<const float> in) {
  const int channels = format().channels;
  const Frame end = nextFrame() + std::ssize(out) / channels;
  controller_.seek(std::max(end - 1, controller_.frame()));  // lets go of what has faded out
  do {
    // If the queue cannot take every order at once, stop short of the first that was left over.
    controller_.flush();
    const Frame stop =
        std::clamp(controller_.outbox().firstUnsent().value_or(end), nextFrame(), end);
    const auto samples = static_cast<std::size_t>((stop - nextFrame()) * channels);
    const std::size_t heard = std::min(in.size(), samples / channels * format().inputs);
    renderer_.render(out.first(samples), in.first(heard));
    in = in.subspan(heard);
    out = out.subspan(samples);
  } while (nextFrame() < end);
}

std::vector<command::Note> Engine::drain() {
  const Frame frames = std::max<Frame>(controller_.outbox().latest() - nextFrame(), 0) + 1;
  std::vector<float> unheard(static_cast<std::size_t>(frames * format().channels));
  renderInStep(unheard);
  std::vector<command::Note> notes;
  for (const auto& [name, instrument] : controller_.patch().instrumentsByName()) {
    for (const order::StartNote& held : instrument->live.heldNotes()) {
      notes.push_back({instrument->path(), held.key, held.velocity, std::nullopt});
    }
  }
  return notes;
}

}  // namespace polebank
