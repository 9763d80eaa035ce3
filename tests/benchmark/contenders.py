"""The workloads of the benchmark, and how each of four programs is made to render one."""
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import sounds
from running import RATE, Trial, run
from sounds import Sound

BLOCK = 64
SHORT_SECONDS = 1


@dataclass(frozen=True)
class Workload:
    name: str
    voices: int
    seconds: int
    decay: float = 0.4
    instruments: Callable[["Workload"], list[Sound]] | None = None
    """The voices are dealt out among them. Without any, all play the example voice."""
    flat: bool = False
    """Polebank has all the voices in /main."""
    busy: bool = False
    """2,000 notes and 10,000 ramps a second; Polebank only."""
    bare: str | None = None
    """Only the saw, with these settings in Polebank."""
    lowest_key: float = 36
    octaves: float = 4

    @property
    def gain(self) -> float:
        return 0.25 / float(np.sqrt(self.voices)) / (2 if self.flat or self.bare else 1)

    def sounds(self) -> list[Sound]:
        if self.bare is not None:
            return [sounds.bare_saw(self.bare, self.gain)]
        if self.instruments is None:
            return [sounds.example(self.decay, self.gain)]
        return self.instruments(self)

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
    return sounds.example_voice(work.decay, work.gain, work.voices).replace("$", "/lead")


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
        keys, parts = work.keys(), work.sounds()
        names = [f"/{part_name(i)}" for i in range(len(parts))]
        lines = []
        for name, part in zip(names, parts):
            lines.append(f"/new {name} instrument voices {work.voices // len(parts)}")
            lines.append(part.pole.replace("$", name))
        lines += [f"/note {names[i % len(names)]} {key:.3f} 0.8" for i, key in enumerate(keys)]
        for tick in range(10_000 * seconds if work.busy else 0):
            lines.append(f"@{tick / 10_000} /lead/vcf/cutoff {300 + tick * 37 % 200} 0.01")
            if tick % 5 == 0:  # each takes the place of the oldest, so all voices stay in use
                lines.append(f"@{tick / 10_000} /note /lead {keys[tick % len(keys)]:.3f} 0.8 0.1")
        return lines

    @staticmethod
    def flat(work: Workload) -> list[str]:
        text = work.sounds()[0].pole
        return [
            text.replace("$", f"/main/v{i}_").replace("#", str(hertz))
            for i, hertz in enumerate(work.hertz())
        ]


def synthdef(work: Workload, folder: Path) -> bytes:
    """The SynthDefs `lead`, `part1` and so on, in one file."""
    envelope = f"var sig, env = EnvGen.kr(Env.adsr(0.01, {work.decay}, 0.3, 0.3), gate);"
    graphs = {
        part_name(i): f"|freq, gate = 1| {envelope if 'env' in part.sclang else 'var sig;'}"
        + part.sclang
        for i, part in enumerate(work.sounds())
    }
    return compile_synthdefs(graphs, folder)


def part_name(index: int) -> str:
    return f"part{index}" if index > 0 else "lead"


def compile_synthdef(name: str, graph: str, folder: Path) -> bytes:
    return compile_synthdefs({name: graph}, folder)


def compile_synthdefs(graphs: dict[str, str], folder: Path) -> bytes:
    script = folder / "all.scd"
    definitions = ", ".join(f"SynthDef('{name}', {{ {graph} }})" for name, graph in graphs.items())
    script.write_text(f"[{definitions}].writeDefFile('all', thisProcess.argv[0]); 0.exit")
    run(["sclang", str(script), str(folder)])
    return (folder / "all.scsyndef").read_bytes()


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
        parts = len(work.sounds())
        for i, hertz in enumerate(work.hertz()):
            events.append((0, osc_message("/s_new", part_name(i % parts), -1, 0, 0, "freq", hertz)))
        events.append((seconds, osc_message("/c_set", 0, 0)))
        score = out.with_suffix(".osc")
        score.write_bytes(
            b"".join(sized(b"#bundle\0" + struct.pack(">II", at, 0) + sized(m)) for at, m in events)
        )
        options = ["-o", "2", "-i", "0", "-D", "0", "-n", str(2 * work.voices + 8), "-m", "65536"]
        return ["scsynth", *options, "-N", str(score), "_", str(out), str(RATE), "WAV", "float"]


class Csound(Contender):
    name = "csound"

    def command(self, work: Workload, seconds: int, out: Path) -> list[str]:
        parts = [part.csound for part in work.sounds()]
        envelope = f"kenv madsr 0.01, {work.decay}, 0.3, 0.3"
        orchestra = "".join(
            f"instr {i + 1}\n{envelope if 'kenv' in part else ''}\n{part}\nendin\n"
            for i, part in enumerate(parts)
        )
        notes = "".join(
            f"i{i % len(parts) + 1} 0 {seconds} {hertz}\n" for i, hertz in enumerate(work.hertz())
        )
        piece = out.with_suffix(".csd")
        piece.write_text(
            f"<CsoundSynthesizer>\n<CsInstruments>\n"
            f"sr = {RATE}\nksmps = {BLOCK}\nnchnls = 2\n0dbfs = 1\n{orchestra}"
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
        classes = ""
        source, generated = program.with_suffix(".dsp"), program.with_suffix(".h")
        parts = [part.faust for part in work.sounds()]
        distinct = sorted(set(parts))
        for i, part in enumerate(distinct):
            source.write_text(
                f"""
                import("stdfaust.lib");
                freq = hslider("freq", 440, 20, 24000, 0.01);
                env = en.adsr(0.01, {work.decay}, 0.3, 0.3, button("gate"));
                process = {part};
                """
            )
            run(["faust", "-cn", f"Part{i}", "-o", str(generated), str(source)])
            classes += generated.read_text()
        makers = [f"[]() -> dsp* {{ return new Part{distinct.index(part)}; }}" for part in parts]
        host = Path(__file__).with_name("faust_host.cpp.in").read_text()
        whole = program.with_suffix(".cpp")
        whole.write_text(host.replace("@CLASSES@", classes).replace("@MAKERS@", ", ".join(makers)))
        run(["g++", "-O3", "-march=native", "-o", str(program), str(whole)])
        return program
