// DiskOut, DiskIn and VDiskIn, with their files.
#include <algorithm>
#include <cmath>
#include <future>
#include <memory>
#include <utility>

#include "io/local_disk.h"
#include "tests/protocol/scsynth/buffers/buffer_server.h"
#include "tests/protocol/scsynth/buffers/full_disk.h"

namespace polebank::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class DiskStreams : public BufferServer {
 protected:
  DiskStreams() {
    define("record", R"(DiskOut.ar(0, In.ar(0)#2))");
    expectDone({"/b_alloc 0 1024 2"});
  }

  /// A Synth on the left, and a node of the patch on the right.
  void playAndRecord(const std::string& format) {
    define("tone", "Out.ar(0, SinOsc.ar(441, 0) * 0.5)");
    expectDone({"/new /main/osc sine amp 0.25", "/connect /main/osc /main/out/right",
                "/s_new tone 1000 0 0", "/b_write 0 @take " + format + " 0 0 1"});
    firstFrame = server.take().left().size();
    send({"/s_new record 1001 1 0"});
  }

  void expectRecordedAsHeard(std::size_t frames, double tolerance = 0) const {
    const Take recorded = deinterleave(samplesInFile(folder / "take"), 2);
    ASSERT_EQ(recorded.left().size(), frames);
    const Take heard = server.take();
    for (const int side : {0, 1}) {
      EXPECT_GT(peak(recorded.channels[side]), 0.2);
      EXPECT_LE(largestDifference(recorded.channels[side],
                                  Sound(heard.channels[side]).subspan(firstFrame, frames)),
                tolerance);
    }
  }

  [[nodiscard]] std::size_t framesSinceStart() const {
    return server.take().left().size() - firstFrame;
  }

  std::size_t firstFrame = 0;
};

TEST_F(DiskStreams, ARecordingHasAllThatWasHeardToItsLastFrame) {
  playAndRecord("wav float");
  server.runFor(0.3);
  const std::size_t frames = framesSinceStart();
  EXPECT_THAT(answersTo({"/n_free 1001", "/b_close 0 then /b_free 0"}),
              ElementsAre("/done /b_close 0", "/done /b_free 0"));
  expectRecordedAsHeard(frames);
}

TEST_F(DiskStreams, ARecordingIsAValidFileWhileItGoesOn) {
  playAndRecord("aiff int24");
  server.runFor(0.3);
  EXPECT_TRUE(eventually([&] {
    const std::string bytes = readFile(folder / "take");
    if (bytes.size() < 6 * framesSinceStart()) return false;
    return io::SoundReader(folder / "take").frames() == framesSinceStart();
  }));
  expectRecordedAsHeard(framesSinceStart(), 1e-6);
}

TEST_F(DiskStreams, FreeingTheBufferEndsItsRecording) {
  playAndRecord("flac int16");
  server.runFor(0.1);
  const std::size_t frames = framesSinceStart();
  expectDone({"/b_free 0"});
  expectRecordedAsHeard(frames, 1e-4);
}

