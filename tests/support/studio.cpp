#include "tests/support/studio.h"

#include "engine/refusal.h"
#include "protocol/pole/line.h"
#include "protocol/pole/score.h"

namespace polebank::test {

Take deinterleave(const Samples& interleaved, int channels) {
  Take take{std::vector<Samples>(channels)};
  for (std::size_t i = 0; i < interleaved.size(); ++i) {
    take.channels[i % channels].push_back(interleaved[i]);
  }
  return take;
}

void Studio::send(const std::string& text) {
  protocol::Score score;
  score.add("test", text);
  for (const protocol::Score::Event& event : score.events()) {
    engine_.controller().seek(
        std::max(engine_.nextFrame(), engine_.format().frames(event.seconds)));
    router_.carryOut(event.message);
  }
}

std::string Studio::refusalOf(const std::string& line) {
  try {
    engine_.controller().seek(engine_.nextFrame());
    router_.carryOut(protocol::parseLine(line).value_or(protocol::PoleLine{}).message);
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
  ADD_FAILURE() << "not refused: " << line;
  return "";
}

Take Studio::play(Frame frames, int block) {
  const int channels = engine_.format().channels;
  Samples interleaved(frames * channels);
  for (Frame done = 0; done < frames; done += block) {
    const Frame count = std::min<Frame>(block, frames - done);
    engine_.renderInStep(std::span(interleaved).subspan(done * channels, count * channels));
  }
  router_.poll(engine_.nextFrame());
  return deinterleave(interleaved, channels);
}

Take render(const std::string& text, Frame frames, const Format& format, int block) {
  Studio studio(format);
  studio.send(text);
  return studio.play(frames, block);
}

Samples probe(const std::string& node, Frame frames, const Format& format, const std::string& more,
              const std::string& output) {
  constexpr float kHeadroom = 0x1p20F;  // a power of two, so no bit is lost
  const std::string text =
      fmt::format("/new /main/x {}\n/connect /main/x{}{} /main/out/left {}\n{}", node,
                  output.empty() ? "" : "/", output, 1.0 / kHeadroom, more);
  Samples samples = render(text, frames, format).left();
  for (float& sample : samples) sample *= kHeadroom;
  return samples;
}

std::string exampleVoice(int voices, double gain, const std::string& name) {
  constexpr std::string_view kVoice =
#include "tests/support/example_voice.inc"
      ;
  return fmt::format(kVoice, fmt::arg("name", name), fmt::arg("voices", voices),
                     fmt::arg("decay", 0.4), fmt::arg("gain", gain));
}

std::string gateProbe(int voices) {
  return fmt::format(R"(
    /new /dc instrument voices {}
    /new /dc/amp vca gain 0
    /connect /dc/note/velocity /dc/amp
    /connect /dc/note/gate /dc/amp/gain
    /connect /dc/amp /dc/out/left
  )",
                     voices);
}

}  // namespace polebank::test
