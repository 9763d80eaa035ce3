#include "protocol/scsynth/synth_def_file.h"

#include <gmock/gmock.h>

#include <array>
#include <string>

#include "engine/refusal.h"
#include "tests/support/synth_text.h"

namespace polebank::test {
namespace {

using namespace protocol::scsynth;

using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

SynthDef filedExample() {
  return synthDefOf("a", R"(Out.kr(\out.ir(3), In.kr(\in.kr(-0.5))#2 * 2))");
}

TEST(SynthDefFile, BothVersionsGiveWhatWasWritten) {
  for (const int version : {1, 2}) {
    const std::vector<SynthDef> defs = readSynthDefs(fileOf(filedExample(), version));
    ASSERT_EQ(defs.size(), 1U);
    EXPECT_THAT(defs[0].controls, ElementsAre(3, -0.5));
    EXPECT_THAT(defs[0].controlNames, ElementsAre(FieldsAre("out", 0), FieldsAre("in", 1)));
    EXPECT_EQ(fileOf(defs[0]), fileOf(filedExample())) << version;
  }
}

TEST(SynthDefFile, SeveralAreWrittenAndReadWithTheirVariants) {
  const std::string plain = encodeSynthDef({filedExample()});
  const std::string varied = encodeSynthDef({filedExample(), {{"a.low", {1, 2}}}});
  EXPECT_EQ(encodeSynthDefFile(std::array<std::string_view, 1>{plain}), fileOf(filedExample()));
  const auto read =
      readSynthDefFile(encodeSynthDefFile(std::array<std::string_view, 2>{varied, plain}));
  ASSERT_EQ(read.size(), 2U);
  EXPECT_THAT(read[0].variants, ElementsAre(FieldsAre("a.low", ElementsAre(1, 2))));
  EXPECT_EQ(fileOf(read[1].def), fileOf(filedExample()));
}

TEST(SynthDefFile, IsRefusedWhereverItIsCutButBeforeItsCountOfVariants) {
  for (const int version : {1, 2}) {
    const std::string file = fileOf(filedExample(), version);
    for (std::size_t size = 4; size < file.size(); ++size) {
      const auto read = [&] { return readSynthDefs(file.substr(0, size)); };
      if (size == file.size() - 2) {
        EXPECT_EQ(read().size(), 1U);
      } else {
        EXPECT_THAT(read, ThrowsMessage<Refusal>(HasSubstr("cut short"))) << size;
      }
    }
  }
}

TEST(SynthDefFile, RefusalsSayWhatIsWrong) {
  const std::string file = fileOf(filedExample());
  const auto readWith = [&](std::size_t place, char byte) {
    return [=] { readSynthDefs(std::string(file).replace(place, 1, 1, byte)); };
  };
  EXPECT_THAT(readWith(0, 'R'), ThrowsMessage<Refusal>(HasSubstr("no SynthDef file")));
  EXPECT_THAT(readWith(7, 3), ThrowsMessage<Refusal>(HasSubstr("version 3")));
  EXPECT_THAT(readWith(12, 0x7f),
              ThrowsMessage<Refusal>(testing::MatchesRegex(
                  "the SynthDef 'a' is cut short or damaged: at byte 16 it claims 2.* constants")));
  EXPECT_THAT(readWith(12, '\xff'), ThrowsMessage<Refusal>(HasSubstr("it claims -")));
  EXPECT_THAT(readWith(file.find("Out") + 3, 9),
              ThrowsMessage<Refusal>(HasSubstr("'Out' the rate 9")));
}

}  // namespace
}  // namespace polebank::test