TEST_F(DiskStreams, AFullDiskIsReportedAndWhatFittedIsKept) {
  playAndRecord("wav float");
  const FullDisk full(40'000);
  server.runFor(0.3);
  Lines answers;
  EXPECT_TRUE(eventually([&] { return !(answers = answersTo({})).empty(); }));
  EXPECT_THAT(answers, ElementsAre(AllOf(StartsWith("/fail /b_write"), HasSubstr("has stopped"))));
  EXPECT_THAT(answersTo({"/b_close 0 then /b_free 0"}),
              ElementsAre(StartsWith("/fail /b_close"), "/done /b_free 0"));
  const std::size_t frames = samplesInFile(folder / "take").size() / 2;
  EXPECT_GT(frames, 4'900);
  expectRecordedAsHeard(frames);
}

/// The disk of a server whose files take and give nothing more until it is told.
class StalledDisk : public protocol::Disk {
 public:
  [[nodiscard]] std::unique_ptr<protocol::SoundSink> createSound(
      const protocol::NewSound& /*sound*/) const override {
    return std::make_unique<Sink>(isFree_);
  }
  [[nodiscard]] std::unique_ptr<protocol::SoundSource> openSound(
      const std::string& /*name*/) const override {
    return std::make_unique<Source>(isFree_);
  }

  void goOn() { promise_.set_value(); }

  /// What each frame of its one sound holds.
  static float sampleAt(std::int64_t frame) { return static_cast<float>(frame) * 0x1p-20F; }

 private:
  struct Sink : protocol::SoundSink {
    explicit Sink(std::shared_future<void> future) : isFree(std::move(future)) {}
    void write(std::span<const float> /*samples*/) override { isFree.wait(); }
    void flush() override {}
    void close() override {}
    std::shared_future<void> isFree;
  };

  struct Source : protocol::SoundSource {
    explicit Source(std::shared_future<void> future) : isFree(std::move(future)) {}
    [[nodiscard]] protocol::SoundShape shape() const override { return {1 << 20, 1, 8'000}; }
    void seek(std::int64_t frame) override { next = frame; }
    void read(std::span<float> samples) override {
      if (next >= 61'440) isFree.wait();  // what the ring takes at first
      for (float& sample : samples) sample = sampleAt(next++);
    }
    std::shared_future<void> isFree;
    std::int64_t next = 0;
  };

  std::promise<void> promise_;
  std::shared_future<void> isFree_ = promise_.get_future();
};

TEST_F(DiskStreams, AStalledDiskIsReportedAndHoldsUpNeitherSoundNorTime) {
  struct ThreadedHost : protocol::Host {
    using Host::Host;
    [[nodiscard]] bool isLive() const override { return true; }
    void warn(const std::string& text) override { warnings.push_back(text); }
    Lines warnings;
  };
  StalledDisk disk;
  ThreadedHost host(disk);
  Engine engine({.rate = 8'000, .channels = 2});
  protocol::Router router(engine.controller(), host);
  router.carryOut(
      receive(synthDefOf("x", "in = DiskIn.ar(1, 0); DiskOut.ar(0, in); Out.ar(0, in)")));
  for (const char* line : {"/b_alloc 0 64", "/b_write 0 out wav float 0 0 1", "/b_alloc 1 64",
                           "/b_read 1 in 0 -1 0 1", "/s_new x 1000 0 0"}) {
    router.carryOut(messageOf(line));
  }
  Samples block(std::size_t{2} * 70'400);
  engine.renderInStep(block);
  router.poll(engine.nextFrame());
  EXPECT_EQ(block[2 * 61'000], StalledDisk::sampleAt(61'000));
  EXPECT_EQ(block[2 * 70'000], 0);
  EXPECT_THAT(host.warnings, ElementsAre(HasSubstr("4864 frames are missing from the recording"),
                                         HasSubstr("8960 frames are missing from the playing")));
  disk.goOn();
  block.resize(128);
  EXPECT_TRUE(eventually([&] {
    engine.renderInStep(block);
    return block[0] == StalledDisk::sampleAt(engine.nextFrame() - 64);
  }));
}

class RenderedStreams : public BufferServer {
 protected:
  /// As `polebank render` would, to its end.
  static Take render(const std::vector<Cue>& cues, double seconds, int channels) {
    const io::LocalDisk disk;
    protocol::Host host(disk);
    Engine engine({.channels = channels});
    protocol::Router router(engine.controller(), host);
    Samples sound(static_cast<std::size_t>(engine.format().frames(seconds) * channels));
    auto next = cues.begin();
    for (std::span rest(sound); !rest.empty(); rest = rest.subspan(kSliceFrames * channels)) {
      engine.controller().seek(engine.nextFrame());
      router.poll(engine.nextFrame());
      for (; next != cues.end() && engine.format().frames(next->seconds) <= engine.nextFrame();
           ++next) {
        router.carryOut(next->message);
      }
      engine.renderInStep(rest.first(kSliceFrames * channels));
    }
    return deinterleave(sound, channels);
  }

  [[nodiscard]] std::vector<Cue> playing(const std::string& text, const Lines& lines) const {
    std::vector cues{Cue{0, receive(synthDefOf("x", text))}};
    for (const std::string& line : lines) cues.push_back({0, messageOf(line)});
    cues.push_back({0, messageOf("/s_new x 1000 0 0")});
    return cues;
  }
};

TEST_F(RenderedStreams, PlayAsOnScsynth) {
  Samples sound(6'000);
  for (int i = 0; i < 6'000; ++i) sound[i] = static_cast<float>(0.5 * std::sin(i * i * 1e-4));
  std::fill_n(sound.begin(), 4, 0);
  std::fill_n(sound.rbegin(), 4, 0);
  writeSound(folder / "a.wav", sound, kRate, SF_FORMAT_WAV | SF_FORMAT_FLOAT, 2);
  const std::vector cues = playing(
      "Out.ar(0, DiskIn.ar(0, 0)#2, DiskIn.ar(1, 1), VDiskIn.ar(2, 0.7, 0, 0)#2, "
      "VDiskIn.ar(3, 1.3, 1, 0)#2)",
      {"/b_alloc 0 2048 2 then /b_read 0 @a.wav 100 2048 0 1",
       "/b_alloc 1 2048 1 then /b_readChannel 1 @a.wav 0 2048 0 1 1",
       "/b_alloc 2 2048 2 then /b_read 2 @a.wav 0 2048 0 1",
       "/b_alloc 3 2048 2 then /b_read 3 @a.wav 0 2048 0 1"});
  std::vector<Cue> plain = cues;  // scsynth cannot stream only some of a file's channels
  writeSound(folder / "right.wav", deinterleave(sound, 2).right());
  plain[2].message = messageOf("/b_alloc 1 2048 1 then /b_read 1 @right.wav 0 2048 0 1");
  const Take ours = render(cues, 0.2, 7);
  const Take theirs = onScsynth(plain, 0.2, 7);
  for (int channel = 0; channel < 7; ++channel) {
    // scsynth's VDiskIn is a frame late, and before the first frame it finds the buffer's last.
    const int late = channel < 3 ? 0 : 1;
    EXPECT_LT(largestDifference(Sound(ours.channels[channel]).subspan(2, 9'000),
                                Sound(theirs.channels[channel]).subspan(2 + late, 9'000)),
              1e-3)
        << channel;
  }
}

TEST_F(RenderedStreams, PassThroughTheirRingsManyTimesAndAreClosedAtTheEnd) {
  const Samples sound = countingSamples(300'001, 0x1p-20F);
  writeSound(folder / "in.wav", sound);
  render(playing("DiskOut.ar(1, DiskIn.ar(0, 1))",
                 {"/b_alloc 0 64 1 then /b_read 0 @in.wav 7 -1 0 1",
                  "/b_alloc 1 64 1 then /b_write 1 @out.wav wav float 0 0 1"}),
         14, 2);
  const Samples recorded = samplesInFile(folder / "out.wav");
  EXPECT_EQ(recorded.size(), 14 * kRate);
  EXPECT_EQ(largestError(recorded, [&](int i) { return sound[(i + 7) % sound.size()]; }), 0);
}

TEST_F(DiskStreams, AFileThatEndsIsDoneAndTellsWhereItIs) {
  writeSound(folder / "a.wav", Samples(2'500, 0.5F));
  define("x", "in = VDiskIn.ar(1, 1, 0, 7); FreeSelfWhenDone.kr(in); Out.ar(0, in)");
  expectDone({"/notify 1", "/b_alloc 1 2048 1 then /b_read 1 @a.wav 0 -1 0 1"});
  send({"/s_new x 1000 0 0"});
  server.runFor(0.1);
  EXPECT_THAT(server.takeReplies(), ElementsAre(StartsWith("/n_go"), "/diskin 1000 7 1024",
                                                "/diskin 1000 7 2048", StartsWith("/n_end")));
  EXPECT_EQ(std::ranges::count(server.take().left(), 0.5F), 2'500);
}

}  // namespace
}  // namespace polebank::test
