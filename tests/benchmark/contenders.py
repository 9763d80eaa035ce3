"""One piece of music, written for each of four programs.

The voice is a saw through a ladder filter and an amplifier, with one envelope on both, and each
program plays it with the units that its users would. Those that have a control rate use it.
"""
import struct
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from running import RATE, Trial, run

BLOCK = 64
SHORT_SECONDS = 1


@dataclass(frozen=True)
class Workload:
    name: str
    voices: int
    seconds: int
    decay: float = 0.4
    flat: bool = False
    """Chains with no envelope and no pan, all in one graph."""
    busy: bool = False
    """2,000 notes and 10,000 ramps a second; Polebank only."""
    bare: str | None = None
    """Only the saw, with these settings in Polebank."""
    lowest_key: float = 36
    octaves: float = 4

    @property
    def gain(self) -> float:
        return 0.25 / float(np.sqrt(self.voices)) / (2 if self.flat or self.bare else 1)

    def keys(self) -> list[float]:
        """Spread evenly, and dealt out so that neighbours differ as they would in music."""
        places = np.random.default_rng(1).permutation(self.voices)
        span = 12 * self.octaves
        return [self.lowest_key + span * (int(place) + 0.5) / self.voices for place in places]

    def hertz(self) -> list[float]:
        return [440 * 2 ** ((key - 69) / 12) for key in self.keys()]


class Contender(ABC):
    name: str

    @abstractmethod
    def command(self, work: Workload, seconds: int, out: Path) -> list[str]:
        """Writes what it needs beside `out`, and returns the command that renders `out`."""

    def trial(self, work: Workload, folder: Path) -> Trial:
        stem = "".join(c for c in self.name + work.name if c.isalnum())
        short, long = folder / f"{stem}-short.wav", folder / f"{stem}.wav"
        return Trial(
            self.command(work, SHORT_SECONDS, short),
            self.command(work, work.seconds, long),
            long,
            (work.seconds - SHORT_SECONDS) * RATE * work.voices,
        )


def example_voice(work: Workload) -> str:
    if work.bare is not None:
        return f"""
            /new /lead instrument voices {work.voices}
            /new /lead/osc saw {work.bare}
            /connect /lead/note/pitch /lead/osc/pitch
            /connect /lead/osc /lead/out {work.gain}
        """
    literal = (Path(__file__).parents[1] / "support" / "example_voice.inc").read_text()
    voice = literal.split('R"(')[1].split(')"')[0]
    return voice.format(name="/lead", voices=work.voices, decay=work.decay, gain=work.gain)


class Polebank(Contender):
    def __init__(self, program: Path, simd: str = "auto", threads: int = 1) -> None:
        self.name = f"polebank {simd}" + (f" x{threads}" if threads > 1 else "")
        self.program = str(program)
        self.options = ["--block", str(BLOCK), "--simd", simd, "--threads", str(threads)]

    def command(self, work: Workload, seconds: int, out: Path) -> list[str]:
        patch = out.with_suffix(".pole")
        patch.write_text("\n".join(self.flat(work) if work.flat else self.played(work, seconds)))
        length = ["--seconds", str(seconds)]
        return [self.program, "render", str(patch), "-o", str(out), *length, *self.options]

    @staticmethod
    def played(work: Workload, seconds: int) -> list[str]:
        keys = work.keys()
        lines = [example_voice(work), *(f"/note /lead {key:.3f} 0.8" for key in keys)]
        for tick in range(10_000 * seconds if work.busy else 0):
            lines.append(f"@{tick / 10_000} /lead/vcf/cutoff {300 + tick * 37 % 200} 0.01")
            if tick % 5 == 0:  # each takes the place of the oldest, so all voices stay in use
                lines.append(f"@{tick / 10_000} /note /lead {keys[tick % len(keys)]:.3f} 0.8 0.1")
        return lines

    @staticmethod
    def flat(work: Workload) -> list[str]:
        return [
            f"""
            /new /main/osc{i} saw freq {hertz}
            /new /main/vcf{i} ladder cutoff {1200 + i} q 4
            /new /main/amp{i} vca gain {work.gain}
            /connect /main/osc{i} /main/vcf{i}
            /connect /main/vcf{i} /main/amp{i}
            /connect /main/amp{i} /main/out
            """
            for i, hertz in enumerate(work.hertz())
        ]


def synthdef(work: Workload, folder: Path) -> bytes:
    """The SynthDef `lead`, compiled by sclang."""
    envelope = f"EnvGen.kr(Env.adsr(0.01, {work.decay}, 0.3, 0.3), gate)"
    body = f"""
        var env = {envelope};
        Pan2.ar(MoogFF.ar(Saw.ar(freq), env * 4000 + 400, 2.55) * (env * {work.gain}), 0)
    """
    if work.flat:
        body = f"MoogFF.ar(Saw.ar(freq), cutoff, 2.55) * {work.gain}"
    if work.bare is not None:
        body = f"Pan2.ar(Saw.ar(freq), 0, {work.gain})"
    graph = f"|freq, cutoff, gate = 1| Out.ar(0, {{ {body} }}.value)"
    return compile_synthdef("lead", graph, folder)


