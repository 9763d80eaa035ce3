"""A server that records what it plays, and its panel. POLEBANK and POLECTL name the programs."""

import os
import re
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from browser import until
from polebank import Polebank

RATE = 48000
FRAME_BYTES = 8  # two floats

Sound = NDArray[np.float32]


def _argument(word: str) -> float | str:
    return float(word) if re.fullmatch(r"-?[\d.]+", word) else word


class Stage:
    def __init__(self) -> None:
        self._cleanup = ExitStack()
        self.folder = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))
        self.server_port = self.panel_port = 0

    def __enter__(self) -> "Stage":
        try:
            self.start_server()
            self.start_panel()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.panel_port}/"

    def start_server(self) -> None:
        """A second one takes the port of the first."""
        command = [os.environ["POLEBANK"], "serve", "--audio", "none", "--midi", "none"]
        command += ["--config", os.devnull, "--port", str(self.server_port), "--rate", str(RATE)]
        command += ["--patches", str(self.folder / "patches"), "--format", "float"]
        command += ["--record", str(self.folder / "played.wav")]
        self.server, self.server_port = self._start(command, r"listening for OSC on .*:(\d+)\n")
        self.synth = Polebank(port=self.server_port, timeout=60)
        self._cleanup.callback(self.synth.close)

    def start_panel(self) -> None:
        command = [os.environ["POLECTL"], "--server", str(self.server_port)]
        command += ["panel", "--port", str(self.panel_port)]
        self.panel, self.panel_port = self._start(command, r"http://127.0.0.1:(\d+)/")

    def play(self, text: str) -> None:
        """Sends lines as another client would. No word may have a space in it."""
        for address, *words in filter(None, map(str.split, text.splitlines())):
            self.synth.send(address, *map(_argument, words))
        self.synth.sync()

    def frames_played(self) -> int:
        return round(float(self.synth.stats()["seconds"]) * RATE)

    def frames_recorded(self) -> int:
        return ((self.folder / "played.wav").stat().st_size - self._data_start()) // FRAME_BYTES

    def recorded(self, start: int, count: int) -> Sound:
        """The left channel."""
        until(self.frames_recorded, lambda frames: frames >= start + count)
        offset = self._data_start() + start * FRAME_BYTES
        return np.fromfile(self.folder / "played.wav", "<f4", 2 * count, offset=offset)[::2]

    def listen(self, seconds: float = 0.2) -> Sound:
        """What is played from now on."""
        return self.recorded(self.frames_played(), int(seconds * RATE))

    def _data_start(self) -> int:
        with open(self.folder / "played.wav", "rb") as file:
            return file.read(4096).index(b"data") + 8

    def _start(self, command: list[str], pattern: str) -> tuple["subprocess.Popen[bytes]", int]:
        log = self.folder / f"{Path(command[0]).name}.log"
        with open(log, "w") as sink:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sink, stderr=sink)
        self._cleanup.callback(process.wait)
        self._cleanup.callback(process.kill)
        text = until(log.read_text, lambda it: re.search(pattern, it) or process.poll() is not None)
        found = re.search(pattern, text)
        assert found, text
        return process, int(found[1])
