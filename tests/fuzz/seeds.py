"""seeds.py KIND FOLDER writes well-formed inputs for one fuzzer to start from."""

import shlex
import struct
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "clients/python"))
from polebank import osc  # noqa: E402


def argument(word: str) -> osc.Argument:
    try:
        return int(word) if word.isdigit() else float(word)
    except ValueError:
        return word


def scores() -> list[bytes]:
    saved = (HERE.parent / "protocol/format-1.pole").read_bytes()
    parts = (HERE / "seeds.pole").read_bytes().split(b"\n\n")
    return [saved, parts[1].decode().encode("utf-16"), *parts]


def packets() -> list[bytes]:
    bundles = []
    for part in (HERE / "seeds.pole").read_text().split("\n\n"):
        lines = [shlex.split(line) for line in part.splitlines() if not line.startswith("#")]
        messages = [osc.encode_message(first, map(argument, rest)) for first, *rest in lines]
        bundles.append(osc.encode_bundle(0, [osc.encode_bundle(1, messages)]))
    play = osc.encode_message("/s_new", ["a", 1000, 0, 0, "freq", "c1"])
    blobs = [struct.pack(">i", len(b)) + b + bytes(-len(b) % 4) for b in (synth_defs()[0], play)]
    bundles.append(b"/d_recv\0,bb\0" + b"".join(blobs))
    return [*bundles, b"\0\0\0\x09,si[f]bm\0\0\0\0kick" + bytes(20), b"/m\0\0,mT\0\0\x90<d"]


def streams() -> list[bytes]:
    return [
        b"\3" + b"".join(struct.pack(">i", len(each)) + each for each in packets()[-2:]),
        b"\1\xc0/a\xdb\xdc\xdb\xdd\xc0\xc0/b\xc0",
    ]


def songs() -> list[bytes]:
    track = bytes.fromhex(
        "00ff510307a120 00903c64 103e64 00b0407f 006500 006406 000603 00e10050 00d120 00a03c10"
        "00c005 00f0057e7f0901f7 00f00a4110421240007f0041f7 00f00b7f7f0802000145454000f7"
        "8100803c00 00b07900 00b07b00 00ff2f00"
    )
    song = b"MThd\0\0\0\6\0\1\0\2\0\x60" + 2 * (b"MTrk" + struct.pack(">i", len(track)) + track)
    return [song, b"RIFF\0\0\0\0RMIDdata" + struct.pack("<i", len(song)) + song]


def tunings() -> list[bytes]:
    scale = b"! a.scl\nfifths\n 3\n203.9\n3/2 fifth\n2\n"
    ableton = scale + b"! @ABL REFERENCE_PITCH 3 0 261.6256\n"
    return [scale, ableton, b"3\n0\n127\n60\n69\n440.0\n3\n0\nx\n2\n"]


def synth_def(version: int, graph: str) -> bytes:
    """Each line is a UGen, its rate and its count of outputs, and then its inputs: the line of
    an earlier one, or # and a constant."""
    count = ">h" if version == 1 else ">i"

    def text(words: str) -> bytes:
        return bytes([len(words)]) + words.encode()

    def listed(items: list[bytes]) -> bytes:
        return struct.pack(count, len(items)) + b"".join(items)

    constants: list[bytes] = []
    ugens = []
    for name, rate, outputs, *inputs in map(str.split, graph.split(";")):
        ugen = text(name) + bytes([int(rate)]) + struct.pack(count, len(inputs))
        ugen += struct.pack(count, int(outputs)) + bytes(2)
        for word in inputs:
            source = (-1, len(constants)) if word[0] == "#" else (int(word), 0)
            if word[0] == "#":
                constants.append(struct.pack(">f", float(word[1:])))
            ugen += b"".join(struct.pack(count, each) for each in source)
        ugens.append(ugen + bytes([int(rate)]) * int(outputs))
    controls = [struct.pack(">f", 440), struct.pack(">f", 1)]
    names = [text(name) + struct.pack(count, i) for i, name in enumerate(["freq", "gate"])]
    return b"".join(
        [b"SCgf", struct.pack(">ih", version, 1), text("a")]
        + [listed(each) for each in (constants, controls, names, ugens)]
        + [struct.pack(">h", 1), text("a.b"), *controls]
    )


def synth_defs() -> list[bytes]:
    graphs = [
        "Control 1 2; Saw 2 1 0; RLPF 2 1 1 0 #0.5; CombC 2 1 2 #0.01 #0.005 #1; Out 2 0 #0 3",
        "Control 1 2; Line 1 1 #0 #1 #0.02 #14; In 2 2 1; LocalIn 2 1 #0; BinaryOpUGen 2 1 2 3;"
        "LocalOut 2 0 4; XOut 2 0 #0 1 4; SendReply 1 0 1 #1 #2 #47 #97 0",
        "Control 1 2; LocalBuf 0 1 #1 #64; Dseq 3 1 #9 #0.01 #0.02; Duty 2 1 2 #0 #2 2;"
        "BufWr 2 1 1 3 #1 3; PlayBuf 2 1 1 0 #1 #0 #1 #0; a 2 1 5 0 3; OffsetOut 2 0 #1 6",
    ]
    return [synth_def(version, graph) for version in (1, 2) for graph in graphs]


KINDS = {
    "pole": scores,
    "osc": packets,
    "slip": streams,
    "midi": songs,
    "scala": tunings,
    "synthdef": synth_defs,
}
for number, seed in enumerate(KINDS[sys.argv[1]]()):
    Path(sys.argv[2], str(number)).write_bytes(seed)
