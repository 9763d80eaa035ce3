"""An acid line: one gliding saw through a squelching ladder, built node by node."""

import argparse
import math
import time

from polebank import Polebank

STEP = 60 / 130 / 4  # a sixteenth at 130 beats a minute
AHEAD = 0.3

# Semitones above the root, or None for a rest; whether it slides there; whether it is accented.
LINE = [
    (0, False, True), (0, False, False), (12, True, False), (0, False, False),
    (None, False, False), (3, False, True), (0, False, False), (10, True, False),
    (0, False, False), (0, False, True), (None, False, False), (7, False, False),
    (12, True, False), (0, False, True), (15, False, False), (13, True, False),
]


def build(server: Polebank) -> None:
    server.new("/acid", "instrument", voices=1)
    server.new("/acid/osc", "saw")
    server.new("/acid/vcf", "ladder", cutoff=250, q=14, drive=2)
    server.new("/acid/snap", "adsr", attack=0.002, decay=0.25, sustain=0, release=0.05)
    server.new("/acid/env", "adsr", attack=0.002, release=0.02)
    server.new("/acid/amp", "vca", gain=0)
    server.new("/acid/gate", "control")
    server.connect("/acid/note/pitch", "/acid/osc/pitch")
    server.connect("/acid/gate", "/acid/snap/gate")
    server.connect("/acid/gate", "/acid/env/gate")
    server.connect("/acid/osc", "/acid/vcf")
    server.connect("/acid/vcf", "/acid/amp")
    server.connect("/acid/env", "/acid/amp/gain", 0.7)
    server.connect("/acid/amp", "/acid/out")


def play(server: Polebank, bars: int) -> None:
    """One note is held throughout. The line is in its pitch and in a gate of our own."""
    server.note("/acid", 33)
    start = time.time() + AHEAD
    steps = bars * len(LINE)
    for step in range(steps):
        when = start + step * STEP
        server.wait_until(when - AHEAD)
        pitch, slides, accented = LINE[step % len(LINE)]
        with server.at(when) as bundle:
            bundle.set("/acid/vcf/cutoff", 450 - 300 * math.cos(step / 20), STEP, "exp")
            if pitch is not None:
                bundle.set("/acid/osc/pitch", pitch, 0.06 if slides else 0)
                bundle.connect("/acid/snap", "/acid/vcf/pitch", 40 if accented else 22, 0.005)
                bundle.set("/acid/gate", 1)
        if not LINE[(step + 1) % len(LINE)][1]:
            with server.at(when + STEP * 0.6) as bundle:
                bundle.set("/acid/gate", 0)
    server.wait_until(start + steps * STEP)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=57130)
    parser.add_argument("--bars", type=int, default=8)
    options = parser.parse_args()
    with Polebank(port=options.port) as server:
        build(server)
        try:
            play(server, options.bars)
        finally:
            server.free("/acid", 0.1)


if __name__ == "__main__":
    main()
