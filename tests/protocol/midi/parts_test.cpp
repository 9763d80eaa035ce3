#include "protocol/midi/parts.h"

#include "tests/protocol/midi/midi_studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

TEST_F(Midi, PartsLayerANoteAndEndItEverywhere) {
  studio.send(watching("key") + watching("velocity", "j"));
  const midi::Channels channels;
  midi::Parts parts(studio.engine().controller(), channels);
  parts.noteOn({.id = 1, .pitch = 10, .velocity = 0.5}, {"i", "j"});
  parts.noteOn({.id = 2, .pitch = 20, .velocity = 0.5}, {"i"});
  EXPECT_EQ(after(""), 30.5);
  parts.notesOff({1});
  EXPECT_EQ(after(""), 20);
}

}  // namespace
}  // namespace polebank::test
