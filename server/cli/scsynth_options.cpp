#include "server/cli/scsynth_options.h"

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "engine/limits.h"
#include "engine/refusal.h"
#include "engine/ugens/world.h"
#include "protocol/pole/words.h"

namespace polebank::server {
namespace {

constexpr int kAnyCount = std::numeric_limits<int>::max();
constexpr int kLastPort = 65'535;
constexpr int kLongestBlock = 8'192;

/// CLI11 cannot read these: -H takes one value or two, of which either may be empty.
class OptionReader {
 public:
  explicit OptionReader(std::span<const std::string> words) : rest_(words) {}

  ScsynthOptions read() && {
    while (!rest_.empty()) {
      option_ = take();
      if (option_ == "--help") {
        options_.wantsHelp = true;
      } else if (option_ == "--version") {
        options_.wantsVersion = true;
      } else if (option_.size() < 2 || option_[0] != '-' || option_[1] == '-') {
        options_.others.push_back(option_);
      } else if (option_.size() > 2 || !(readSetting() || readSize())) {
        throw Refusal("scsynth has no option {}; -h lists them", quote(option_));
      }
    }
    return std::move(options_);
  }

 private:
  bool readSetting() {
    switch (option_[1]) {
      case 'h': options_.wantsHelp = true; break;
      case 'v': options_.wantsVersion = true; break;
      case 'N': readOffline(); break;
      case 'u': options_.udpPort = number(0, kLastPort); break;
      case 't': options_.tcpPort = number(0, kLastPort); break;
      case 'B': options_.address = take(); break;
      case 'p': options_.password = take(); break;
      case 'l': options_.logins = number(1, kAnyCount); break;
      case 'i': options_.inputs = number(0, limits::kMaxChannels); break;
      case 'o': options_.outputs = number(1, limits::kMaxChannels); break;
      case 'Z': options_.block = number(0, kLongestBlock); break;
      case 'S': options_.rate = rateOrZero(); break;
      case 'T': options_.threads = number(0, limits::kMaxThreads); break;
      case 'H': readDevices(); break;
      case 'P': options_.root = take(); break;
      case 'D': options_.loadsSynthDefs = number(0, kAnyCount) != 0; break;
      case 'R': options_.isAnnounced = number(0, kAnyCount) != 0; break;
      case 'V': options_.verbosity = number(-kAnyCount, kAnyCount); break;
      default: return false;
    }
    return true;
  }

  /// What scsynth must be told to set aside, and we take as it is needed or cannot change.
  bool readSize() {
    switch (option_[1]) {
      case 'a': expectAtMost(AudioBuses::kCount, "audio buses"); break;
      case 'c': expectAtMost(ControlBuses::kCount, "control buses"); break;
      case 'b': expectAtMost(World::kBufferCount, "buffers"); break;
      case 'n':
      case 'd':
      case 'm':
      case 'w':
      case 'r':
      case 'C':
      case 's': anyNumber(); break;
      case 'L': break;  // memory is always locked, where that is allowed
      case 'z':
        if (const int frames = number(1, kAnyCount); frames != kSliceFrames) {
          warn("-z {} is not followed: a control period is always {} frames", frames, kSliceFrames);
        }
        break;
      case 'U':
        warn("-U {} is not followed: no plug-in is loaded, and `polebank ugens` lists the UGens",
             printable(take()));
        break;
      case 'I':
      case 'O': warn("{} {} is not followed: it is for macOS", option_, printable(take())); break;
      default: return false;
    }
    return true;
  }

  void readOffline() {
    constexpr std::size_t kWords = 6;
    if (rest_.size() < kWords) {
      throw Refusal("-N needs SCORE INPUT OUTPUT RATE HEADER-FORMAT SAMPLE-FORMAT");
    }
    ScsynthOptions::Offline& offline = options_.offline.emplace();
    offline.score = take();
    if (offline.score == "_") offline.score = "/dev/stdin";
    offline.input = take();
    if (offline.input == "_") offline.input.clear();
    offline.output = take();
    offline.rate = number(limits::kMinRate, limits::kMaxRate);
    offline.headerFormat = take();
    offline.sampleFormat = take();
  }

