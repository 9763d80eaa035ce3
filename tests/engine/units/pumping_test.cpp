// A filter that is stable at every setting can still be pumped up by moving between them.
#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

double peakUnderModulation(const std::string& filter, double semitones, double hertz) {
  return peak(probe(filter, 24'000, {},
                    fmt::format(R"(
      /new /main/saw saw freq 110 amp 0.4
      /new /main/swing sine freq {}
      /connect /main/saw /main/x
      /connect /main/swing /main/x/pitch {})",
                                hertz, semitones)));
}

TEST(Pumping, TheResonatorGivesNoMoreThanItGets) {
  for (const auto& [semitones, hertz] :
       {std::pair{0.5, 880}, {6.0, 880}, {48.0, 2'000}, {60.0, 12'000}}) {
    EXPECT_LT(peakUnderModulation("resonator freq 440 bandwidth 10", semitones, hertz), 0.4)
        << semitones;
  }
}

TEST(Pumping, NoLadderIsLouderForItThanAtRest) {
  for (const char* model :
       {"x1", "x1three", "compromise", "bilinear", "backward", "polezero", "tpt"}) {
    const std::string ladder = fmt::format("ladder model {} cutoff 440 q 1000", model);
    const double atRest = peakUnderModulation(ladder, 0, 1);
    for (const auto& [semitones, hertz] : {std::pair{48, 2'000}, {48, 5'100}, {60, 12'000}}) {
      EXPECT_LT(peakUnderModulation(ladder, semitones, hertz), atRest) << model << " " << hertz;
    }
  }
}

TEST(Pumping, NorIsAFilterThatIsModulatedAtTwiceItsCutoff) {
  for (const char* filter :
       {"ladder model x1three", "ladder model compromise", "ladder model bilinear",
        "ladder model backward", "ladder model polezero", "ladder model tpt", "svf",
        "svf model chamberlin", "svf model dutilleux", "svf model variant", "polygon", "wise"}) {
    for (const double semitones : {0.3, 1.0, 6.0}) {
      EXPECT_LT(
          peakUnderModulation(fmt::format("{} cutoff 5000 q 1000", filter), semitones, 10'000), 4)
          << filter << " " << semitones;
    }
  }
}

}  // namespace
}  // namespace polebank::test
