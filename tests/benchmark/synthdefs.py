#!/usr/bin/python3
"""Time the same .osc scores of SynthDefs on Polebank and on scsynth.

Both render offline at 48 kHz on one core. They take turns, and the least CPU time of several rounds
is kept. A ratio above 1 means that Polebank is faster. Run it on a quiet machine.
"""
import argparse
import os
import statistics
import struct
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from contenders import compile_synthdef, osc_message, sized
from running import RATE, run

Cue = tuple[float, bytes]

NOTE_SECONDS = 2.0
RELEASE_SECONDS = 0.3
SUBTRACTIVE_SYNTHS, SUBTRACTIVE_SECONDS = 256, 20
PUBLIC_SYNTHS, PUBLIC_SECONDS = 8, 40

SUBTRACTIVE = f"""|out = 0, freq = 220, amp = 0.01, pan = 0, cutoff = 600, gate = 1|
    var env = EnvGen.kr(Env.adsr(0.01, 0.8, 0.4, {RELEASE_SECONDS}), gate, doneAction: 2);
    var sig = Saw.ar(freq) + Pulse.ar(freq * 1.005, SinOsc.kr(0.7, 0, 0.2, 0.5));
    sig = RLPF.ar(sig, cutoff * (1 + (env * 6)), 0.4);
    Out.ar(out, Pan2.ar(sig * env, pan, amp))"""

# For effects, which would otherwise be timed on silence.
SOURCE = "Out.ar(0, LFSaw.ar(173, 0, 0.01) ! 2)"


@dataclass(frozen=True)
class Times:
    """Seconds of CPU time."""

    scsynth: float
    polebank: float

    @property
    def ratio(self) -> float:
        return self.scsynth / self.polebank

    def less(self, other: "Times") -> "Times":
        least = 1e-3
        return Times(
            max(self.scsynth - other.scsynth, least), max(self.polebank - other.polebank, least)
        )


class Race:
    def __init__(self, program: Path, simd: str, rounds: int, folder: Path) -> None:
        self.rounds = rounds
        self.score = folder / "score.osc"
        self.sound = folder / "sound.wav"
        options = "-R 0 -D 0 -V -1 -m 262144 -w 512 -n 4096 -i 0 -o 2 -N".split()
        score, sound = str(self.score), str(self.sound)
        self.scsynth = ["scsynth", *options, score, "_", sound, str(RATE), "WAV", "float"]
        self.polebank = [str(program), "render", score, "-o", sound, "--simd", simd]

    def write(self, cues: list[Cue], seconds: float) -> None:
        played = sorted((cue for cue in cues if cue[0] < seconds), key=lambda cue: cue[0])
        self.score.write_bytes(
            b"".join(
                sized(b"#bundle\0" + struct.pack(">Q", int(at * 2**32)) + sized(message))
                for at, message in [*played, (seconds, osc_message("/c_set", 0, 0.0))]
            )
        )

    def sounds(self, command: list[str]) -> bool:
        """Whether it plays the score with no SynthDef missing, and something is heard."""
        self.sound.unlink(missing_ok=True)
        done = subprocess.run(command, capture_output=True, check=False, timeout=300)
        if done.returncode != 0 or b"SynthDef not found" in done.stdout:
            return False
        sound = self.sound.read_bytes()
        samples = np.frombuffer(sound, "<f4", offset=sound.index(b"data") + 8)
        return bool(np.isfinite(samples).all() and np.ptp(samples) > 1e-4)

    def time(self) -> Times:
        turns = [(run(self.scsynth).cpu, run(self.polebank).cpu) for _ in range(self.rounds)]
        return Times(min(turn[0] for turn in turns), min(turn[1] for turn in turns))


def onsets(synths: int, seconds: int) -> list[tuple[int, float]]:
    """Each player's notes follow one another, from a time of its own."""
    firsts = np.random.default_rng(1).uniform(0, NOTE_SECONDS, synths)
    return [
        (player, float(at))
        for player, first in enumerate(firsts)
        for at in np.arange(first, seconds, NOTE_SECONDS)
    ]


def subtractive_score(definition: bytes) -> list[Cue]:
    dice = np.random.default_rng(2)
    cues = [(0.0, osc_message("/d_recv", definition))]
    for node, (_, at) in enumerate(onsets(SUBTRACTIVE_SYNTHS, SUBTRACTIVE_SECONDS), 1000):
        freq, pan = 55 * 2 ** dice.uniform(0, 4), dice.uniform(-1, 1)
        cues.append((at, osc_message("/s_new", "voice", node, 0, 0, "freq", freq, "pan", pan)))
        cues.append((at + NOTE_SECONDS - RELEASE_SECONDS, osc_message("/n_set", node, "gate", 0.0)))
    return cues


