"""Counts the examples of SuperCollider's tutorials that sound on Polebank as on scsynth.

Each page is typed into sclang, with a live Polebank to answer it. What sclang sends is kept as a
score, and both servers render that.
"""
import argparse
import json
import math
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from help_pages import examples_of
from running import RATE
from sclang_session import session_with

BOOKS = {"Getting-Started": 50 / 54, "A-Practical-Guide": 56 / 59}
"""With the share of each that must sound."""

MAY_SOUND = re.compile(r"play|Synth|Group|Buffer|\.(set|run|map|fork|sched|start|scope|add)\w*")
QUIETEST_PEAK = 1e-3
ALIKE_DB = 3
PAGES_AT_ONCE = 4

Window = tuple[int, float, float]
"""An example's line, and the seconds at which it began and ended."""


def record(polebank: str, page: Path, folder: Path) -> None:
    windows: list[Window] = []
    folder.mkdir(parents=True, exist_ok=True)
    with session_with(polebank, folder) as session:
        for example in examples_of(page):
            began, sent = session.now(), len(session.cues)
            for statement in example.statements:
                session.evaluate(statement)
                session.wait(1.2 if MAY_SOUND.search(statement) else 0.05)
            session.wait(1.5 if len(session.cues) > sent else 0)
            windows.append((example.line, began, session.now()))
            session.evaluate("CmdPeriod.run")
            session.wait(0.3)
        (folder / "score.osc").write_bytes(session.score())
    (folder / "windows.json").write_text(json.dumps(windows))


def levels_on(server: list[str], folder: Path, windows: list[Window]) -> list[float]:
    """In dB, and minus infinity for an example that is silent."""
    options = f"-D 0 -m 262144 -i 0 -o 2 -N score.osc _ out.wav {RATE} wav float".split()
    with (folder / f"render-{Path(server[0]).name}.log").open("wb") as log:
        status = subprocess.call(server + options, cwd=folder, stdout=log, stderr=log)
    if status != 0:
        print(f"{folder.name}: {server[0]} ended with status {status}")
    data = (folder / "out.wav").read_bytes()
    (folder / "out.wav").unlink()
    sound = np.nan_to_num(np.frombuffer(data, "<f4", offset=data.index(b"data") + 8)).clip(-1, 1)
    parts = (sound[2 * int(began * RATE) : 2 * int(ended * RATE)] for _, began, ended in windows)
    return [
        10 * math.log10(np.mean(part**2)) if np.any(abs(part) > QUIETEST_PEAK) else -math.inf
        for part in parts
    ]


def compare(polebank: str, page: Path, scores: Path) -> list[float]:
    """How much louder Polebank is, for each example that sounds on scsynth."""
    folder = scores / page.stem
    if not (folder / "windows.json").exists():
        record(polebank, page, folder)
    windows: list[Window] = json.loads((folder / "windows.json").read_text())
    theirs = levels_on(["scsynth", "-R", "0"], folder, windows)
    ours = levels_on([polebank, "scsynth"], folder, windows)
    gaps = {w[0]: own - other for w, own, other in zip(windows, ours, theirs) if other > -math.inf}
    for line, gap in gaps.items():
        if abs(gap) > ALIKE_DB:
            print(f"{page.name}:{line}:", "silent" if gap == -math.inf else f"{gap:+.1f} dB")
    return list(gaps.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polebank", type=Path)
    parser.add_argument("--scores", type=Path, help="keep the scores and logs here, and reuse them")
    parser.add_argument(
        "--tutorials", type=Path, default=Path("/usr/share/SuperCollider/HelpSource/Tutorials")
    )
    options = parser.parse_args()
    polebank = str(options.polebank.resolve())
    has_missed = False
    with tempfile.TemporaryDirectory() as spare, ThreadPoolExecutor(PAGES_AT_ONCE) as pool:
        scores = (options.scores or Path(spare)).resolve()
        for book, share in BOOKS.items():
            pages = filter(examples_of, sorted((options.tutorials / book).glob("*.schelp")))
            results = pool.map(lambda page: compare(polebank, page, scores), pages)
            gaps = [gap for result in results for gap in result]
            sounding = sum(gap > -math.inf for gap in gaps)
            alike = sum(abs(gap) <= ALIKE_DB for gap in gaps)
            print(
                f"{book}: {len(gaps)} sound on scsynth, {sounding} of them on Polebank,"
                f" and {alike} within {ALIKE_DB} dB"
            )
            has_missed |= not gaps or sounding < share * len(gaps)
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main())
