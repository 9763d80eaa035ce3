"""Runs a program and says what it took."""
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

RATE = 48_000
HEADLESS = {"QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_DISABLE_SANDBOX": "1"}


@dataclass(frozen=True)
class Usage:
    cpu: float
    wall: float


def run(command: list[str]) -> Usage:
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        began = time.perf_counter()
        child = subprocess.Popen(
            ["timeout", "--signal=KILL", "300", *command],
            env=os.environ | HEADLESS,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        _, child.returncode, used = os.wait4(child.pid, 0)
        if child.returncode != 0:
            log.seek(0)
            sys.exit(f"{command[0]} failed:\n{log.read()[-2000:]}")
        return Usage(used.ru_utime + used.ru_stime, time.perf_counter() - began)


def closing_samples(sound: Path) -> bytes:
    """The last half second of a stereo float file, whose samples come last."""
    with sound.open("rb") as file:
        file.seek(-4 * RATE, os.SEEK_END)
        return file.read()


@dataclass
class Trial:
    """A short render's time is taken from a long one's, so that start-up does not count."""

    short: list[str]
    long: list[str]
    output: Path
    samples: int
    """How many more voice-samples the long one has."""

    def __post_init__(self) -> None:
        self.shorts: list[Usage] = []
        self.longs: list[Usage] = []

    def repeat(self) -> None:
        self.shorts.append(run(self.short))
        self.longs.append(run(self.long))

    def nanoseconds(self, clock: str = "cpu") -> float:
        """For each voice-sample, from the best of the rounds."""
        long: float = min(getattr(usage, clock) for usage in self.longs)
        short: float = min(getattr(usage, clock) for usage in self.shorts)
        return 1e9 * (long - short) / self.samples

    def listen(self, name: str) -> None:
        """Makes sure that there was a sound, and notes what it was."""
        ending = closing_samples(self.output)
        self.digest = hash(ending)
        self.rms = float(np.sqrt(np.mean(np.frombuffer(ending, "<f4") ** 2)))
        if not 0.002 < self.rms < 1:
            sys.exit(f"{name} made no proper sound (RMS {self.rms}), so its time means nothing")
