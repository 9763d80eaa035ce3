#include "analysis/formats/curve_table.h"

#include <gmock/gmock.h>

#include <array>

#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

CurveTable tableIn(const std::string& text, const TableOptions& options = {}) {
  return readCurve(linesOf(text), options);
}

std::vector<double> levelsIn(const CurveTable& table) {
  std::vector<double> levels;
  for (const Point& point : table.curve) levels.push_back(point.y);
  return levels;
}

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
    const GainCurve curve = tableIn(text).curve;
    ASSERT_EQ(curve.size(), 3U) << text;
    const std::array<Point, 3> expected{{{20.5, -3.5}, {1000, 0}, {16'000, 2.25}}};
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_NEAR(curve[i].x, expected.at(i).x, 1e-9) << text;
      EXPECT_EQ(curve[i].y, expected.at(i).y) << text;
    }
  }
  // NOLINTEND(bugprone-suspicious-missing-comma)
  EXPECT_EQ(tableIn("frequency,raw,target\n20,1,2\n40,3,4", {{"Target"}, ""}).curve.back().y, 4);
  EXPECT_EQ(tableIn("20 1 2\n40 3 4", {{"3"}, ""}).curve.back().y, 4);
  EXPECT_EQ(tableIn("500;1\n1.000;2", {{""}, "comma"}).curve.back().x, 1000);
}

TEST(CurveTables, AreRefusedWithTheLineAndTheCause) {
  for (const auto& [text, reason] : {std::pair{"", "no rows"},
                                     {"20 1\n", "at least two"},
                                     {"20,abc\n40,1\n80,1", "line 1: the level 'abc'"},
                                     {"#N/A,1,2\n40,1,2\n80,1,2", "line 1"},
                                     {"20 1\n40\n80 1", "line 2 has no level"},
                                     {"20 1\n40 x", "line 2: the level 'x'"},
                                     {"20 1\n40 2\n8O 3", "line 3: the frequency '8O'"},
                                     {"20 1\n40 2\noops 3\n160 4", "line 3: the frequency 'oops'"},
                                     {"20 ? 0\n40 ? 0\n", "no row has a level"},
                                     {"20 1\n40 2\n20 3", "line 3 gives 20 Hz a second level"},
                                     {"-3 20\n1 40", "frequency comes first"},
                                     {"500;1\n1.000;2", "--decimal"},
                                     {"20;1,5\n40;1.5", "line 2: '1.5' does not fit"},
                                     {"Hz,dB\n20,1,5\n40,2,5", "decimal commas in quotes"}}) {
    const std::string table = text;
    EXPECT_THAT([&] { tableIn(table); }, ThrowsMessage<Refusal>(HasSubstr(reason))) << text;
  }
}

TEST(CurveTables, EndAtTheirFooter) {
  for (const char* text :
       {"\nFrequency\tdB\tUnweighted\n20\t70\n99\t72\noverall dB\t90.0 dB\n\nsaved\t1/1/20, 1:00\n",
        "Hz,dB\n20,70\n99,72\n\n\"Summary\",,\nChannel,Level,Limit\nCh1,-24.1,3\n",
        "20 70\n99 72\n\n2 points, 1 sweep\n", "20 70\n99 72\n1/3 octave\n",
        "Hz;dB\n20;70\n99;72\n;71\n"}) {
    const CurveTable table = tableIn(text);
    EXPECT_THAT(levelsIn(table), ElementsAre(70, 72)) << text;
    EXPECT_THAT(table.warnings, ElementsAre()) << text;
  }
  const CurveTable two = tableIn("Hz,dB\n20,70\n99,72\nPhase\nHz,deg\n20,170\n99,-30\n");
  EXPECT_THAT(levelsIn(two), ElementsAre(70, 72));
  EXPECT_THAT(two.warnings, ElementsAre(HasSubstr("another table begins at line 6")));
}

TEST(CurveTables, LeaveOutRowsWithoutALevelAndSaySo) {
  const CurveTable table = tableIn(
      "* Freq(Hz) SPL(dB) Phase(degrees)\n19.5 ? 0\n20.0 70.0 0\n50 NaN 0\n99 72 0\n200 -inf 0\n");
  EXPECT_THAT(levelsIn(table), ElementsAre(70, 72));
  EXPECT_THAT(table.warnings, ElementsAre(HasSubstr("3 of 5 rows")));
}

TEST(CurveTables, GiveTheCorrectionOfAnAutoEqResult) {
  const std::string text = "frequency,raw,error,equalization,target\n20,1,2,3,4\n99,5,6,7,8\n";
  EXPECT_THAT(levelsIn(tableIn(text)), ElementsAre(3, 7));
  EXPECT_EQ(tableIn(text).columns.levelName, "column 4, 'equalization'");
  EXPECT_THAT(levelsIn(tableIn(text, {{"", "", true}})), ElementsAre(2, 6));
  EXPECT_THAT(levelsIn(tableIn(text, {{"raw"}})), ElementsAre(1, 5));
}

TEST(CurveTables, GiveEachChannelItsOwnFrequencies) {
  const std::string text =
      "\"Left (94 dB)\",,Right,\nX,Y,X,Y\nHz,dBSPL,Hz,dBSPL\n20,1,21,2\n40,3,41,4\n,,81,6\n";
  EXPECT_THAT(levelsIn(tableIn(text)), ElementsAre(1, 3));
  for (const ColumnChoice& choice : {ColumnChoice{"", "right"}, {"Right"}, {"4"}}) {
    const CurveTable right = tableIn(text, {choice});
    EXPECT_THAT(levelsIn(right), ElementsAre(2, 4, 6));
    EXPECT_EQ(right.curve.back().x, 81);
  }
}

}  // namespace
}  // namespace polebank::analysis