def public_score(path: Path, source: bytes) -> list[Cue]:
    """Each player has a Group, which is emptied for its next note if the last has not ended."""
    definition = path.read_bytes()
    name = definition[11:][: definition[10]].decode(errors="replace")
    cues = [(0.0, osc_message("/d_load", str(path.resolve())))]
    cues += [(0.0, osc_message("/g_new", 10 + player, 1, 0)) for player in range(PUBLIC_SYNTHS)]
    if b"\2In\2" in definition:
        cues.append((0.0, osc_message("/d_recv", source)))
        cues.append((0.0, osc_message("/s_new", "source", 2, 0, 0)))
    for node, (player, at) in enumerate(onsets(PUBLIC_SYNTHS, PUBLIC_SECONDS), 1000):
        cues.append((at, osc_message("/g_freeAll", 10 + player)))
        cues.append((at, osc_message("/s_new", name, node, 0, 10 + player)))
        cues.append((at + NOTE_SECONDS * 0.75, osc_message("/n_set", 10 + player, "gate", 0.0)))
    return cues


def describe(times: Times, start: Times) -> str:
    return (
        f"scsynth {times.scsynth:6.3f} s, polebank {times.polebank:6.3f} s:"
        f" {times.ratio:5.2f} times, or {times.less(start).ratio:5.2f} without start-up"
    )


def compare_subtractive(race: Race, start: Times, folder: Path) -> None:
    race.write(
        subtractive_score(compile_synthdef("voice", SUBTRACTIVE, folder)), SUBTRACTIVE_SECONDS
    )
    if not race.sounds(race.scsynth) or not race.sounds(race.polebank):
        raise SystemExit("the subtractive SynthDef made no proper sound, so its time means nothing")
    print(f"\n{SUBTRACTIVE_SYNTHS} Synths of a subtractive SynthDef, {SUBTRACTIVE_SECONDS} seconds")
    print(f"  {describe(race.time(), start)}", flush=True)


def compare_public(race: Race, start: Times, files: list[Path], folder: Path) -> None:
    print(f"\n{PUBLIC_SYNTHS} Synths of each of {len(files)} SynthDefs, {PUBLIC_SECONDS} seconds")
    source = compile_synthdef("source", SOURCE, folder)
    results: list[tuple[Times, str]] = []
    for path in files:
        race.write(public_score(path, source), PUBLIC_SECONDS)
        if not race.sounds(race.scsynth):
            remark = "not counted: no proper sound on scsynth"
        elif not race.sounds(race.polebank):
            remark = "not counted: no proper sound on Polebank"
        else:
            results.append((race.time(), path.stem))
            remark = describe(results[-1][0], start)
        print(f"  {path.stem:28} {remark}", flush=True)
    if not results:
        return
    for what, lead_in in (("whole runs", Times(0, 0)), ("without start-up", start)):
        ratios = sorted((times.less(lead_in).ratio, name) for times, name in results)
        median = statistics.median(ratio for ratio, _ in ratios)
        worst, name = ratios[0]
        print(f"  {what}, of {len(ratios)}: median {median:.2f} times, worst {worst:.2f} ({name})")


def compare_synthdefs(program: Path, simd: str, rounds: int, public: list[Path]) -> None:
    """`public` has .scsyndef files, or folders of them."""
    files = [f for p in public for f in (sorted(p.rglob("*.scsyndef")) if p.is_dir() else [p])]
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        race = Race(program, simd, rounds, folder)
        race.write([], 0)
        start = race.time()
        print(f"\nstart-up: scsynth {start.scsynth:.3f} s, polebank {start.polebank:.3f} s")
        compare_subtractive(race, start, folder)
        if public:
            compare_public(race, start, files, folder)
        else:
            print("\nname a folder of .scsyndef files with --synthdefs, to time those too")
    os.sched_setaffinity(0, cores)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polebank", type=Path, help="the program to time")
    parser.add_argument("synthdefs", type=Path, nargs="*", help=".scsyndef files, or folders")
    parser.add_argument("--simd", default="auto", help="its target to time")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_intermixed_args()
    compare_synthdefs(options.polebank, options.simd, options.rounds, options.synthdefs)


if __name__ == "__main__":
    main()
