// The replies that are spelt out here are those that scsynth 3.13 gave to the same commands.
#include <algorithm>
#include <utility>

#include "protocol/scsynth/buffers/courier.h"
#include "tests/protocol/scsynth/buffers/buffer_server.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::FloatNear;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;
using testing::StartsWith;

class BufferCommands : public BufferServer {
 protected:
  static constexpr int kLong = 3 * protocol::scsynth::Courier::kMostSamples + 5;

  BufferCommands() {
    writeSound(folder / "stereo.wav", countingSamples(20), 44'100, SF_FORMAT_WAV | SF_FORMAT_FLOAT,
               2);
  }

  /// Each case is some commands for the buffer `%`, which then holds what it does on scsynth.
  void expectContentsAsOnScsynth(const std::vector<Lines>& cases) {
    std::vector<Cue> cues;
    for (std::size_t i = 0; i < cases.size(); ++i) {
      Lines lines = cases[i];
      for (std::string& line : lines) {
        for (std::size_t at = 0; (at = line.find('%')) != std::string::npos;) {
          line.replace(at, 1, std::to_string(i));
        }
        cues.push_back({0, messageOf(line)});
      }
      cues.push_back({0, messageOf(fmt::format("/b_write {0} @{0}.wav wav float", i))});
      expectDone(lines);
    }
    onScsynth(cues, 0.01);
    for (std::size_t i = 0; i < cases.size(); ++i) {
      EXPECT_THAT(contentsOf(static_cast<int>(i)),
                  Pointwise(FloatNear(1e-5), samplesInFile(folder / fmt::format("{}.wav", i))))
          << cases[i].back();
    }
  }
};

TEST_F(BufferCommands, AnswerAsScsynthDoes) {
  EXPECT_EQ(answerTo("/b_query 0 1"), "/b_info 0 0 0 0 1 0 0 0");
  EXPECT_THAT(answersTo({"/b_alloc 0 8.7 2 then /b_query 0"}),
              ElementsAre("/b_info 0 8 2 48000", "/done /b_alloc 0"));
  EXPECT_THAT(answersTo({"/b_set 0 1 0.5 2 0.25", "/b_setn 0 14 3 1 2 3", "/b_fill 0 4 2 7"}),
              IsEmpty());
  EXPECT_EQ(answerTo("/b_get 0 1 15"), "/b_set 0 1 0.5 15 2");
  EXPECT_EQ(answerTo("/b_getn 0 1 2 3 3"), "/b_setn 0 1 2 0.5 0.25 3 3 0 7 7");
  EXPECT_THAT(answersTo({"/b_allocRead 1 @stereo.wav 8 5 then /b_query 1"}),
              ElementsAre("/b_info 1 2 2 44100", "/done /b_allocRead 1"));
  EXPECT_THAT(answersTo({"/b_read 0 @stereo.wav 0 -1 0 0 then /b_query 0"}),
              ElementsAre("/b_info 0 8 2 44100", "/done /b_read 0"));
  EXPECT_THAT(answersTo({"/b_close 0 then /b_free 0", "/b_zero 9", "/b_free 9", "/b_close 9"}),
              ElementsAre("/done /b_close 0", "/done /b_free 0", "/done /b_zero 9",
                          "/done /b_free 9", "/done /b_close 9"));
  EXPECT_THAT(answerTo("/b_allocRead 2 @none.wav 0 0 then /b_query 2"),
              AllOf(StartsWith("/fail /b_allocRead"), HasSubstr("No such file"), EndsWith(" 2")));
}

TEST_F(BufferCommands, ReadWhatScsynthReads) {
  const std::string nines = "/b_fill % 0 99 9";
  expectContentsAsOnScsynth({{"/b_allocRead % @stereo.wav"},
                             {"/b_allocRead % @stereo.wav -2 5"},
                             {"/b_allocRead % @stereo.wav 7 0"},
                             {"/b_allocReadChannel % @stereo.wav 1 4 1"},
                             {"/b_allocReadChannel % @stereo.wav 0 -1 1 0 1"},
                             {"/b_allocReadChannel % @stereo.wav 0 -1"},
                             {"/b_alloc % 8 2", nines, "/b_read % @stereo.wav 7 -1 1 0"},
                             {"/b_alloc % 8 2", nines, "/b_read % @stereo.wav 0 -1 5 0"},
                             {"/b_alloc % 8 2", nines, "/b_read % @stereo.wav 0 2 0 1"},
                             {"/b_alloc % 8 2", nines, "/b_read % @stereo.wav 30 -1 0 0"},
                             {"/b_alloc % 8 2", nines, "/b_zero %", "/b_setn % 15 2 1 2"},
                             {"/b_alloc % 8", "/b_readChannel % @stereo.wav 2 3 1 0 1"}});
}

