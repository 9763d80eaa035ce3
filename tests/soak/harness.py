"""What the soak and the tests of the limits share."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Server:
    process: "subprocess.Popen[bytes]"
    port: int

    def mebibytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("RssAnon:")[1].split()[0]) / 1024


@contextmanager
def serving(program: str, *options: str) -> Iterator[Server]:
    """On loopback, with no device, and keeping a state file."""
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "w") as log:
        command = [program, *"serve --audio none --midi none --port 0 --config".split(), os.devnull]
        process = subprocess.Popen([*command, "--state", f"{folder}/state", *options], stderr=log)
        try:
            while not (found := re.search(r"OSC on .*:(\d+)\n", Path(log.name).read_text())):
                assert process.poll() is None, Path(log.name).read_text()
                time.sleep(0.01)
            yield Server(process, int(found[1]))
        finally:
            process.terminate()
            status = process.wait(30)
        assert status == 0, Path(log.name).read_text()


class Verdicts:
    def __init__(self) -> None:
        self.misses = 0

    def check(self, holds: bool, text: str) -> None:
        print("ok  " if holds else "MISS", text, flush=True)
        self.misses += not holds
