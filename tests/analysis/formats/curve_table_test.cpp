#include "analysis/formats/curve_table.h"

#include <gmock/gmock.h>

#include <array>

#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(CurveTables, AreReadAsProgramsAndSpreadsheetsWriteThem) {
  // NOLINTBEGIN(bugprone-suspicious-missing-comma): the long tables take two lines
  for (const char* text :
       {"20.5 -3.5\n1000 0\n16000 2.25",
        "* Measured by REW\r\n* 1/3 octave, 48000 Hz\r\n* Freq(Hz) SPL(dB) Phase(degrees)\r\n"
        "20.500 -3.500 170.1\r\n1000.000 0.000 -3.2\r\n16000.000 2.250 -90\r\n",
        "frequency,raw,smoothed\n20.50,-3.5,1\n1000.00,0,1\n16000.00,2.25,1\n",
        "\xef\xbb\xbfsep=;\nRoom 2;;\nFrequenz (Hz);Pegel "
        "(dB)\n20,5;-3,5\n;;\n1.000;0\n16.000;2,25\n",
        "Frequency (Hz)\tLevel (dB)\n0\t-inf\n20,5\t\u22123,5\n1 000\t0\n16 000\t+2,25\n",
        "20,5 -3,5\n1000 0\n16000 2,25\n",
        "No,Phase,\"Gain, dB\",kHz\n1,9,\"2,25\",16\n2,9,0,1\n3,9,\"-3,5\",\"0,0205\"\n",
        "20.5 Hz  -3.5 dB  # the port\n1k 0dB\n1.6e1 kHz 2.25\n",
        "20.5, -3.5\n\"1,000\", 0\n16000, 2.25\n", "GraphicEQ: 20.5 -3.5; 1000 0; 16000 2.25"}) {
    const GainCurve curve = readCurve(text);
    ASSERT_EQ(curve.size(), 3U) << text;
    const std::array<Point, 3> expected{{{20.5, -3.5}, {1000, 0}, {16'000, 2.25}}};
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_NEAR(curve[i].x, expected.at(i).x, 1e-9) << text;
      EXPECT_EQ(curve[i].y, expected.at(i).y) << text;
    }
  }
  // NOLINTEND(bugprone-suspicious-missing-comma)
  EXPECT_EQ(readCurve("frequency,raw,target\n20,1,2\n40,3,4", {"Target", ""}).back().y, 4);
  EXPECT_EQ(readCurve("20 1 2\n40 3 4", {"3", ""}).back().y, 4);
  EXPECT_EQ(readCurve("500;1\n1.000;2", {"", "comma"}).back().x, 1000);
}

TEST(CurveTables, AreRefusedWithTheLineAndTheCause) {
  for (const auto& [text, reason] : {std::pair{"", "no rows"},
                                     {"20 1\n", "at least two"},
                                     {"20,abc\n40,1\n80,1", "line 1: the level 'abc'"},
                                     {"#N/A,1,2\n40,1,2\n80,1,2", "line 1"},
                                     {"20 1\n40\n80 1", "line 2 has no level"},
                                     {"20 1\n40 nan\n80 1", "line 2: the level 'nan'"},
                                     {"20 1\n40 2\n20 3", "line 3 gives 20 Hz a second level"},
                                     {"-3 20\n1 40", "frequency comes first"},
                                     {"500;1\n1.000;2", "--decimal"},
                                     {"20;1,5\n40;1.5", "line 2: '1.5' does not fit"},
                                     {"Hz,dB\n20,1,5\n40,2,5", "decimal commas in quotes"}}) {
    const std::string table = text;
    EXPECT_THAT([&] { readCurve(table); }, ThrowsMessage<Refusal>(HasSubstr(reason))) << text;
  }
}

}  // namespace
}  // namespace polebank::analysis
