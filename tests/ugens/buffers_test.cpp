// The UGens that use buffers, here with a Synth's own. Those that need the commands are tested with
// them, in tests/protocol/scsynth/buffers.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

std::string bufferOf(const std::string& name, const std::vector<double>& samples,
                     int channels = 1) {
  return fmt::format("{0} = LocalBuf.ir({1}, {2}, most); SetBuf.ir({0}, 0, {3}, {4:.6f}); ", name,
                     channels, samples.size() / channels, samples.size(), fmt::join(samples, ", "));
}

/// No two are alike, and they lie on no simple curve.
std::vector<double> unevenSamples(int count) {
  std::vector<double> samples(count);
  for (int i = 0; i < count; ++i) samples[i] = std::sin(1 + 0.37 * i * i);
  return samples;
}

std::vector<double> wavetableOfPartial(int partial) {
  constexpr int kPoints = 64;
  const auto at = [&](int i) { return std::sin(2 * std::numbers::pi * partial * i / kPoints + 1); };
  std::vector<double> samples;
  for (int i = 0; i < kPoints; ++i) {
    samples.insert(samples.end(), {2 * at(i) - at(i + 1), at(i + 1) - at(i)});
  }
  return samples;
}

/// Each text comes after `buffers`.
Trial withBuffers(const std::string& buffers, std::vector<std::string> texts) {
  for (std::string& text : texts) text.insert(0, "most = MaxLocalBufs.ir(8); " + buffers);
  return {.texts = texts, .seconds = 0.05, .changes = {{0.01, "x", 1.5}, {0.03, "x", -0.75}}};
}

std::string monoAndStereo() {
  return bufferOf("b", unevenSamples(50)) + bufferOf("s", unevenSamples(60), 2);
}

TEST(BufferUgens, TellABuffersShape) {
  expectSameAsScsynth(withBuffers(
      monoAndStereo(),
      {"BufFrames.kr(s)", "BufSamples.ir(s)", "BufChannels.kr(s)", "BufDur.kr(b)",
       "BufSampleRate.ir(b)", "BufRateScale.kr(b)", "BufFrames.kr(Select.kr(\\x.kr(0), b, s))",
       "BufFrames.ir(LocalBuf.ir(1, \\x.kr(7) * 3, most))"}));
}

TEST(BufferUgens, PlayBufFollowsItsSpeedTriggerAndLoop) {
  expectSameAsScsynth(
      withBuffers(monoAndStereo(),
                  {"PlayBuf.ar(b, 1, 1, 0, 0, 0)", "PlayBuf.ar(b, 0.37, 1, 3.5, 1, 0)",
                   "PlayBuf.ar(s, -0.61, 1, 20, 0, 0)#2", "PlayBuf.ar(s, -1.3, 0, 170, 1, 0)#2",
                   "PlayBuf.ar(s, 0.5, 1, 0, 1, 0)", "PlayBuf.ar(b, 0.5, 1, -4, 0, 0)#2",
                   "PlayBuf.ar(b, \\x.kr(0.25), 1, 0, 1, 0)", "PlayBuf.kr(b, 1.7, 1, 0, 1, 0)",
                   "PlayBuf.ar(b, 0.7, Impulse.ar(375, 0), \\x.kr(9), 0, 0)",
                   "Done.kr(PlayBuf.ar(b, 0.1, \\x.kr(0), 0, 0, 0))",
                   "PlayBuf.ar(b, 0.1, 1, 0, 0, 2) + SinOsc.ar(400, 0)"}));
}

TEST(BufferUgens, BufRdInterpolatesAndMeetsTheEnds) {
  std::vector<std::string> texts{"Done.kr(BufRd.ar(b, Line.ar(1, 60, 0.04, 0), 0, 1))",
                                 "BufRd.kr(s, \\x.kr(4.5), 1, 4)#2"};
  for (const int points : {1, 2, 4}) {
    for (const int loop : {0, 1}) {
      texts.push_back(
          fmt::format("BufRd.ar(s, LFSaw.ar(46.875, 0) * 70 + 0.01, {}, {})#2", loop, points));
    }
  }
  expectSameAsScsynth(withBuffers(monoAndStereo(), texts));
}

