#include "server/audio/audio_thread.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <mutex>

#include "engine/helpers.h"
#include "engine/refusal.h"
#include "engine/units/catalog.h"
#include "tests/realtime/tripwire.h"
#include "tests/support/random_edits.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(AudioThreadRules);

TEST(Tripwire, CatchesEachKindOfViolation) {
  std::mutex mutex;
  std::vector<int> heap;
  EXPECT_EQ(firstViolationIn([] {}), "");
  EXPECT_EQ(firstViolationIn([&] { heap.resize(10); }), "malloc");
  EXPECT_EQ(firstViolationIn([&] { heap = std::vector<int>(); }), "free");
  EXPECT_EQ(firstViolationIn([&] { const std::scoped_lock lock(mutex); }), "pthread_mutex_lock");
  EXPECT_EQ(firstViolationIn([] { std::ignore = write(STDERR_FILENO, "", 0); }), "a system call");
  EXPECT_EQ(firstViolationIn([] { usleep(1); }), "a system call");
  int word = 0;
  EXPECT_EQ(firstViolationIn([&] { syscall(SYS_futex, &word, FUTEX_WAIT, 1, nullptr); }),
            "a system call");
  EXPECT_EQ(firstViolationIn([] {
              try {
                throw std::bad_alloc();
              } catch (const std::bad_alloc&) {
                return;
              }
            }),
            "malloc");
}

/// Everything that the device's callback does, recording included.
class WatchedStudio : public Studio {
 public:
  explicit WatchedStudio(const Format& format)
      : Studio(format),
        recorder_("/dev/null", format, server::SampleType::kFloat),
        audio_(engine(), &recorder_) {}

  std::string violationIn(int blocks) {
    engine().controller().seek(engine().nextFrame());
    engine().controller().fence();
    engine().controller().flush();
    Samples block(200);
    return firstViolationIn([&] {
      for (int i = 0; i < blocks; ++i) audio_.fill(block, 0, i == 1);
    });
  }

 private:
  server::Recorder recorder_;
  server::AudioThread audio_;
};

/// One node in an instrument and two in /main, which share lanes. Later those two are put in a loop
/// with a delay, and then in one without. Returns false if the unit refuses the settings.
bool addWithEveryInputMoving(Studio& studio, const UnitType& type, const std::string& settings) {
  const auto isTaken = [&](const std::string& line) {
    try {
      studio.send(line);
      return true;
    } catch (const Refusal&) {
      return false;
    }
  };
  studio.send("/new /i instrument voices 3\n/new /main/n noise\n/note /i 60 1");
  std::vector<std::string> nodes{fmt::format("/i/{}", type.name)};
  if (!isBuiltIn(type)) nodes.insert(nodes.end(), {"/main/one", "/main/two"});
  for (const std::string& node : nodes) {
    if (!isBuiltIn(type) && !isTaken(fmt::format("/new {} {} {}", node, type.name, settings))) {
      return false;
    }
    for (const OutputSpec& output : type.outputs) {
      studio.send(fmt::format("/connect {}/{} /main/out", node, output.name));
    }
  }
  for (const std::string& node : nodes) {
    // An input that these settings leave without effect is refused.
    for (const InputSpec& input : type.inputs) {
      isTaken(fmt::format("@0.01 /connect /main/n {}/{} 100", node, input.name));
    }
  }
  if (isBuiltIn(type)) return true;
  studio.send("/new /main/line delay max 0.01");
  for (const std::string& node : std::span(nodes).subspan(1)) {
    const std::string input = fmt::format("{}/{}", node, type.inputs.front().name);
    studio.send(fmt::format("@0.013 /connect {0} /main/line\n@0.013 /connect /main/line {1} 0.1",
                            node, input));
  }
  studio.send(fmt::format("@0.016 /connect /main/one /main/one/{} 0.1", type.inputs.front().name));
  return true;
}

TEST_P(AudioThreadRules, HoldForEveryUnitWithEverySettingAndEveryInputMoving) {
  int refused = 0;
  for (const UnitType* type : unitTypes()) {
    std::vector<std::string> variants{""};
    for (const SettingSpec& setting : type->settings) {
      for (const std::string_view choice : setting.choices) {
        const char* with = setting.name == "window" ? "method blit" : "";
        if (type == &controlUnit()) with = "min 0.1";  // which `curve exp` needs
        variants.push_back(fmt::format("{} {} {}", setting.name, choice, with));
      }
    }
    for (const std::string& variant : variants) {
      WatchedStudio studio(format());
      refused += addWithEveryInputMoving(studio, *type, variant) ? 0 : 1;
      EXPECT_EQ(studio.violationIn(10), "") << type->name << " " << variant;
      EXPECT_EQ(studio.voices(), 1);
    }
  }
  EXPECT_EQ(refused, 6) << "two methods have no triangle, and four no impulse";
}

