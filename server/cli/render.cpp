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
#include "protocol/playback/score_files.h"
#include "server/cli/commands.h"
#include "server/cli/progress.h"
#include "server/cli/render_host.h"
#include "server/cli/warning.h"
#include "server/service/general_midi.h"
#include "server/service/stored_synth_defs.h"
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

Format formatOf(const RenderOptions& options, const std::optional<io::SoundStream>& input) {
  const int silentInputs = options.scsynth ? options.scsynth->inputs : 0;
  return {.rate = options.rate,
          .channels = options.channels,
          .simd = findSimdTarget(options.simd),
          .threads = options.threads,
          .inputs = input ? input->channels() : silentInputs,
          .overs = options.overs};
}

protocol::Score scoreOf(const RenderOptions& options, const io::SampleFolders& samples) {
  for (const std::string& warning : samples.warnings()) printWarning(warning);
  protocol::Score score =
      afterGeneralMidi(options.generalMidi, io::readScore(options.files, samples, options.output));
  if (!options.scsynth) return score;
  io::checkApart(options.scsynth->score, options.output);
  protocol::addOscScore(score, options.scsynth->score, io::readBytes(options.scsynth->score));
  if (options.scsynth->files.loadsSynthDefs) score.append(readStoredSynthDefs(printWarning));
  return score;
}

/// A score of scsynth's ends with its last bundle. It is not rehearsed, since what its messages do
/// depends on which Synths have ended.
protocol::ScoreLength lengthOf(const protocol::Score& score, const Format& format,
                               const protocol::Disk& disk) {
  if (!score.has(protocol::Score::Kind::kBundles)) {
    return protocol::checkScore(score, format, printWarning, disk);
  }
  const auto quit = std::ranges::find_if(
      score.events(), [](const auto& event) { return protocol::isQuit(event.message); });
  if (quit != score.events().end()) return {format.frames(quit->seconds), true};
  return {protocol::lengthOnScsynth(score.events().back().seconds, format.rate), true};
}

WavFile openOutput(const io::PendingFile& output, const RenderOptions& options,
                   const Format& format, Frame frames) {
  if (!options.scsynth) return {output.path(), options.output, format, options.sampleType, frames};
  return {output.path(), options.output, format, options.scsynth->fileFormat, frames};
}

void warnOfOvers(const Engine& engine) {
  const std::uint64_t overs = engine.meters().clipped;
  if (overs == 0) return;
  const char* fate = engine.format().overs == Overs::kClip ? "clipped" : "turned down";
  printWarning(fmt::format("{} samples passed full scale, and were {}", overs, fate));
}

}  // namespace

int render(const RenderOptions& options) {
  constexpr int kMostFaultsShown = 10;
  std::optional<io::SoundStream> input;
  if (!options.input.empty()) {
    io::checkApart(options.input, options.output);
    input.emplace(options.input, options.rate);
  }
  const Format format = formatOf(options, input);
  const io::SampleFolders samples(options.samples);
  const io::LocalDisk disk(samples, options.scsynth ? options.scsynth->files.root : "");
  const protocol::Score score = scoreOf(options, samples);
  protocol::ScoreLength length = lengthOf(score, format, disk);
  if (input && !length.quits) length.frames = std::max(length.frames, input->frames());
  const bool hasSetLength = options.seconds || length.quits;
  Frame end = length.frames + (length.quits ? 0 : format.frames(kLongestTailSeconds));
  if (options.seconds) end = checkDuration("--seconds", *options.seconds, format);

  const StopSignals signals;
  io::PendingFile output(options.output);
  WavFile file = openOutput(output, options, format, end);
  Engine engine(format);
  const Helpers helpers(engine);
  Progress progress(format.seconds(hasSetLength ? end : length.frames));
  RenderHost host(disk, progress, options.scsynth.has_value());
  protocol::Router router(engine.controller(), host);
  protocol::Warn unlessRehearsed;
  if (score.has(protocol::Score::Kind::kBundles)) {
    unlessRehearsed = std::bind_front(&RenderHost::noteFailure, &host);
  }
  protocol::FirstWarnings warnings(score, unlessRehearsed);
  protocol::ScorePlayer messages(score, router, std::bind_front(&RenderHost::noteMistake, &host),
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
      if (faults++ < kMostFaultsShown) host.warn(fault);
    }
    if (signals.take() != 0) throw Refusal("interrupted; nothing was written");
    progress.show(format.seconds(engine.nextFrame()));
  }
  player.finish();
  file.close();
  output.commit();

  progress.erase();
  if (!hasSetLength && !hasDiedAway) {
    printWarning(
        fmt::format("still sounding {} s after the score's end; choose a length with --seconds",
                    kLongestTailSeconds));
  }
  warnOfOvers(engine);
  if (host.mistakes() == 0) return 0;
  throw Refusal("{} was written, but {} of the score's messages could not be played",
                io::shownPath(options.output), host.mistakes());
}

}  // namespace polebank::server
