"""The instruments of the benchmark, each written for all four programs.

Each program plays them with the units that its users would, and at a control rate if it has one.
"""
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Sound:
    """Part of a voice. It takes `sig` from the part before it, and may use `freq` and `env`."""

    pole: str = ""
    """Lines in which `$` stands for the instrument."""
    sclang: str = ""
    csound: str = ""
    faust: str = ""

    def __add__(self, after: "Sound") -> "Sound":
        return Sound(
            f"{self.pole}\n{after.pole}",
            f"{self.sclang} {after.sclang}",
            f"{self.csound}\n{after.csound}",
            " : ".join(f"({each})" for each in (self.faust, after.faust) if each),
        )


def tuned(node: str, unit: str, to: str = "vcf", depth: float = 1) -> str:
    return f"""
        /new $/{node} {unit}
        /connect $/note/pitch $/{node}/pitch
        /connect $/{node} $/{to} {depth}
    """


def example_voice(decay: float, gain: float, voices: int = 0) -> str:
    """Without a number of voices, the line that makes the instrument is left out."""
    literal = (Path(__file__).parents[1] / "support" / "example_voice.inc").read_text()
    text = literal.split('R"(')[1].split(')"')[0]
    text = text.format(name="$", voices=voices, decay=decay, gain=gain)
    return text if voices else text.replace("/new $ instrument voices 0", "")


def saw(pole: str = "") -> Sound:
    return Sound(pole, "sig = Saw.ar(freq);", "asig vco2 1, p4", "os.sawtooth(freq)")


# What a band's voices begin with. Each goes into $/vcf.
RICH_SOURCES = [
    saw(tuned("osc", "saw")),
    Sound(
        tuned("osc", "saw", depth=0.5) + tuned("wide", "saw pitch 0.1", depth=0.5),
        "sig = (Saw.ar(freq) + Saw.ar(freq * 1.006)) * 0.5;",
        "asig = vco2(0.5, p4) + vco2(0.5, p4 * 1.006)",
        "(os.sawtooth(freq) + os.sawtooth(freq * 1.006)) * 0.5",
    ),
    Sound(
        tuned("osc", "pulse") + "/new $/pwm lfo freq 0.7\n/connect $/pwm $/osc/width 0.3",
        "sig = Pulse.ar(freq, SinOsc.kr(0.7, 0, 0.3, 0.5));",
        "asig vco2 1, p4, 2, 0.5 + oscili:k(0.3, 0.7)",
        "os.pulsetrain(freq, 0.5 + 0.3 * os.osc(0.7))",
    ),
    Sound(
        tuned("osc", "saw", depth=0.6) + tuned("sub", "pulse pitch -12", depth=0.4),
        "sig = Saw.ar(freq, 0.6) + Pulse.ar(freq / 2, 0.5, 0.4);",
        "asig = vco2(0.6, p4) + vco2(0.4, p4 / 2, 10)",
        "0.6 * os.sawtooth(freq) + 0.4 * os.square(freq / 2)",
    ),
    Sound(
        tuned("osc", "sine") + tuned("mod", "sine pitch 12", "osc/phase", 0.3),
        "sig = SinOsc.ar(freq, SinOsc.ar(freq * 2, 0, 1.9));",
        "asig foscili 1, p4, 1, 2, 1.9",
        "os.osc(freq * (1 + 3.8 * os.osc(freq * 2)))",
    ),
    Sound(
        tuned("osc", "saw") + "/new $/vib lfo freq 5\n/connect $/vib $/osc/pitch 0.2",
        "sig = Saw.ar(freq * SinOsc.kr(5, 0, 0.2).midiratio);",
        "asig vco2 1, p4 * semitone(oscili:k(0.2, 5))",
        "os.sawtooth(freq * ba.semi2ratio(0.2 * os.osc(5)))",
    ),
    Sound(
        tuned("osc", "pulse width 0.3") + "/new $/air noise\n/connect $/air $/vcf 0.2",
        "sig = Pulse.ar(freq, 0.3) + WhiteNoise.ar(0.2);",
        "asig = vco2(1, p4, 2, 0.3) + rand:a(0.2)",
        "os.pulsetrain(freq, 0.3) + 0.2 * no.noise",
    ),
    Sound(
        tuned("osc", "triangle", depth=0.7) + tuned("top", "saw pitch 12", depth=0.3),
        "sig = LFTri.ar(freq, 0, 0.7) + Saw.ar(freq * 2, 0.3);",
        "asig = vco2(0.7, p4, 12) + vco2(0.3, p4 * 2)",
        "0.7 * os.triangle(freq) + 0.3 * os.sawtooth(freq * 2)",
    ),
]

