#!/usr/bin/python3
"""Time each filter with `polebank render`, and print the costs that docs/filters.md gives.

A cost is the CPU time of many voices of noise through the filter, less that of the same
voices through a plain amplifier, for each voice and sample. "Moving" has an LFO on the frequency,
so that the filter is retuned at every sample. The best of several rounds is kept. Run it on a
quiet machine.
"""
import argparse
import math
import tempfile
from pathlib import Path

from running import RATE, run

VOICES = 256
SECONDS = 3
LADDERS = ["x1", "x1three", "compromise", "bilinear", "backward", "polezero", "tpt"]
SVFS = ["tpt", "chamberlin", "dutilleux", "variant"]

# A node, and the input to move.
FILTERS = [
    *((f"ladder model {model} q 4", "cutoff") for model in LADDERS),
    ("ladder q 4 control q", "cutoff"),
    ("ladder q 4 drive 1", "cutoff"),
    *((f"svf model {model} q 4", "cutoff") for model in SVFS),
    ("polygon q 4", "cutoff"),
    ("wise q 4", "cutoff"),
    ("resonator", "freq"),
    ("resonator", "ratio"),
    ("allpass stages 4", "cutoff"),
    ("eq gain 6", "freq"),
    ("eq mode graphic", "hz1000"),
    ("string strings 1", "freq"),
    ("string strings 3", "freq"),
]


def patch(node: str, moved: str, depth: float) -> str:
    """The sources are in /main, where all the voices share their cost."""
    return f"""
        /new /main/noise noise
        /new /main/lfo lfo
        /new /i instrument voices {VOICES}
        /new /i/x {node}
        /connect /main/noise /i/x
        /connect /main/lfo /i/x/{moved} {depth}
        /connect /i/x /i/out 0.0001
        """ + "".join(f"/note /i {20 + voice / 4} 1\n" for voice in range(VOICES))


def nanoseconds(command: list[str], text: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        score = Path(folder) / "filter.pole"
        score.write_text(text)
        cpu = run([*command, str(score), "-o", str(score.with_suffix(".wav"))]).cpu
    return cpu * 1e9 / (VOICES * SECONDS * RATE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="build/bin/polebank")
    parser.add_argument("--simd", default="auto")
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--only", default="", help="time the filters with this in their name")
    options = parser.parse_args()
    command = [options.program, "render", "--seconds", str(SECONDS), "--simd", options.simd]

    plain = ("vca", "gain")
    filters = [each for each in FILTERS if options.only in each[0]]
    depths = [0, 0.1]
    best = {(each, depth): math.inf for each in [plain, *filters] for depth in depths}
    for _ in range(options.rounds):  # all in every round, so that a slow spell spoils none
        for each, depth in best:
            best[each, depth] = min(best[each, depth], nanoseconds(command, patch(*each, depth)))

    print("| filter | input | steady, ns | moving, ns |\n| --- | --- | --- | --- |")
    for each in filters:
        steady, moving = (best[each, depth] - best[plain, depth] for depth in depths)
        print(f"| `{each[0]}` | `{each[1]}` | {steady:.2f} | {moving:.2f} |")


if __name__ == "__main__":
    main()