def compile_synthdef(name: str, graph: str, folder: Path) -> bytes:
    script = folder / f"{name}.scd"
    definition = f"SynthDef('{name}', {{ {graph} }})"
    script.write_text(f"{definition}.writeDefFile(thisProcess.argv[0]); 0.exit")
    run(["sclang", str(script), str(folder)])
    return (folder / f"{name}.scsyndef").read_bytes()


def osc_message(address: str, *arguments: int | float | str | bytes) -> bytes:
    def padded(data: bytes) -> bytes:
        return data + bytes(-len(data) % 4)

    tags, body = ",", b""
    for value in arguments:
        if isinstance(value, bytes):
            tags, body = tags + "b", body + struct.pack(">i", len(value)) + padded(value)
        elif isinstance(value, str):
            tags, body = tags + "s", body + padded(value.encode() + b"\0")
        else:
            tag = "i" if isinstance(value, int) else "f"
            tags, body = tags + tag, body + struct.pack(">" + tag, value)
    return padded(address.encode() + b"\0") + padded(tags.encode() + b"\0") + body


def sized(data: bytes) -> bytes:
    return struct.pack(">i", len(data)) + data


class Scsynth(Contender):
    name = "scsynth"

    def __init__(self) -> None:
        self.definitions: dict[Workload, bytes] = {}

    def command(self, work: Workload, seconds: int, out: Path) -> list[str]:
        if work not in self.definitions:
            self.definitions[work] = synthdef(work, out.parent)
        events = [(0, osc_message("/d_recv", self.definitions[work]))]
        for i, hertz in enumerate(work.hertz()):
            controls = ("freq", hertz, "cutoff", 1200.0 + i)
            events.append((0, osc_message("/s_new", "lead", -1, 0, 0, *controls)))
        events.append((seconds, osc_message("/c_set", 0, 0)))
        score = out.with_suffix(".osc")
        score.write_bytes(
            b"".join(sized(b"#bundle\0" + struct.pack(">II", at, 0) + sized(m)) for at, m in events)
        )
        options = ["-o", "2", "-i", "0", "-D", "0", "-n", str(2 * work.voices + 8), "-m", "65536"]
        return ["scsynth", *options, "-N", str(score), "_", str(out), str(RATE), "WAV", "float"]


class Csound(Contender):
    """`moogvcf2` is its quick ladder; `moogladder` oversamples and would flatter the others."""

    name = "csound"

    def command(self, work: Workload, seconds: int, out: Path) -> list[str]:
        body = f"""
            kenv madsr 0.01, {work.decay}, 0.3, 0.3
            asig = moogvcf2(vco2(1, p4), kenv * 4000 + 400, 0.6) * (kenv * {work.gain * 0.707})
            outs asig, asig
        """
        if work.flat:
            body = f"outch 1, moogvcf2(vco2(1, p4), p5, 0.6) * {work.gain}"
        if work.bare is not None:
            body = f"asig vco2 {work.gain * 0.707}, p4\n outs asig, asig"
        notes = "".join(f"i1 0 {seconds} {hz} {1200 + i}\n" for i, hz in enumerate(work.hertz()))
        piece = out.with_suffix(".csd")
        piece.write_text(
            f"<CsoundSynthesizer>\n<CsInstruments>\n"
            f"sr = {RATE}\nksmps = {BLOCK}\nnchnls = 2\n0dbfs = 1\ninstr 1\n{body}\nendin\n"
            f"</CsInstruments>\n<CsScore>\n{notes}</CsScore>\n"
            f"</CsoundSynthesizer>\n"
        )
        return ["csound", "-d", "-m0", "-W", "-f", "-K", "-o", str(out), str(piece)]


class Faust(Contender):
    """One instance of the generated class for each voice, as its own polyphonic hosts have it."""

    name = "faust"

    def __init__(self) -> None:
        self.programs: dict[Workload, Path] = {}

    def command(self, work: Workload, seconds: int, out: Path) -> list[str]:
        if work not in self.programs:
            self.programs[work] = self.build(work, out.with_suffix(""))
        return [str(self.programs[work]), str(out), str(seconds), *map(str, work.hertz())]

    @staticmethod
    def build(work: Workload, program: Path) -> Path:
        voice = f"ve.moog_vcf(0.9, env * 4000 + 400) : *(env * {work.gain * 0.707}) <: _, _"
        if work.flat:
            voice = f"ve.moog_vcf(0.9, 1200 + freq / 4) : *({work.gain})"
        source, generated = program.with_suffix(".dsp"), program.with_suffix(".cpp")
        source.write_text(
            f"""
            import("stdfaust.lib");
            freq = hslider("freq", 440, 0, 24000, 0.01);
            env = en.adsr(0.01, {work.decay}, 0.3, 0.3, button("gate"));
            process = os.sawtooth(freq) : {voice};
            """
        )
        host = Path(__file__).with_name("faust_host.cpp.in")
        run(["faust", "-a", str(host), "-o", str(generated), str(source)])
        run(["g++", "-O3", "-march=native", "-o", str(program), str(generated)])
        return program
