#include "protocol/midi/parts.h"

#include "tests/protocol/midi/midi_studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

TEST_F(Midi, PartsLayerANoteAndEndItEverywhere) {
  studio.send(watching("key") + watching("velocity", "j"));
  const midi::Channels channels;
  midi::Parts parts(studio.engine().controller(), channels);
  parts.play({}, {.id = 1, .pitch = 10, .velocity = 0.5}, {"i", "j"});
  parts.play({}, {.id = 2, .pitch = 20, .velocity = 0.5}, {"i"});
  EXPECT_EQ(after(""), 30.5);
  parts.play({{1, midi::Hold::kNothing}});
  EXPECT_EQ(after(""), 20);
}

}  // namespace
}  // namespace polebank::test
