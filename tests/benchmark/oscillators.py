#!/usr/bin/python3
"""Compare the oscillator methods with each other, scsynth's Saw and Csound's vco2.

It prints each one's worst alias and cost, and with --pictures redraws those of docs/oscillators.md.
"""
import argparse
import re
import tempfile
from dataclasses import replace
from pathlib import Path

from compare import race
from contenders import (
    Contender,
    Csound,
    Polebank,
    Scsynth,
    Workload,
    compile_synthdef,
)
from running import RATE, run

METHODS = "iir hybrid blit sincm dsf blep minblep polyblep dpw wavetable additive".split()
PITCHES = [110.3, 2011.7, 7993.1]
SAWS = Workload("saws", 256, 4, bare="")


def record_rivals(start: float, end: float, folder: Path) -> list[str]:
    """Four seconds of each rival's saw, swept exponentially."""
    work, scsynth = replace(SAWS, voices=1), Scsynth()
    graph = f"Out.ar(0, Saw.ar(XLine.kr({start}, {end}, 4)))"
    scsynth.definitions[work] = compile_synthdef("lead", graph, folder)
    saw, vco2, piece = folder / "scsynth Saw.wav", folder / "Csound vco2.wav", folder / "vco2.csd"
    run(scsynth.command(work, 5, saw))
    piece.write_text(
        f"<CsoundSynthesizer>\n<CsInstruments>\nsr = {RATE}\nksmps = 64\nnchnls = 1\n0dbfs = 1\n"
        f"instr 1\nout vco2(1, expon:k({start}, 4, {end}))\nendin\n</CsInstruments>\n"
        "<CsScore>\ni1 0 4.1\n</CsScore>\n</CsoundSynthesizer>\n"
    )
    run(["csound", "-d", "-W", "-f", "-o", str(vco2), str(piece)])
    return [str(saw), str(vco2)]


def plot(program: Path, kind: list[str], recordings: list[str], picture: Path) -> None:
    each = ["--each", "method", *METHODS, "--wav", *recordings]
    run([str(program), "plot", *kind, *each, "-o", str(picture)])


def aliases(program: Path, hertz: float, folder: Path) -> list[str]:
    picture = folder / "spectra.svg"
    recordings = record_rivals(hertz, hertz, folder)
    plot(program, ["spectrum", "saw", "freq", str(hertz)], recordings, picture)
    return re.findall(r": alias (-?\d+) dB", picture.read_text())


def costs(program: Path, work: Workload, names: list[str], rivals: list[Contender]) -> list[float]:
    entries: list[tuple[Contender, Workload]] = [
        (Polebank(program), replace(work, name=name, bare=f"method {name}")) for name in names
    ]
    return [trial.nanoseconds() for trial in race(entries + [(r, work) for r in rivals], 9)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polebank", type=Path)
    parser.add_argument("--pictures", type=Path, help="the folder to draw them in")
    options = parser.parse_args()
    program = options.polebank
    with tempfile.TemporaryDirectory() as place:
        folder = Path(place)
        columns = [aliases(program, hertz, folder) for hertz in PITCHES]
        if options.pictures:
            spectrum = ["spectrum", "saw", "freq", "2011.7"]
            recordings = record_rivals(2011.7, 2011.7, folder)
            plot(program, spectrum, recordings, options.pictures / "oscillator-spectra.png")
            sweep = ["sweep", "saw", "--from", "1000", "--floor", "-126"]
            recordings = record_rivals(1000, 20000, folder)
            plot(program, sweep, recordings, options.pictures / "oscillator-sweeps.png")
    for work in (SAWS, replace(SAWS, lowest_key=96, octaves=2)):
        measured = costs(program, work, METHODS, [Scsynth(), Csound()])
        columns.append([f"{cost:.1f}" for cost in measured])
    print(f"| | alias at {' | '.join(map(str, PITCHES))} | ns, 65 Hz to 1 kHz | ns, 2 to 8 kHz |")
    for name, *row in zip([*METHODS, "scsynth Saw", "Csound vco2"], *columns, strict=True):
        print(f"| {name} | {' | '.join(row)} |")

    print("\nns for iir and hybrid, a quarter of an octave at a time")
    for key in range(93, 124, 6):
        bank, hybrid = costs(program, replace(SAWS, lowest_key=key, octaves=0.25), METHODS[:2], [])
        print(f"  from {440 * 2 ** ((key - 69) / 12):5.0f} Hz: {bank:.2f} {hybrid:.2f}")


if __name__ == "__main__":
    main()