TEST_P(AudioThreadRules, HoldWithAHelperThatIsAsleepOrAwake) {
  Format shared = format();
  shared.threads = 2;
  WatchedStudio studio(shared);
  const Helpers helpers(studio.engine());
  studio.send(exampleVoice(200, 0.01));
  for (int i = 0; i < 200; ++i) studio.send(fmt::format("/note /lead {} 1", 40 + i / 4.0));
  for (int round = 0; round < 3; ++round) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    EXPECT_EQ(studio.violationIn(10), "");
  }
  EXPECT_EQ(studio.voices(), 200);
}

TEST_P(AudioThreadRules, HoldForEveryCommand) {
  static_assert(std::variant_size_v<Command> == 12, "add the new command below");
  static_assert(std::variant_size_v<decltype(Order::action)> == 13,
                "have the new order sent below, as ugens_test.cpp does with those for Synths");
  WatchedStudio studio(format());
  std::string flood;
  for (int i = 0; i < 60; ++i) flood += fmt::format("@{} /note /lead 60 1\n", i / 48'000.0);
  for (const std::string& lines :
       std::vector<std::string>{exampleVoice(2) + flood,
                                "/note /lead 60 0",
                                "/note /lead 61 1 0.001",
                                "/lead/vcf/cutoff 900 0.01 exp",
                                "/lead/vcf/q 9 0.01 smooth",
                                "/new /main/a vca in 1 gain 1e9",
                                "/connect /main/a /main/a",
                                "/connect /main/a /lead/osc/freq 1 0.01",
                                "/disconnect /main/a /main/a 0.01",
                                "/free /main/a",
                                "/s_new lead 9 0 1 vcf/q 9",
                                "/n_set 9 freq 300 amp 0.5 gate 0 gate 1",
                                "/n_run 9 0",
                                "/n_run 9 1",
                                "/n_set 9 gate -1.01",
                                "/s_new volumeAmpControl2 8 0 1 volumeAmp 0.5",
                                "/tempo 133 0.01",
                                "/tempo stop",
                                "/panic",
                                "/free /lead 0.01",
                                "/clear"}) {
    studio.send(lines);
    EXPECT_EQ(studio.violationIn(60), "") << lines;
  }
  for (const char* next : {"", "", "", "/panic"}) {
    Controller& controller = studio.engine().controller();
    studio.send(exampleVoice(2));
    const VoiceId voice =
        controller.startVoice("/lead", 62, 1, controller.startVoice("/lead", 60, 1));
    controller.setVoiceVelocity(voice, 0.5);
    controller.actOnVoice(voice, VoiceAction::kSustain);
    controller.actOnVoice(voice, VoiceAction::kScatter);
    controller.crossFade();
    studio.send(next);
    EXPECT_EQ(studio.violationIn(20), "");
  }
  studio.engine().controller().apply(command::FadeOut{0.01});
  EXPECT_EQ(studio.violationIn(10), "");
  studio.engine().controller().startOver(48'000);
  studio.engine().controller().apply(command::FadeIn{0.01});
  EXPECT_EQ(studio.violationIn(10), "");
  EXPECT_GT(studio.engine().meters().stolen, 50U);
  EXPECT_GT(studio.engine().meters().faults, 0U);
}

TEST_P(AudioThreadRules, HoldWhileVoicesAreShed) {
  WatchedStudio studio(format());
  studio.send(gateProbe(64));
  for (int key = 0; key < 64; ++key) studio.send(fmt::format("/note /dc {} 0.01", key));
  EXPECT_EQ(studio.violationIn(10), "");
  EXPECT_EQ(firstViolationIn([&] { studio.engine().renderer().shed(0.5); }), "");
  EXPECT_EQ(studio.violationIn(10), "");
  EXPECT_EQ(studio.voices(), 32);
}

TEST_P(AudioThreadRules, HoldThroughRandomEdits) {
  WatchedStudio studio(format());
  RandomEdits edits(2);
  for (int round = 0; round < 150; ++round) {
    for (int i = 0; i < 20; ++i) {
      try {
        studio.send(edits.next());
      } catch (const Refusal&) {
        continue;
      }
    }
    ASSERT_EQ(studio.violationIn(3), "") << "round " << round;
  }
}

}  // namespace
}  // namespace polebank::test
