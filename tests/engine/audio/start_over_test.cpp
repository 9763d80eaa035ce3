#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

TEST(Shedding, FadesOutTheQuietestVoicesOfAllInstruments) {
  Studio studio;
  studio.send(gateProbe(32) +
              "/new /b instrument voices 32\n/connect /b/note/velocity /b/out/right");
  for (int key = 0; key < 20; ++key) {
    studio.send(fmt::format("/note /dc {0} {1}\n/note /b {0} {2}", key, key < 5 ? 0.001 : 0.04,
                            key < 15 ? 0.002 : 0.1));
  }
  studio.play(1'000);
  studio.engine().renderer().shed(0.5);
  const Take take = studio.play(1'000);
  EXPECT_EQ(studio.voices(), 20);
  EXPECT_EQ(studio.engine().meters().shed, 20U);
  EXPECT_NEAR(take.left().back(), 15 * 0.04, 1e-6);
  EXPECT_NEAR(take.right().back(), 5 * 0.1, 1e-6);
  EXPECT_LT(largestStep(take.right()), 0.001);

  studio.engine().renderer().shed(1);
  studio.play(1'000);
  EXPECT_EQ(studio.voices(), 16);
}

TEST(StartingOver, GivesAnEmptyPatchAtTheNewRateAndNamesTheNotesThatWereHeld) {
  Studio studio;
  studio.send(gateProbe(8) + "/note /dc 60 0.25\n/note /dc 61 0.1 9\n/note /dc 62 0.1");
  studio.play(1'000);
  studio.send("@0.03 /note /dc 62 0");
  const std::vector<command::Note> held = studio.engine().drain();
  ASSERT_EQ(held.size(), 1U);
  EXPECT_EQ(std::tuple(held[0].instrument, held[0].key, held[0].velocity),
            std::tuple("/dc", 60, 0.25));

  studio.engine().controller().seek(studio.engine().nextFrame());
  studio.engine().controller().startOver(96'000);
  studio.send("/new /main/a sine freq 1000\n/connect /main/a /main/out/right 0.5");
  const Take take = studio.play(Spectrum::kFrames);
  EXPECT_EQ(peak(take.left()), 0);
  EXPECT_NEAR(Spectrum(take.right(), 96'000).amplitudeAt(1000), 0.5, 1e-4);
}

}  // namespace
}  // namespace polebank::test