TEST_F(BufferCommands, GenerateWhatScsynthGenerates) {
  std::vector<Lines> cases;
  const auto add = [&](const std::string& what) {
    cases.push_back({"/b_alloc % 64", "/b_setn % 3 4 0.5 -3 0.25 1", "/b_gen % " + what});
  };
  for (int flags = 0; flags < 8; ++flags) {
    add(fmt::format("sine1 {} 1 0.5 0 -0.25", flags));
    add(fmt::format("sine2 {} 1.5 1 7 0.2", flags));
    add(fmt::format("sine3 {} 1.5 1 1 3 0.5 -2", flags));
    add(fmt::format("cheby {} 1 0.5 0.3 -0.2", flags));
  }
  for (const char* what : {"normalize", "normalize 0.5", "wnormalize 0.5", "copy 2 0 1 30",
                           "copy 50 0 0 -1", "copy 1 % 0 -1", "copy 0 % 2 9", "copy -1 0 -3 2"}) {
    add(what);
  }
  expectContentsAsOnScsynth(cases);
}

TEST_F(BufferCommands, GoThroughALongBufferInPieces) {
  Samples expected = countingSamples(kLong);
  writeSound(folder / "long.wav", expected);
  expectDone({fmt::format("/b_alloc 0 {}", kLong), "/b_read 0 @long.wav"});
  EXPECT_TRUE(contentsOf(0) == expected);

  expectDone({"/b_gen 0 copy 7 0 0 -1", "/b_fill 0 0 3 -1 5 200000 -2", "/b_gen 0 normalize 2"});
  std::shift_right(expected.begin(), expected.end(), 7);  // NOLINT(modernize-use-ranges): C++23
  std::fill_n(expected.begin(), 3, -1);
  std::fill_n(expected.begin() + 5, 200'000, -2);
  for (float& sample : expected) sample = sample / (kLong - 7) * 2;
  EXPECT_LT(largestDifference(contentsOf(0), expected), 1e-6);

  send({"/b_zero 0"});
  int blocks = 0;
  for (; server.takeReplies().empty(); ++blocks) server.runFor(0.001);
  EXPECT_EQ(blocks, 3);  // and the last piece is on its way
  EXPECT_EQ(peak(contentsOf(0)), 0);
}

TEST_F(BufferCommands, KeepTheirOrderAndSyncWaitsForThemAll) {
  EXPECT_THAT(
      answersTo({"/b_allocRead 0 @stereo.wav 0 0 then /b_write 0 @a.wav wav float", "/b_alloc 1 4",
                 "/b_set 0 0 -5", "/b_get 0 0", "/b_free 0", "/sync 7"}),
      testing::UnorderedElementsAre("/done /b_allocRead 0", "/done /b_write 0", "/done /b_alloc 1",
                                    "/b_set 0 0 -5", "/done /b_free 0", "/synced 7"));
  EXPECT_EQ(samplesInFile(folder / "a.wav"), countingSamples(20));
  EXPECT_THAT(answersTo({"/b_allocRead 0 @stereo.wav", "/b_zero 1", "/b_get 1 0", "/sync 8"}),
              ElementsAre("/done /b_allocRead 0", "/done /b_zero 1", "/b_set 1 0 0", "/synced 8"));
}

TEST_F(BufferCommands, OtherCommandsPassThoseThatWait) {
  expectDone({"/b_alloc 1 4"});
  EXPECT_THAT(answersTo({"/b_allocRead 0 @stereo.wav", "/b_query 1", "/c_get 0"}),
              ElementsAre(StartsWith("/b_info 1"), StartsWith("/c_set"), "/done /b_allocRead 0"));
}

TEST_F(BufferCommands, ATimedOneIsNotOvertakenByALaterOne) {
  define("play", "Out.ar(0, PlayBuf.ar(0, 1, 1, 0, 1, 0))");
  send({"/s_new play 1000 0 0"});
  server.sendAt(server.now() + 0.02, "/b_alloc 0 4\n/b_fill 0 0 4 0.5");
  expectDone({"/b_free 0"});
  server.runFor(0.05);
  EXPECT_EQ(server.take().left().back(), 0);
}

TEST_F(BufferCommands, ARefusalNamesItsCauseAndChangesNothing) {
  expectDone({"/b_allocRead 0 @stereo.wav", "/b_alloc 1 1048576"});
  std::string partials;
  for (int i = 0; i < 300; ++i) partials += " 1";
  folder.write("text.wav", "no sound");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"/b_alloc 0 0", "FRAMES"},
      {"/b_alloc 0 4 0", "CHANNELS"},
      {"/b_alloc 0 2000000000 2000000000", "limit of 536870912 samples"},
      {"/b_alloc 262144 4", "BUFFER"},
      {"/b_alloc -1 4", "BUFFER"},
      {"/b_set 0 1 0.5 20 1", "index out of range"},
      {"/b_setn 0 0 3 1 2", "VALUE is missing"},
      {"/b_fill 0 0 4 1 20 1 1", "index out of range"},
      {"/b_getn 0 19 2", "index out of range"},
      {"/b_getn 1 0 20000", "65507 bytes"},
      {"/b_get 5 0", "buffer 5 is not allocated"},
      {"/b_gen 0 sine1 7 1", "one channel"},
      {"/b_gen 0 sine4 7 1", "sine4"},
      {"/b_gen 0 copy 0 5 0 1", "buffer 5 is not allocated"},
      {"/b_gen 1 sine1 7" + partials, "300 partials"},
      {"/b_allocRead 0 @stereo.wav 10", "none from frame 10"},
      {"/b_allocRead 0 @text.wav", "no sound file"},
      {"/b_allocRead 0 @", "not a plain file"},
      {"/b_allocReadChannel 0 @stereo.wav 0 -1 2", "no channel 2"},
      {"/b_read 1 @stereo.wav", "channel mismatch"},
      {"/b_write 0 @a.wav wob float", "header format"},
      {"/b_write 0 @a.flac flac float", "cannot hold"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(answerTo(line), AllOf(StartsWith("/fail /b_"), HasSubstr(cause))) << line;
  }
  EXPECT_EQ(contentsOf(0), countingSamples(20));
}

