#!/usr/bin/python3
"""Time the same patches on Polebank, scsynth, Csound and Faust, and print what each costs.

Each program renders offline at 48 kHz in blocks of 64. They take turns, and the best of several
rounds is kept. Run it on a quiet machine.
"""
import argparse
import os
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import sounds
from contenders import Contender, Csound, Faust, Polebank, Scsynth, Workload, example_voice
from running import RATE, Trial, run
from synthdefs import compare_synthdefs

STEADY = Workload("512 voices, sustaining", 512, 6)
BUSY = replace(STEADY, name="512 voices, 2,000 notes and 10,000 ramps a second", busy=True)
MOVING = 500  # seconds of decay, so that envelopes and filters move throughout
BAND = Workload(
    "a band of 16 instruments",
    48,
    21,
    MOVING,
    lambda w: sounds.band(w.decay, w.gain, sounds.PLAIN_SOURCES),
)
HALL = Workload("a hall from nodes", 1, 101, instruments=lambda _: [sounds.hall()], flat=True)
COMPARED = [
    replace(STEADY, name="512 voices, filters moving", decay=MOVING),
    STEADY,
    Workload("16 voices", 16, 61, MOVING),
    Workload("1 voice", 1, 401, MOVING),
    BAND,
    replace(
        BAND,
        name="a richer band",
        instruments=lambda w: sounds.band(w.decay, w.gain, sounds.RICH_SOURCES),
    ),
    Workload(
        "16 driven mono basses",
        16,
        21,
        MOVING,
        lambda w: 16 * [sounds.example(w.decay, w.gain, sounds.TANH)],
        lowest_key=28,
        octaves=2,
    ),
    Workload("128 combs", 128, 21, instruments=lambda w: [sounds.comb(w.gain)]),
    Workload("128 feedback sines", 128, 13, instruments=lambda w: [sounds.feedback_sine(w.gain)]),
    HALL,
    Workload("256 chains in /main", 256, 6, MOVING, lambda w: [sounds.chain(w.gain)], flat=True),
]


def race(entries: list[tuple[Contender, Workload]], rounds: int) -> list[Trial]:
    with tempfile.TemporaryDirectory() as folder:
        trials = [contender.trial(work, Path(folder)) for contender, work in entries]
        for _ in range(rounds):
            for trial in trials:
                trial.repeat()
        for (contender, _work), trial in zip(entries, trials):
            trial.listen(contender.name)
    return trials


def compare(work: Workload, ours: list[Polebank], rounds: int) -> None:
    rivals: list[Contender] = [Scsynth(), Csound(), Faust()]
    contenders = [*rivals, *ours]
    trials = race([(contender, work) for contender in contenders], rounds)
    print(f"\n{work.name}\n  {'':18}{'ns/voice-sample':>16}", end="")
    print("".join(f"{'x ' + rival.name:>11}" for rival in rivals) + f"{'RMS':>8}")
    for contender, trial in zip(contenders, trials):
        cost = trial.nanoseconds()
        ratios = "".join(f"{rival.nanoseconds() / cost:11.1f}" for rival in trials[: len(rivals)])
        print(f"  {contender.name:18}{cost:16.2f}{ratios}{trial.rms:8.3f}", flush=True)
    if work == HALL:
        print(f"  {trials[len(rivals)].nanoseconds() * RATE / 1e7:.2f}% of a core")


def compare_busy(polebank: Polebank, rounds: int) -> None:
    steady, busy = (t.nanoseconds() for t in race([(polebank, STEADY), (polebank, BUSY)], rounds))
    print(f"\n{BUSY.name}, reading the score included")
    print(f"  {busy:.2f} ns/voice-sample, {busy / steady:.2f} times the steady {steady:.2f}")


def compare_threads(program: Path, work: Workload, rounds: int) -> None:
    one, two = race([(Polebank(program, threads=n), work) for n in (1, 2)], rounds)
    print(f"\n{work.name}, by the wall clock")
    print(f"  one thread {one.nanoseconds('wall'):.2f} ns, two {two.nanoseconds('wall'):.2f} ns:")
    same = "the same" if one.digest == two.digest else "DIFFERENT"
    print(f"  {one.nanoseconds('wall') / two.nanoseconds('wall'):.2f} times, with {same} samples")


def watch(command: list[str], seconds: float) -> tuple[float, int]:
    """A program's share of one core, and its resident kilobytes."""
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as program:
        threads = Path(f"/proc/{program.pid}/task")

        def spent() -> float:
            return sum(int(s.read_text().split()[0]) for s in threads.glob("*/schedstat")) / 1e9

        time.sleep(1)
        before = spent()
        time.sleep(seconds)
        share = (spent() - before) / seconds
        pages = int(Path(f"/proc/{program.pid}/statm").read_text().split()[1])
        program.terminate()
    return share, pages * os.sysconf("SC_PAGE_SIZE") // 1024


def idle(program: Path, patch: str, seconds: float) -> tuple[float, int]:
    with tempfile.NamedTemporaryFile("w", suffix=".pole") as file:
        file.write(patch)
        file.flush()
        options = ["--audio", "none", "--block", "256", "--port", "0", "--midi", "none"]
        return watch([str(program), "serve", file.name, *options], seconds)


def sleeper_share() -> float:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(__file__).with_name("sleeper.cpp.in")
        run(["g++", "-O2", "-x", "c++", str(source), "-o", f"{folder}/sleeper"])
        return watch([f"{folder}/sleeper"], 5)[0]


def report_idle(program: Path) -> None:
    listing = subprocess.run([program, "presets"], capture_output=True, text=True, check=True)
    names = [line.split()[0] for line in listing.stdout.splitlines()]
    share, size = idle(program, "".join(f"/new /{n} instrument preset {n}\n" for n in names), 5)
    patches = (example_voice(replace(STEADY, voices=n)) for n in (16, 8192))
    few, many = (idle(program, patch, 0.1)[1] for patch in patches)
    print(f"\nidle, with {len(names)} built-in instruments")
    print(f"  {100 * share:.2f}% of a core and {size / 1024:.1f} MiB;", end=" ")
    print(f"{(many - few) / (8192 - 16):.2f} KiB more for each example voice")
    print(f"  a program that only wakes for each block takes {100 * sleeper_share():.2f}%")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polebank", type=Path, help="the program to time")
    parser.add_argument("--simd", nargs="+", default=["auto"], help="its targets to time")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", default="", help="only the comparisons with this in their names")
    parser.add_argument(
        "--synthdefs", type=Path, nargs="+", default=[], help="folders of .scsyndef files to time"
    )
    options = parser.parse_args()
    ours = [Polebank(options.polebank, simd) for simd in options.simd]
    for work in COMPARED:
        if options.only in work.name:
            compare(work, ours, options.rounds)
    if options.only in "SynthDefs":
        compare_synthdefs(options.polebank, options.simd[0], options.rounds, options.synthdefs)
    if options.only:
        return
    compare_busy(ours[0], options.rounds)
    for work in (Workload("4,096 voices", 4096, 5), BAND):
        compare_threads(options.polebank, work, options.rounds)
    report_idle(options.polebank)


if __name__ == "__main__":
    main()
