"""refusals.py PROGRAM passes each limit on files, under a cap on memory and processor time."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from harness import Verdicts

CAPS = ["prlimit", f"--as={1 << 30}", "--cpu=10"]


def lines(form: str, count: int) -> str:
    return "".join(form.format(n, n % 500, n // 500) + "\n" for n in range(count))


def too_much() -> Iterator[tuple[str, str]]:
    yield "1024 instruments", lines("/new /i{} instrument voices 1", 2_000)
    yield "from 1 to 8192", "/new /i instrument voices 1e6"
    yield "50000 nodes", lines("/new /main/n{} vca", 60_000)
    yield "200000 connections", lines("/new /main/n{} vca", 500) + lines(
        "/connect /main/n{1} /main/n{2}", 250_000
    )
    yield "2048 MiB", "/new /i instrument voices 999\n/new /i/d delay max 10"
    yield "10000 maps", lines("/map /f{} /main/out/pan", 11_000)
    yield "1048576 bytes", "/sync" + " 1" * 600_000
    yield "20000000 words", ("/sync" + " 1" * 999 + "\n") * 21_000


def main(program: str) -> int:
    verdicts = Verdicts()

    def try_file(limit: str, file: Path) -> None:
        began = time.monotonic()
        outcome = subprocess.run([*CAPS, program, "check", file], capture_output=True, text=True)
        verdicts.check(
            outcome.returncode == 1 and limit in outcome.stderr,
            f"{time.monotonic() - began:.2f} s: {outcome.stderr.splitlines()[:1]}",
        )

    try_file("256 MiB", Path("/dev/zero"))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "a.pole")
        for limit, text in too_much():
            file.write_text(text)
            try_file(limit, file)
    return verdicts.misses


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