TEST(BufferUgens, ReadAlikeFarFromTheEnds) {
  std::vector<std::string> texts{"PlayBuf.ar(s, 0.3, 1, 0, 1, 0)#2",
                                 "PlayBuf.ar(s, 1, 1, 0, 1, 0)#2",
                                 "PlayBuf.ar(s, \\x.kr(-0.7), 1, 250, 0, 0)#2"};
  for (const int points : {1, 2, 4}) {
    texts.push_back(
        fmt::format("BufRd.ar(s, LFSaw.ar(46.875, 0) * 128 + 140.25, 1, {})#2", points));
  }
  expectSameAsScsynth(withBuffers(bufferOf("s", unevenSamples(600), 2), texts));
}

TEST(BufferUgens, WhatIsWrittenIsReadBack) {
  std::vector<std::string> texts{"BufWr.ar(s, LFSaw.ar(375, 0) * 40, 1, in, in * 2)",
                                 "BufWr.ar(s, LFSaw.ar(375, 0) * 40, 0, in)",
                                 "BufWr.kr(s, \\x.kr(4), 1, 3, 4)",
                                 "RecordBuf.ar(s, 0, 1, 0, 1, 1, 1, 0, in, in * 2)",
                                 "RecordBuf.ar(s, 5, 0.5, 0.5, 1, 0, \\x.kr(0), 0, in, in)",
                                 "RecordBuf.ar(s, 5, 1, 0, \\x.kr(0), 1, 1, 0, in, in)",
                                 "RecordBuf.ar(s, 0, \\x.kr(1), \\x.kr * 0.5, 1, 1, 1, 0, in, in)",
                                 "RecordBuf.kr(s, 3, 2, 0.5, 1, 0, 1, 2, \\x.kr(1), 1)",
                                 "SetBuf.ir(s, 58, 3, 7, 8, 9)",
                                 "ClearBuf.ir(s); SetBuf.ir(s, 3, 1, 7)"};
  for (std::string& text : texts) {
    text = fmt::format("in = SinOsc.ar(300, 0); {}; PlayBuf.ar(s, 1, 1, 0, 1, 0)#2", text);
  }
  texts.emplace_back("Done.kr(RecordBuf.kr(s, 25, 1, 0, 1, 0, \\x.kr(0), 0, 1, 1))");
  expectSameAsScsynth(withBuffers(monoAndStereo(), texts));
}

TEST(BufferUgens, LookUpTables) {
  std::vector<std::string> texts{"DetectIndex.ar(t, (LFSaw.ar(93.75, 0) * 12).floor)",
                                 "IndexInBetween.ar(t, LFSaw.ar(93.75, 0) * 14)",
                                 "DegreeToKey.ar(t, LFSaw.ar(93.75, 0) * 9 + 6.01, 12)",
                                 "DegreeToKey.kr(t, \\x.kr(11), 19)",
                                 "Shaper.ar(w, SinOsc.ar(200, 0) * 1.2)",
                                 "Shaper.kr(w, \\x.kr(0.3))"};
  for (const char* name : {"Index", "IndexL", "WrapIndex", "FoldIndex"}) {
    texts.push_back(fmt::format("{}.ar(t, LFSaw.ar(93.75, 0) * 20 + 0.01)", name));
    texts.push_back(fmt::format("{}.kr(t, \\x.kr(3.25))", name));
  }
  expectSameAsScsynth(
      withBuffers(bufferOf("t", {1, 2, 4, 7, 11}) + bufferOf("w", wavetableOfPartial(2)), texts));
}

TEST(BufferUgens, OscillateThroughWavetables) {
  // scsynth rounds its steps, and these frequencies lose nothing by that.
  expectSameAsScsynth(
      withBuffers(bufferOf("w", wavetableOfPartial(1)) + bufferOf("u", wavetableOfPartial(2)) +
                      bufferOf("v", wavetableOfPartial(3)),
                  {"Osc.ar(w, 468.75, 1)", "Osc.ar(u, \\x.kr(1) * 375, \\x.kr)",
                   "Osc.ar(w, LFPulse.ar(375, 0, 0.5) * 750, SinOsc.ar(100, 0))",
                   "Osc.kr(w, 46.875, 0)", "OscN.ar(w, 468.75, 0.1)", "OscN.kr(w, 46.875, 0.1)",
                   "COsc.ar(u, 468.75, 46.875)", "COsc.kr(w, 46.875, 11.71875)",
                   "VOsc.ar(w + 0.25, 468.75, 1)", "VOsc.ar(\\x.kr(0) * 0.25 + w + 0.5, 375, 0)",
                   "VOsc.kr(w + 1.5, 46.875, 0)", "VOsc3.ar(w + 1.25, 375, 468.75, -750)"}),
      1e-3);
}

