// Times single callbacks and single edits. A dropout comes from the worst block, not the mean.
//
// The control thread's work is done between the callbacks, and is left out of their times. They are
// not paced, so they find the cache as warm as a busy server's would be.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "tests/support/studio.h"

namespace polebank::test {
namespace {

constexpr int kVoices = 512;
constexpr double kSeconds = 20;

class Stopwatch {
 public:
  void time(const std::function<void()>& work) {
    times_.push_back(0);
    extend(work);
  }

  /// Adds to the last time.
  void extend(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double, std::micro> taken =
        std::chrono::steady_clock::now() - start;
    times_.back() += taken.count();
  }

  /// In microseconds.
  [[nodiscard]] double at(double share) {
    std::ranges::sort(times_);
    return times_.at(static_cast<std::size_t>(share * static_cast<double>(times_.size() - 1)));
  }

  void report(const std::string& name) {
    fmt::print("  {:48}{:9.1f}{:9.1f}{:9.1f}\n", name, at(0.5), at(0.999), at(1));
  }

 private:
  std::vector<double> times_;
};

void strike(Controller& controller, const std::string& name, int index,
            std::optional<double> seconds = std::nullopt) {
  controller.apply(
      command::Note{name, 36 + 48.0 * (index * 197 % kVoices) / kVoices, 0.8, seconds});
}

/// `act` is given the studio and the frame of each block before it is played.
Stopwatch play(int block, const std::function<void(Studio&, Frame)>& act) {
  Studio studio;
  Engine& engine = studio.engine();
  Controller& controller = engine.controller();
  studio.send(exampleVoice(kVoices, 0.01));
  for (int i = 0; i < kVoices; ++i) strike(controller, "/lead", i);
  std::vector<float> out(static_cast<std::size_t>(2 * block));
  Stopwatch watch;
  for (Frame frame = 0; frame < engine.format().frames(kSeconds); frame += block) {
    controller.seek(frame);
    act(studio, frame);
    controller.flush();
    watch.time([&] { engine.renderer().render(out); });
  }
  return watch;
}

void timeCallbacks(int block) {
  constexpr Frame kApart = 12'288;  // about a quarter of a second, and whole blocks
  fmt::print("\n{:50}{:>9}{:>9}{:>9}\n",
             fmt::format("microseconds for {} frames, of {:.0f}", block, block / 0.048), "median",
             "99.9%", "maximum");
  Stopwatch steady = play(block, [](Studio&, Frame) {});
  steady.report("512 voices held");

  Stopwatch busy = play(block, [block](Studio& studio, Frame first) {
    Controller& controller = studio.engine().controller();
    for (Frame frame = first; frame < first + block; ++frame) {
      controller.seek(frame);
      if (frame % 24 == 0) strike(controller, "/lead", static_cast<int>(frame / 24), 0.1);
      if (frame * 5 % 24 >= 5) continue;
      const auto cutoff = static_cast<double>(300 + frame * 37 % 200);
      controller.apply(command::Set{{"/lead/vcf/cutoff"}, cutoff, 0.01});
    }
  });
  busy.report("2,000 notes and 10,000 ramps a second");

  play(block, [](Studio& studio, Frame frame) {
    Controller& controller = studio.engine().controller();
    for (int i = 0; frame % kApart == 0 && i < 256; ++i) strike(controller, "/lead", i);
  }).report("256 notes at once, four times a second");

  play(block, [](Studio& studio, Frame frame) {
    Controller& controller = studio.engine().controller();
    for (int i = 0; frame % kApart == 0 && i < 20; ++i) {
      const std::string name = fmt::format("/new{}", i);
      if (frame > 0) controller.apply(command::Free{name, 0.01});
      studio.send(exampleVoice(16, 0.01, name));
      strike(controller, name, i);
    }
  }).report("20 instruments loaded, four times a second");
  fmt::print("  the busy one takes {:.2f} times the steady median\n",
             busy.at(0.5) / steady.at(0.5));
}

/// An instrument is modulated by /main, and sends to its echo.
void addGraph(Controller& controller, const std::string& owner, int chains) {
  if (owner != "/main") {
    controller.apply(command::NewInstrument{owner, 4});
    controller.apply(command::Connect{"/main/wobble", owner + "/out/pan"});
    controller.apply(command::Connect{owner + "/out/left", "/main/echo"});
  }
  for (int i = 0; i < chains; ++i) {
    std::string before;
    for (const char* type : {"saw", "ladder", "vca"}) {
      const std::string path = fmt::format("{}/{}{}", owner, type, i);
      controller.apply(command::NewNode{path, type, {}});
      if (!before.empty()) controller.apply(command::Connect{before, path});
      before = path;
    }
    controller.apply(command::Connect{before, owner + "/out", 0.001});
  }
}

/// Edits one of `copies` graphs of that many chains, each of three nodes. On the audio thread the
/// slice after an edit has to make a new schedule, and the one after that does not.
void timeEdits(const std::string& name, const std::string& owner, int chains, int copies) {
  Studio studio;
  Engine& engine = studio.engine();
  Controller& controller = engine.controller();
  studio.send("/new /main/wobble lfo\n/new /main/echo delay\n/connect /main/echo /main/out");
  for (int i = 1; i < copies; ++i) addGraph(controller, fmt::format("/other{}", i), chains);
  addGraph(controller, owner, chains);
  if (owner != "/main") strike(controller, owner, 0);
  const std::string extra = owner + "/extra";
  const std::vector<Command> edits{command::NewNode{extra, "svf", {}},
                                   command::Connect{owner + "/saw1", extra},
                                   command::Connect{extra, owner + "/vca2"}, command::Free{extra}};
  std::vector<float> out(std::size_t{2} * kSliceFrames);
  Stopwatch control;
  Stopwatch edited;
  Stopwatch next;
  for (std::size_t i = 0; i < 2'000; ++i) {
    control.time([&] {
      controller.seek(engine.nextFrame());
      controller.apply(edits[i % edits.size()]);
      controller.flush();
    });
    edited.time([&] { engine.renderer().render(out); });
    next.time([&] { engine.renderer().render(out); });
    control.extend([&] { controller.flush(); });  // frees the plan that has been replaced
  }
  control.report(name);
  fmt::print("    and {:.1f} more for the next slice\n", edited.at(0.5) - next.at(0.5));
}

}  // namespace
}  // namespace polebank::test

int main() try {
  for (const int block : {64, 256}) polebank::test::timeCallbacks(block);
  fmt::print("\nmicroseconds for one edit, on the control thread\n");
  using polebank::test::timeEdits;
  timeEdits("to an instrument of 30 nodes", "/edited", 10, 1);
  timeEdits("to one of 10 such instruments", "/edited", 10, 10);
  timeEdits("to one of 300 such instruments", "/edited", 10, 300);
  timeEdits("to an instrument of 1,000 nodes", "/edited", 333, 1);
  timeEdits("to 1,000 nodes in /main", "/main", 333, 1);
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
