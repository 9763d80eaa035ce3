#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "engine/control/checks.h"
#include "engine/helpers.h"
#include "io/local_disk.h"
#include "io/pending_file.h"
#include "io/sound_stream.h"
#include "protocol/playback/first_warnings.h"
#include "protocol/playback/offline_player.h"
#include "protocol/playback/osc_score.h"
#include "protocol/playback/rehearsal.h"
#include "server/cli/commands.h"
#include "server/cli/progress.h"
#include "server/cli/warning.h"
#include "server/service/general_midi.h"
#include "server/system/stop_signals.h"

namespace polebank::server {
namespace {

/// Whether to stop is decided at multiples of this, so that the length does not follow --block.
constexpr Frame kPieceFrames = protocol::OfflinePlayer::kPieceFrames;
constexpr double kLongestTailSeconds = 30;
constexpr double kQuietSeconds = 0.1;
constexpr float kSilent = 1e-5F;

/// Decides when a render with no set length is over: when its sound has died away.
class TailWatch {
 public:
  TailWatch(Engine& engine, Frame scoreEnd) : engine_(engine), scoreEnd_(scoreEnd) {}

  bool isOver(std::span<const float> piece) {
    const Frame now = engine_.nextFrame();
    const auto isHeard = [](float sample) { return std::abs(sample) > kSilent; };
    if (now <= scoreEnd_ || engine_.meters().voices > 0 || std::ranges::any_of(piece, isHeard)) {
      lastSound_ = now;
      return false;
    }
    Frame needed = engine_.format().frames(kQuietSeconds);
    for (const auto& node : engine_.controller().patch().nodes()) {
      // An echo may be on its way.
      if (node->instrument->isMain()) needed += node->live.kernel().traits().silence;
    }
    return now - lastSound_ >= needed;
  }

 private:
  Engine& engine_;
  Frame scoreEnd_;
  Frame lastSound_ = 0;
};

/// A score of scsynth's ends with its last bundle. It is not rehearsed, since what its messages do
/// depends on which Synths have ended.
protocol::ScoreLength lengthOf(const protocol::Score& score, const Format& format) {
  if (!score.has(protocol::Score::Kind::kBundles)) {
    return protocol::checkScore(score, format, printWarning);
  }
  const auto quit = std::ranges::find_if(
      score.events(), [](const auto& event) { return protocol::isQuit(event.message); });
  if (quit != score.events().end()) return {format.frames(quit->seconds), true};
  return {protocol::lengthOnScsynth(score.events().back().seconds, format.rate), true};
}

void warn(const Progress& progress, std::string_view text) {
  progress.erase();
  printWarning(text);
}

void warnOfOvers(const Progress& progress, const Engine& engine) {
  const std::uint64_t overs = engine.meters().clipped;
  if (overs == 0) return;
  const char* fate = engine.format().overs == Overs::kClip ? "clipped" : "turned down";
  warn(progress, fmt::format("{} samples passed full scale, and were {}", overs, fate));
}

}  // namespace

int render(const RenderOptions& options) {
  constexpr int kMostFaultsShown = 10;
  std::optional<io::SoundStream> input;
  if (!options.input.empty()) {
    io::checkApart(options.input, options.output);
    input.emplace(options.input, options.rate);
  }
  const Format format{.rate = options.rate,
                      .channels = options.channels,
                      .simd = findSimdTarget(options.simd),
                      .threads = options.threads,
                      .inputs = input ? input->channels() : 0,
                      .overs = options.overs};
  const io::SampleFolders samples(options.samples);
  for (const std::string& warning : samples.warnings()) printWarning(warning);
  const protocol::Score score =
      afterGeneralMidi(options.generalMidi, io::readScore(options.files, samples, options.output));
  protocol::ScoreLength length = lengthOf(score, format);
  if (input && !length.quits) length.frames = std::max(length.frames, input->frames());
  const bool hasSetLength = options.seconds || length.quits;
  Frame end = length.frames + (length.quits ? 0 : format.frames(kLongestTailSeconds));
  if (options.seconds) end = checkDuration("--seconds", *options.seconds, format);

  const StopSignals signals;
  io::PendingFile output(options.output);
  WavFile file(output.path(), options.output, format, options.sampleType, end);
  Engine engine(format);
  const Helpers helpers(engine);
  const io::LocalDisk disk(samples);
  protocol::Host host(disk);
  protocol::Router router(engine.controller(), host);
  Progress progress(format.seconds(hasSetLength ? end : length.frames));
  protocol::Warn warnOnce;
  if (score.has(protocol::Score::Kind::kBundles)) {
    warnOnce = [&](const std::string& text) { warn(progress, text); };
  }
  protocol::FirstWarnings warnings(score, warnOnce);
  protocol::ScorePlayer messages(
      score, router, [](const std::string& mistake) { throw protocol::ScoreError({mistake}); },
      std::bind_front(&protocol::FirstWarnings::add, &warnings));
  protocol::OfflinePlayer player(engine, router, messages, options.block);
  TailWatch tail(engine, length.frames);

  std::vector<float> buffer(static_cast<std::size_t>(kPieceFrames * format.channels));
  int faults = 0;
  bool hasDiedAway = false;
  while (engine.nextFrame() < end && !hasDiedAway) {
    const Frame frames = std::min(kPieceFrames, end - engine.nextFrame());
    const Frame rendered = player.roundUp(frames);
    player.render(std::span(buffer).first(static_cast<std::size_t>(rendered * format.channels)),
                  input ? input->next(rendered) : std::span<const float>());
    const std::span piece(buffer.data(), static_cast<std::size_t>(frames * format.channels));
    file.write(piece);
    hasDiedAway = !hasSetLength && tail.isOver(piece);

    for (const std::string& fault : engine.controller().takeFaults()) {
      if (faults++ < kMostFaultsShown) warn(progress, fault);
    }
    if (signals.take() != 0) throw Refusal("interrupted; nothing was written");
    progress.show(format.seconds(engine.nextFrame()));
  }
  player.finish();
  file.close();
  output.commit();

  if (!hasSetLength && !hasDiedAway) {
    warn(progress, fmt::format("still sounding {} s after the score's end; choose a length with "
                               "--seconds",
                               kLongestTailSeconds));
  }
  warnOfOvers(progress, engine);
  return 0;
}

}  // namespace polebank::server