TEST(BufferUgens, DelayInABufferAndHearNothingThatWasInIt) {
  std::vector<std::string> texts;
  for (const char* kind : {"BufDelay", "BufComb", "BufAllpass"}) {
    for (const char* form : {"N", "L", "C"}) {
      // scsynth's N forms follow a new decay time a frame later.
      const char* decay = *form == 'N' ? ", -0.02" : ", \\x.kr(1) * 0.02";
      if (kind == std::string("BufDelay")) decay = "";
      for (const char* time :
           {"0.00101", "\\x.kr(0) * 0.000513 + 0.0011", "LFSaw.ar(93.75, 0) * 0.00063 + 0.0012"}) {
        texts.push_back(
            fmt::format("{}{}.ar(d, SinOsc.ar(300, 0) * on, {}{})", kind, form, time, decay));
      }
      texts.push_back(
          fmt::format("{}{}.kr(d, SinOsc.kr(50, 0) * on, 0.0043{})", kind, form, decay));
    }
  }
  const std::string gate = "on = Line.kr(0, 1, 0.016, 0) > 0.5; ";
  expectSameAsScsynth(withBuffers(bufferOf("d", unevenSamples(200)) + gate, texts), 1e-3);
}

TEST(BufferUgens, TapOneLineManyTimes) {
  // scsynth misreads a line where it wraps, so the sound begins after that.
  expectSameAsScsynth(
      withBuffers(
          "d = LocalBuf.ir(1, 4000, most); ClearBuf.ir(d); on = Line.kr(0, 1, 0.016, 0) > 0.5; ",
          {"DelTapRd.ar(d, DelTapWr.ar(d, SinOsc.ar(700, 0) * on), 0.00101, 1)",
           "DelTapRd.ar(d, DelTapWr.ar(d, SinOsc.ar(700, 0) * on), 0.00101, 4)",
           "DelTapRd.ar(d, DelTapWr.ar(d, SinOsc.ar(700, 0) * on), \\x.kr(0) / 999 + 0.002, 4)",
           "DelTapRd.ar(d, DelTapWr.ar(d, SinOsc.ar(700, 0) * on), SinOsc.ar(9, 0) / 999, 2)",
           "DelTapRd.kr(d, DelTapWr.kr(d, SinOsc.kr(70, 0) * on), 0.0051, 1)"}),
      1e-3);
}

TEST(BufferUgens, PlayGrains) {
  expectSameAsScsynth(
      withBuffers(monoAndStereo(),
                  {"GrainBuf.ar(Impulse.ar(375, 0), 0.00731, b, 0.3, 0.2, 4, 0.3, -1, 32)#2",
                   "GrainBuf.ar(Impulse.kr(150, 0), 0.00411, b, \\x.kr(1), 0, 2, 0, -1, 32)",
                   "GrainBuf.ar(Impulse.ar(750, 0), 0.01001, b, 1, 0.51, 1, \\x.kr(0), -1, 40)#4",
                   "TGrains.ar(Impulse.ar(375, 0), b, 0.3, 0.0005, 0.00731, \\x.kr(0), 0.5, 4)#2",
                   "TGrains.ar(Impulse.kr(150, 0), b, -1.1, 0, 0.00211, \\x.kr(0), 1, 2)#3"}),
      1e-3);
}

TEST(BufferUgens, AreSilentWithoutABufferWhereScsynthWouldTakeTheFirst) {
  const Trial trial = withBuffers(monoAndStereo(), {"PlayBuf.ar(-1, 1, 1, 0, 1, 0)",
                                                    "Osc.ar(s + 1, 440, 0)", "BufFrames.kr(7)"});
  for (const Take& take : trial.ours()) EXPECT_EQ(peak(take.left()), 0);
}

}  // namespace
}  // namespace polebank::test