# One oscillator each, with or without velocity on its level and key tracking on the filter. The
# rivals are spared the tracking, which at their control rate would cost next to nothing.
PLAIN_SOURCES = [
    wave + velocity + tracking
    for wave in (
        saw(tuned("osc", "saw")),
        Sound(
            tuned("osc", "pulse"), "sig = Pulse.ar(freq);", "asig vco2 1, p4, 10", "os.square(freq)"
        ),
    )
    for velocity in (
        Sound(),
        Sound(
            "$/out/gain 0\n/connect $/note/amp $/out/gain",
            "sig = sig * \\velocity.kr(0.64);",
            "asig = asig * 0.64",
            '*(hslider("velocity", 0.64, 0, 1, 0.01))',
        ),
    )
    for tracking in (Sound(), Sound("/connect $/note/pitch $/vcf/pitch 0.3"))
]

# Csound's `moogvcf2` is its quick ladder; `moogladder` oversamples and would flatter the others.
LADDER = Sound(
    "",
    "sig = MoogFF.ar(sig, env * 4000 + 400, 2.55);",
    "asig moogvcf2 asig, kenv * 4000 + 400, 0.6",
    "ve.moog_vcf(0.9, env * 4000 + 400)",
)
TWO_POLE = Sound(
    "",
    "sig = RLPF.ar(sig, env * 4000 + 400, 0.25);",
    "asig lowpass2 asig, kenv * 4000 + 400, 4",
    "fi.svf.lp(env * 4000 + 400, 4)",
)
TANH = Sound("$/vcf/drive 2", "sig = (sig * 2).tanh;", "asig = tanh(asig * 2)", "*(2) : ma.tanh")


def panned(gain: float, enveloped: bool = False, pole: str = "") -> Sound:
    env, kenv = ("env", "kenv") if enveloped else ("1", "1")
    return Sound(
        pole,
        f"Out.ar(0, Pan2.ar(sig * ({env} * {gain}), 0));",
        f"asig = asig * ({kenv} * {gain * 0.707})\nouts asig, asig",
        f"*({env} * {gain * 0.707}) <: _, _",
    )


def example(decay: float, gain: float, shaper: Sound = Sound()) -> Sound:
    """A saw through a ladder and an amplifier, with one envelope on both."""
    return saw(example_voice(decay, gain)) + shaper + LADDER + panned(gain, True)


def band(decay: float, gain: float, sources: list[Sound]) -> list[Sound]:
    """The example voice with each of the sources and two filters: no two graphs are the same."""
    rest = [line for line in example_voice(decay, gain).splitlines() if "$/osc" not in line]
    ladder = "\n".join(rest)
    filters = [(ladder, LADDER), (ladder.replace("ladder", "svf"), TWO_POLE)]
    return [
        Sound(pole) + source + vcf + panned(gain, True)
        for source in sources
        for pole, vcf in filters
    ]


def bare_saw(settings: str, gain: float) -> Sound:
    return saw(tuned("osc", f"saw {settings}", "out", gain)) + panned(gain)