TEST_F(BufferCommands, ASynthHearsEachChangeAsOnScsynthInARender) {
  const auto at = [&](int frame, const std::string& line) {
    return Cue{static_cast<double>(frame) / kRate, messageOf(line)};
  };
  const std::vector cues{Cue{0, receive(synthDefOf("x", R"(
        place = Dseries.dr(inf, 0, 3);
        pulled = Demand.ar(Impulse.ar(6000, 0), 0, Dbufrd.dr(0, place, 1) + Dbufwr.dr(3, Dseries.dr(inf, 0, 1), Dseries.dr(inf, 0, 0.1), 1));
        Out.ar(0, PlayBuf.ar(0, SinOsc.ar(20, 0), 1, 0, 1, 0), Osc.ar(1, 375, 0), pulled,
               GrainBuf.ar(Impulse.ar(375, 0), 0.00411, 0, 1, 0, 2, 0, 2, 32),
               DelayN.ar(PlayBuf.ar(3, 1, 1, 0, 1, 0), BufDur.ir(0), BufDur.ir(0) * 0.77)))"))},
                         at(0, "/b_alloc 0 100 1 then /b_gen 0 sine1 5 1 1"),
                         at(0, "/b_alloc 1 512"),
                         at(0, "/b_alloc 2 5 1 then /b_setn 2 0 5 0 1 0.5 0.25 0"),
                         at(0, "/b_alloc 3 7"),
                         at(0, "/s_new x 1000 0 0"),
                         at(512, "/b_gen 1 sine1 7 1 0.3"),
                         at(1024, "/b_fill 0 10 20 0.5"),
                         at(1536, "/b_zero 1"),
                         at(2048, "/b_alloc 0 64 1 then /b_gen 0 cheby 5 0 1")};
  const Take ours = onPolebank(cues, 0.06, {.channels = 5});
  const Take theirs = onScsynth(cues, 0.06, 5);
  for (int channel = 0; channel < 5; ++channel) {
    EXPECT_GT(peak(theirs.channels[channel]), 0.5) << channel;
    EXPECT_LT(largestDifference(ours.channels[channel], theirs.channels[channel]), 2e-3) << channel;
  }
}

}  // namespace
}  // namespace polebank::test
