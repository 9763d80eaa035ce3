#include "server/cli/scsynth_options.h"

#include <gmock/gmock.h>

#include <sstream>
#include <string>
#include <tuple>
#include <vector>

#include "engine/refusal.h"

namespace polebank::server {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

ScsynthOptions optionsOf(const std::string& line) {
  std::vector<std::string> words;
  std::istringstream stream(line);
  for (std::string word; stream >> word;) words.push_back(word == "''" ? "" : word);
  return readScsynthOptions(words);
}

TEST(ScsynthOptions, TakesWhatClientsPassWithoutAWord) {
  for (const char* line :
       {"-u 57110 -a 1024 -i 2 -o 2 -R 0 -C 0 -l 1",
        "-u 57110 -a 1024 -i 2 -o 2 -b 262144 -n 32768 -d 2048 -m 262144 -w 64 -r 8 -L -z 64",
        "-u 4556 -m 131072 -a 1024 -D 0 -R 0 -l 1 -i 16 -o 16 -b 4096 -B 127.0.0.1",
        "-t 57110 -S 0 -Z 0 -V -1 -s 1.26 -c 4096"}) {
    const ScsynthOptions options = optionsOf(line);
    EXPECT_THAT(options.warnings, IsEmpty()) << line;
    EXPECT_THAT(options.others, IsEmpty()) << line;
  }
}

TEST(ScsynthOptions, HasScsynthsDefaultsAndKeepsTheLastOfTwo) {
  const ScsynthOptions usual = optionsOf("-u 1");
  EXPECT_EQ(std::tuple(usual.inputs, usual.outputs, usual.logins, usual.loadsSynthDefs),
            std::tuple(8, 8, 64, true));
  const ScsynthOptions options = optionsOf("-o 4 -t 9 -o 2 -S 44100.0 -D 0 -V -2 -P /a -p word");
  EXPECT_EQ(std::tuple(options.outputs, options.rate, options.verbosity),
            std::tuple(2, 44'100, -2));
  EXPECT_EQ(std::tuple(options.udpPort, options.tcpPort), std::tuple(std::nullopt, 9));
  EXPECT_EQ(std::tuple(options.root, options.password, options.loadsSynthDefs),
            std::tuple("/a", "word", false));
}

TEST(ScsynthOptions, ReadsOneDeviceOrTwo) {
  const auto devicesOf = [](const std::string& line) {
    const ScsynthOptions options = optionsOf(line);
    return options.inputDevice + "|" + options.device;
  };
  EXPECT_EQ(devicesOf("-H usb -u 1"), "usb|usb");
  EXPECT_EQ(devicesOf("-H mic usb"), "mic|usb");
  EXPECT_EQ(devicesOf("-H '' usb -u 1"), "|usb");
  EXPECT_EQ(devicesOf("-H mic ''"), "mic|");
}

TEST(ScsynthOptions, LeavesOurOwnOptionsAndFiles) {
  const ScsynthOptions options =
      optionsOf("--audio none a.pole -N _ _ o.aiff 44100 AIFF int16 -u 1");
  EXPECT_THAT(options.others, ElementsAre("--audio", "none", "a.pole"));
  const ScsynthOptions::Offline offline = options.offline.value_or(ScsynthOptions::Offline{});
  EXPECT_EQ(std::tuple(offline.score, offline.input, offline.output, offline.rate),
            std::tuple("/dev/stdin", "", "o.aiff", 44'100));
}

TEST(ScsynthOptions, WarnsOfWhatItCannotFollow) {
  EXPECT_THAT(optionsOf("-z 128 -U /p -a 5000 -c 20000 -b 300000 -O 11 -u 1 -p word").warnings,
              ElementsAre(HasSubstr("always 64 frames"), HasSubstr("no plug-in"),
                          HasSubstr("4096 audio buses"), HasSubstr("16384 control buses"),
                          HasSubstr("262144 buffers"), HasSubstr("macOS"), HasSubstr("only TCP")));
}

TEST(ScsynthOptions, RefusesWhatIsWrong) {
  for (const auto& [line, cause] : std::vector<std::tuple<std::string, std::string>>{
           {"-q", "no option '-q'"},
           {"-u57110", "no option '-u57110'"},
           {"-u", "-u needs a value"},
           {"-u many", "needs a number, not 'many'"},
           {"-u 65536", "from 0 to 65535"},
           {"-o 65", "from 1 to 64"},
           {"-l 0", "at least 1"},
           {"-S 1e300", "from 8000 to 384000"},
           {"-N a _ b 48000 WAV", "-N needs SCORE"}}) {
    const std::string words = line;
    EXPECT_THAT([&] { optionsOf(words); }, ThrowsMessage<Refusal>(HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace polebank::server