def chain(gain: float) -> Sound:
    """With no envelope and no pan. Polebank plays it in /main, where `#` is the frequency."""
    return saw() + Sound(
        f"""
        /new $osc saw freq #
        /new $vcf ladder cutoff 1200 q 4
        /new $amp vca gain {gain}
        /connect $osc $vcf
        /connect $vcf $amp
        /connect $amp /main/out
        """,
        f"Out.ar(0, MoogFF.ar(sig, 1200, 2.55) * {gain});",
        f"outch 1, moogvcf2(asig, 1200, 0.6) * {gain}",
        f"ve.moog_vcf(0.9, 1200) : *({gain})",
    )


def comb(gain: float) -> Sound:
    """Noise through a comb that is tuned to the note."""
    return Sound(
        tuned("comb", "delay time 0.00227273 feedback 0.8 max 0.02", "out", gain)
        + "/new $/air noise\n/connect $/air $/comb",
        "sig = CombC.ar(WhiteNoise.ar, 0.02, 1 / freq, 31 / freq);",
        "aline delayr 0.02\nasig deltap3 1 / p4\ndelayw rand:a(1) + 0.8 * asig",
        "no.noise : (+ : de.fdelay3(1024, ma.SR / freq - 1)) ~ *(0.8)",
    ) + panned(gain)


def feedback_sine(gain: float) -> Sound:
    return Sound(
        tuned("osc", "sine", "out", gain) + "/connect $/osc $/osc/phase 0.15",
        "sig = SinOscFB.ar(freq, 0.94);",
        "asig, aother crosspm 1, 1, 0.15, 0.15, p4, -1, -1",
        "(*(0.15) + os.lf_sawpos(freq) : *(2 * ma.PI) : sin) ~ _",
    ) + panned(gain)


def hall() -> Sound:
    """Noise through eight delays and shelves that all feed each other, patched by hand in /main."""
    times = [0.0437, 0.0533, 0.0617, 0.0713, 0.0797, 0.0893, 0.1013, 0.1129]
    mix = [[0.3 * (-1) ** (i & j).bit_count() for j in range(8)] for i in range(8)]
    lines = ["/new $air noise"]
    csound = ["aair rand 0.05", *(f"af{i} init 0" for i in range(8))]
    for i, time in enumerate(times):
        lines += [
            f"/new $d{i} delay time {time} max 0.12",
            f"/new $f{i} eq mode highshelf freq 4000 gain -2",
            f"/connect $air $d{i} 0.05\n/connect $d{i} $f{i}",
            f"/connect $f{i} /main/out/{('left', 'right')[i % 2]} 0.5",
        ]
        fed = " + ".join(f"af{j} * ({depth})" for j, depth in enumerate(mix[i]))
        csound.append(f"ad{i} vdelay3 aair + {fed}, {1000 * time}, 120")
    lines += [f"/connect $f{j} $d{i} {mix[i][j]}" for i in range(8) for j in range(8)]
    csound += [f"af{i} pareq ad{i}, 4000, 0.8, 0.707, 2" for i in range(8)]
    csound.append("outs (af0 + af2 + af4 + af6) / 2, (af1 + af3 + af5 + af7) / 2")
    faust_lines = ", ".join(
        f"(+(0.05 * no.noise) : de.fdelay3(8192, {time} * ma.SR) : fi.highshelf(1, -2, 4000))"
        for time in times
    )
    return Sound(
        "\n".join(lines),
        f"sig = LocalIn.ar(8); sig = {mix}.collect {{ |row| (row * sig).sum }};"
        f"sig = DelayC.ar(sig + WhiteNoise.ar(0.05), 0.12, {times});"
        "sig = BHiShelf.ar(sig, 4000, 1, -2); LocalOut.ar(sig); Out.ar(0, sig.clump(2).sum / 2);",
        "\n".join(csound),
        f"({faust_lines}) ~ (ro.hadamard(8) : par(i, 8, *(0.3))) :> /(2), /(2)",
    )
