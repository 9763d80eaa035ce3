"""Has mido write random songs into a folder, each with the times that it gives the messages."""

import random
import sys

import mido


def random_message(dice):
    channel, low, high = dice.randrange(3), dice.randrange(128), dice.randrange(128)
    return dice.choice(
        [
            mido.Message("note_on", channel=channel, note=low, velocity=high),
            mido.Message("note_on", note=low, velocity=high),  # often with running status
            mido.Message("note_off", channel=channel, note=low, velocity=high),
            mido.Message("polytouch", channel=channel, note=low, value=high),
            mido.Message("control_change", channel=channel, control=low, value=high),
            mido.Message("program_change", channel=channel, program=low),
            mido.Message("aftertouch", channel=channel, value=low),
            mido.Message("pitchwheel", channel=channel, pitch=dice.randrange(-8192, 8192)),
            mido.Message("sysex", data=[low] * dice.randrange(300)),
            mido.MetaMessage("set_tempo", tempo=dice.randrange(1, 2_000_000)),
            mido.MetaMessage("lyrics", text="la" * high),
        ]
    ).copy(time=dice.choice([0, 0, 1, 127, 128, dice.randrange(20_000)]))


for seed in range(int(sys.argv[2])):
    dice = random.Random(seed)
    song = mido.MidiFile(type=seed % 2, ticks_per_beat=dice.choice([24, 96, 480, 15360]))
    for _ in range(dice.randrange(1, 6) if song.type == 1 else 1):
        song.tracks.append(mido.MidiTrack(random_message(dice) for _ in range(100)))
    song.save(f"{sys.argv[1]}/{seed}.mid")
    with open(f"{sys.argv[1]}/{seed}.txt", "w") as listing:
        now = 0
        for message in mido.MidiFile(f"{sys.argv[1]}/{seed}.mid"):
            now += message.time
            if hasattr(message, "channel"):
                print(now, *(message.bytes() + [0])[:3], file=listing)
