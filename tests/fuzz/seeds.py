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


KINDS = {"pole": scores, "osc": packets, "slip": streams, "midi": songs, "scala": tunings}
for number, seed in enumerate(KINDS[sys.argv[1]]()):
    Path(sys.argv[2], str(number)).write_bytes(seed)
