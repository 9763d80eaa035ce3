#include <initializer_list>

#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

/// Each call may use the signals a, b and c, a control x that jumps, and a slow wave w.
void expectSamePanning(const char* rate, std::initializer_list<const char*> calls,
                       double tolerance) {
  Trial trial{.texts = {}, .changes = {{0.02, "x", 0.7F}, {0.05, "x", -0.1F}}};
  for (const char* call : calls) {
    trial.texts.push_back(
        fmt::format(R"(a = SinOsc.{0}(70, 1); b = LFTri.{0}(110, 0); c = DC.{0}(0.5); )"
                    R"(x = \x.kr(-0.5); w = LFTri.{0}(13, 0); {1})",
                    rate, fmt::format(fmt::runtime(call), rate)));
  }
  expectSameAsScsynth(trial, tolerance);
}

TEST(Panners, OfTwoChannelsAreScsynths) {
  for (const char* rate : {"ar", "kr"}) {
    expectSamePanning(
        rate,
        {"Pan2.{}(a, 0.3, 1)#2", "Pan2.{}(c, x * 3, 1)#2", "Pan2.{}(a, 0, x)#2",
         "LinPan2.{}(a, x * 3, x)#2", "Balance2.{}(a, b, x, 2)#2", "XFade2.{}(a, b, x, 1)",
         "XFade2.{}(c, b, -1, x)", "LinXFade2.{}(a, b, x * 3)"},
        1e-5);
  }
}

// Rounding may choose the next of scsynth's positions.
TEST(Panners, FollowAMovingPositionAsScsynthsDo) {
  for (const char* rate : {"ar", "kr"}) {
    expectSamePanning(
        rate,
        {"Pan2.{}(a, w * 2, x)#2", "LinPan2.{}(a, w, x)#2", "XFade2.{}(a, b, w, x)",
         "Balance2.{}(a, b, w, x)#2", "LinXFade2.{}(a, b, w * 2)", "PanAz.{}(a, w, 1, 2, 0.5)#5"},
        1e-3);
  }
}

// scsynth takes these gains from a coarse table.
TEST(Panners, InASquareOrARingAreScsynths) {
  for (const char* rate : {"ar", "kr"}) {
    expectSamePanning(rate,
                      {"Rotate2.{}(a, b, x)#2", "Rotate2.{}(a, b, w)#2", "Pan4.{}(a, x, 0.3, 1)#4",
                       "Pan4.{}(a, x * 4, w, x)#4", "PanAz.{}(a, x, x, 2, 0.5)#2",
                       "PanAz.{}(a, x * 5, 1, 3, 0)#6", "PanAz.{}(a, 0.2, 1, x + 2, x)#4",
                       "PanB2.{}(a, x, 2)#3", "BiPanB2.{}(a, b, x, 1)#3", "PanB.{}(a, x, 0.2, 1)#4",
                       "DecodeB2.{}(a, b, c, 0.5)#4", "DecodeB2.{}(a, b, c, 0.2)#5"},
                      2e-3);
  }
}

}  // namespace
}  // namespace polebank::test
