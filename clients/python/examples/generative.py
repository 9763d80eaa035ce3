"""A piece that composes itself: a string takes a random walk over slowly changing chords."""

import argparse
import random
import time

from polebank import Polebank

STEP = 0.18
STEPS_IN_A_BAR = 12
AHEAD = 0.3
SCALE = [50, 52, 53, 55, 57, 59, 60]  # D Dorian


def key_of(degree: int) -> int:
    octave, step = divmod(degree, len(SCALE))
    return SCALE[step] + 12 * octave


def build(server: Polebank) -> None:
    server.new("/string", "instrument", preset="pluck")
    server.new("/chords", "instrument", preset="pad")
    server.new("/main/space", "delay", time=3 * STEP, feedback=0.55, damping=0.5)
    server.connect("/string/out/left", "/main/space")
    server.connect("/main/space", "/main/out/right", 0.6)


def play(server: Polebank, bars: int, dice: random.Random) -> None:
    start = time.time() + AHEAD
    root, melody = 0, 11
    for step in range(bars * STEPS_IN_A_BAR):
        when = start + step * STEP
        server.wait_until(when - AHEAD)
        with server.at(when) as bundle:
            if step % STEPS_IN_A_BAR == 0:
                for degree in (root, root + 2, root + 4):
                    bundle.note("/chords", key_of(degree), 0.7, STEPS_IN_A_BAR * STEP)
                bundle.set("/chords/cutoff", dice.uniform(400, 2500), STEPS_IN_A_BAR * STEP, "exp")
                root = (root + dice.choice([1, 3, 4, 5])) % len(SCALE)
            if dice.random() < (0.9 if step % 3 == 0 else 0.45):
                melody = min(18, max(6, melody + dice.choice([-2, -1, -1, 1, 1, 2])))
                bundle.note("/string", key_of(melody), dice.uniform(0.6, 1), 2 * STEP)
    server.wait_until(start + bars * STEPS_IN_A_BAR * STEP)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=57130)
    parser.add_argument("--bars", type=int, default=16)
    parser.add_argument("--seed", type=int, help="the same seed gives the same piece")
    options = parser.parse_args()
    with Polebank(port=options.port) as server:
        build(server)
        try:
            play(server, options.bars, random.Random(options.seed))
        finally:
            for path in ("/string", "/chords", "/main/space"):
                server.free(path, 2)


if __name__ == "__main__":
    main()
