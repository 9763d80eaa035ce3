#!/usr/bin/python3
"""Time one voice, 512 times over, on Polebank and on scsynth, and print what each costs.

The voice is a saw through a ladder filter and an amplifier, with one envelope on both. Each program
renders offline on one core. A short render's CPU time is taken from a long one's, so that start-up
does not count, and the best of several rounds is kept. Run it on a quiet machine.
"""
import argparse
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

RATE = 48_000
SHORT_SECONDS = 1
LONG_SECONDS = 6
LOWEST_KEY = 36
OCTAVES = 4
GAIN = 0.01  # low enough that 512 voices do not clip
QUIETEST_RMS = 0.005


@dataclass(frozen=True)
class Workload:
    name: str
    voices: int
    decay: float

    def keys(self) -> list[float]:
        """Spread evenly, and dealt out so that neighbours differ as they would in music."""
        shuffled = np.random.default_rng(1).permutation(self.voices)
        return [LOWEST_KEY + 12 * OCTAVES * int(place) / self.voices for place in shuffled]


def polebank_command(
    program: Path, simd: str, work: Workload, seconds: int, out: Path
) -> list[str]:
    patch = out.with_suffix(".pole")
    patch.write_text(
        f"""
        /new /lead instrument voices {work.voices}
        /new /lead/osc saw
        /new /lead/env adsr attack 0.01 decay {work.decay} sustain 0.3 release 0.3
        /new /lead/vcf ladder cutoff 400 q 4
        /new /lead/amp vca gain 0
        /connect /lead/note/pitch /lead/osc/pitch
        /connect /lead/note/gate /lead/env/gate
        /connect /lead/osc /lead/vcf
        /connect /lead/env /lead/vcf/cutoff 4000
        /connect /lead/vcf /lead/amp
        /connect /lead/env /lead/amp/gain {GAIN}
        /connect /lead/amp /lead/out
        """
        + "".join(f"/note /lead {key} 0.8\n" for key in work.keys())
    )
    options = ["--seconds", str(seconds), "--block", "64", "--simd", simd]
    return [str(program), "render", str(patch), "-o", str(out), *options]


def scsynth_command(work: Workload, seconds: int, out: Path) -> list[str]:
    """MoogFF reads its cutoff once a block, so scsynth gets the cheaper control-rate envelope."""
    score, script = out.with_suffix(".osc"), out.with_suffix(".scd")
    script.write_text(
        f"""
        var def = SynthDef(\\lead, {{ |freq, gate = 1|
            var env = EnvGen.kr(Env.adsr(0.01, {work.decay}, 0.3, 0.3), gate);
            var filtered = MoogFF.ar(Saw.ar(freq), env * 4000 + 400, 2.55);
            Out.ar(0, Pan2.ar(filtered * (env * {GAIN}), 0));
        }});
        var keys = {work.keys()};
        var notes = keys.collect {{ |key| [0, [\\s_new, \\lead, -1, 0, 0, \\freq, key.midicps]] }};
        var events = [[0, [\\d_recv, def.asBytes]]] ++ notes ++ [[{seconds}, [\\c_set, 0, 0]]];
        Score.write(events, thisProcess.argv[0]);
        0.exit;
        """
    )
    headless = {"QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_DISABLE_SANDBOX": "1"}
    run(["sclang", str(script), str(score)], headless)
    options = ["-o", "2", "-i", "0", "-D", "0", "-n", str(2 * work.voices + 8), "-m", "65536"]
    return ["scsynth", *options, "-N", str(score), "_", str(out), str(RATE), "WAV", "float"]


def run(command: list[str], environment: dict[str, str]) -> float:
    """Returns the CPU seconds that the command took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        command,
        env=os.environ | environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def closing_rms(wav: Path) -> float:
    """The level of the last half second of a stereo float WAV file, whose samples come last."""
    return float(np.sqrt(np.mean(np.frombuffer(wav.read_bytes()[-4 * RATE :], "<f4") ** 2)))


@dataclass
class Contender:
    name: str
    short: list[str]
    long: list[str]
    output: Path
    short_cpu: float = float("inf")
    long_cpu: float = float("inf")

    def time_once(self) -> None:
        self.short_cpu = min(self.short_cpu, run(self.short, {}))
        self.long_cpu = min(self.long_cpu, run(self.long, {}))

    def nanoseconds(self, voices: int) -> float:
        samples = (LONG_SECONDS - SHORT_SECONDS) * RATE * voices
        return 1e9 * (self.long_cpu - self.short_cpu) / samples


def compare(work: Workload, program: Path, targets: list[str], rounds: int, folder: Path) -> None:
    short, long = folder / "scsynth-short.wav", folder / "scsynth.wav"
    commands = (
        scsynth_command(work, SHORT_SECONDS, short),
        scsynth_command(work, LONG_SECONDS, long),
    )
    contenders = [Contender("scsynth", *commands, long)]
    for simd in targets:
        short, long = folder / f"{simd}-short.wav", folder / f"{simd}.wav"
        commands = (
            polebank_command(program, simd, work, SHORT_SECONDS, short),
            polebank_command(program, simd, work, LONG_SECONDS, long),
        )
        contenders.append(Contender(f"polebank {simd}", *commands, long))
    for _ in range(rounds):
        for contender in contenders:
            contender.time_once()

    print(f"\n{work.voices} voices, {work.name}")
    print(f"  {'':18}{'ns/voice-sample':>16}{'voices/core':>13}{'x scsynth':>11}{'RMS':>8}")
    for contender in contenders:
        rms, cost = closing_rms(contender.output), contender.nanoseconds(work.voices)
        if not rms > QUIETEST_RMS:
            sys.exit(f"{contender.name} made no sound, so its time means nothing")
        ratio = contenders[0].nanoseconds(work.voices) / cost
        print(f"  {contender.name:18}{cost:16.2f}{1e9 / RATE / cost:13.0f}{ratio:11.1f}{rms:8.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polebank", type=Path, help="the program to time")
    parser.add_argument("--simd", nargs="+", default=["auto"], help="its targets to time")
    parser.add_argument("--voices", type=int, default=512)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    workloads = [
        Workload("envelopes sustaining", options.voices, decay=0.4),
        Workload("envelopes and filters moving throughout", options.voices, decay=2 * LONG_SECONDS),
    ]
    for work in workloads:
        with tempfile.TemporaryDirectory() as folder:
            compare(work, options.polebank, options.simd, options.rounds, Path(folder))


if __name__ == "__main__":
    main()