  void readDevices() {
    options_.device = options_.inputDevice = take();
    if (!rest_.empty() && !rest_.front().starts_with('-')) options_.device = take();
  }

  int rateOrZero() {
    const bool isZero = !rest_.empty() && rest_.front() == "0";
    return number(isZero ? 0 : limits::kMinRate, limits::kMaxRate);
  }

  void expectAtMost(int limit, std::string_view what) {
    if (const int count = number(0, kAnyCount); count > limit) {
      warn("{} {} is not followed: there are {} {}", option_, count, limit, what);
    }
  }

  const std::string& take() {
    if (rest_.empty()) throw Refusal("{} needs a value", option_);
    return std::exchange(rest_, rest_.subspan(1)).front();
  }

  double anyNumber() {
    const std::string& word = take();
    const std::optional<protocol::Argument> parsed = protocol::parseNumber(word);
    if (!parsed) throw Refusal("{} needs a number, not {}", option_, quote(word));
    return protocol::numberIn(*parsed).value_or(0);
  }

  /// sclang may write a whole number as 48000.0.
  int number(int low, int high) {
    const double value = std::trunc(anyNumber());
    if (value >= low && value <= high) return static_cast<int>(value);
    if (high == kAnyCount && value < low) {
      throw Refusal("{} needs a number of at least {}, not {}", option_, low, value);
    }
    throw Refusal("{} needs a number from {} to {}, not {}", option_, low, high, value);
  }

  template <class... Args>
  void warn(fmt::format_string<Args...> text, Args&&... args) {
    options_.warnings.push_back(fmt::format(text, std::forward<Args>(args)...));
  }

  std::span<const std::string> rest_;
  std::string option_;
  ScsynthOptions options_;
};

}  // namespace

ScsynthOptions readScsynthOptions(std::span<const std::string> words) {
  ScsynthOptions options = OptionReader(words).read();
  if (!options.password.empty() && options.udpPort && !options.offline) {
    options.warnings.emplace_back("the password guards only TCP; anyone can still send by UDP");
  }
  return options;
}

std::string_view scsynthHelp() {
  return R"(Stand in for scsynth, with its command line.
Usage: polebank scsynth -u PORT [OPTIONS]
       polebank scsynth -N SCORE INPUT OUTPUT RATE HEADER-FORMAT SAMPLE-FORMAT [OPTIONS]

  -u PORT, -t PORT   Take messages by UDP, by TCP, or by both
  -B ADDRESS         Listen there, in place of loopback; 0.0.0.0 for all
  -p PASSWORD        What a TCP client must send first
  -l COUNT           The clients that share the buses and buffers; 32 at most
  -i COUNT           Input channels; 8 unless given
  -o COUNT           Output channels; 8 unless given
  -H [INPUT] NAME    Under JACK, [SERVER:]CLIENT; else the device, by a part of its name
  -S RATE            The rate to ask the device for
  -Z FRAMES          The block to ask the device for
  -T COUNT           Threads that share the voices of patches
  -D 0|1             Whether to load the SynthDefs of SC_SYNTHDEF_PATH, or else of your
                     synthdefs folder; 1 unless given
  -P FOLDER          Keep scsynth's commands to the files in that folder
  -R 0|1             Whether to announce it, if it listens beyond loopback; 1 unless given
  -V LEVEL           -1 prints only trouble and what is asked for, and -2 only errors
  -N ...             Render a score; _ stands for no input, or for a score on standard input
  -v, -h             Print the version, or this text

-a -b -c -d -m -n -r -w -s -C and -L are taken, and change nothing.
-z -U -I and -O cannot be followed, and give a warning.
The options and files of `polebank serve` may be added, such as --audio pulse or --state FILE.
)";
}

}  // namespace polebank::server
