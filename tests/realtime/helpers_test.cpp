// Rendering on several threads. It is in this suite so that ThreadSanitizer sees it.
#include "engine/helpers.h"

#include <array>
#include <atomic>
#include <csignal>

#include "engine/refusal.h"
#include "tests/support/measure.h"
#include "tests/support/random_edits.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

TEST(WorkerPool, HasEveryTaskDoneOnceAndItsHelperTakesPart) {
  struct Job {
    mutable std::array<int, 9> done{};
    mutable std::atomic<int> byHelper = 0;
  };
  WorkerPool workers(2);
  const std::jthread helper([&] { workers.help(1); });
  const Job job;
  int rounds = 0;
  for (; rounds < 200 || job.byHelper == 0; ++rounds) {
    // Now and then the helper is left long enough to fall asleep.
    if (rounds % 50 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    const auto work = [](const void* data, int task, int thread) {
      const auto& each = *static_cast<const Job*>(data);
      ++each.done.at(task);
      each.byHelper += thread;
      std::this_thread::yield();
    };
    workers.share(job.done.size(), work, &job);
  }
  workers.dismiss();
  for (const int times : job.done) EXPECT_EQ(times, rounds);
}

TEST(WorkerPool, WakesItsHelperWhereverTheAudioThreadWasPaused) {
  static std::atomic<int> pauses = 0;
  const auto previous = std::signal(SIGUSR1, [](int) {
    const timespec longerThanAHelperWatches{0, 400'000};
    nanosleep(&longerThanAHelperWatches, nullptr);
    ++pauses;
  });
  WorkerPool workers(2);
  const std::jthread helper([&] { workers.help(1); });
  std::atomic<bool> isHelped = true;
  // The audio thread's task waits for the other, which only the helper is left to do.
  const auto needHelp = [](const void* data, int task, int thread) {
    auto& helped = **static_cast<std::atomic<bool>* const*>(data);
    if (thread == 1) helped = true;
    for (int tries = 0; task == 0 && !helped && tries < 100'000; ++tries) {
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    }
  };
  for (int trial = 0; trial < 200 && isHelped; ++trial) {
    pauses = 0;
    const std::jthread pauser([audio = pthread_self()] { pthread_kill(audio, SIGUSR1); });
    while (pauses == 0) workers.share(0, needHelp, nullptr);
    isHelped = false;
    auto* const job = &isHelped;
    workers.share(2, needHelp, static_cast<const void*>(&job));
  }
  workers.dismiss();
  std::ignore = std::signal(SIGUSR1, previous);
  EXPECT_TRUE(isHelped);
}

POLEBANK_TEST_ON_EVERY_TARGET(Threads);

Take playOnThreads(Format format, int threads) {
  format.threads = threads;
  Studio studio(format);
  const Helpers helpers(studio.engine());
  studio.send(exampleVoice(200, 0.004) + R"(
    /new /main/lfo lfo freq 30
    /connect /main/lfo /lead/osc/pitch 0.3 0.02
    /new /main/echo delay time 0.002 feedback 0.3 max 0.01
    /connect /lead/out/left /main/echo
    /connect /main/echo /main/out/right
    /new /pluck instrument voices 80 preset pluck
    /new /piano instrument voices 80 preset piano
    /connect /main/lfo /piano/out/pan
    /p*/out/gain 0.01
    @0.004 /lead/vcf/q 9 0.02 exp
  )");
  for (int i = 0; i < 220; ++i) {
    studio.send(fmt::format("@{} /note /lead {} 1 0.02", i * 1e-4, 40 + i * 0.2));
    if (i < 70) studio.send(fmt::format("/note /pluck {0} 1\n/note /piano {0} 1", 40 + i * 0.5));
  }
  // A band, which is dealt out to the threads in a different way for each number of them.
  for (int i = 0; i < 14; ++i) {
    const char* preset = std::array{"bass", "pad", "pluck", "snare", "lead"}.at(i % 5);
    studio.send(fmt::format("/new /band{0} instrument voices 4 preset {1}\n/band{0}/out/direct 0.1",
                            i, preset));
    for (int note = 0; note <= i % 4; ++note) {
      studio.send(fmt::format("@{} /note /band{} {} 1 0.02", note * 0.003, i, 50 + i + 3 * note));
    }
  }
  studio.send("/connect /band2/lowcut/hp /band2/string 0.01\n/connect /band7/amp /band7/pick 0.1");
  RandomEdits edits(8);
  for (int i = 0; i < 400; ++i) {
    const std::string line = edits.next();
    try {
      if (line != "/clear" && line != "/panic") studio.send(fmt::format("@{} {}", i * 1e-4, line));
    } catch (const Refusal&) {
      continue;
    }
  }
  return studio.play(2'400, 100);
}

TEST_P(Threads, ChangeNoSample) {
  const Take alone = playOnThreads(format(), 1);
  ASSERT_GT(rms(alone.left()), 0.001);
  for (const int threads : {2, 5}) {
    EXPECT_EQ(playOnThreads(format(), threads).channels, alone.channels);
  }
}

TEST(Helpers, AreRefusedPastTheLimit) {
  EXPECT_THROW(Engine({.threads = 0}), Refusal);
  EXPECT_THROW(Engine({.threads = 65}), Refusal);
}

}  // namespace
}  // namespace polebank::test
