#!/usr/bin/python3
"""Measure Polebank and scsynth under a jackd of their own, with its dummy driver at 48 kHz.

For each period it prints the time from an OSC message to its sound, the error of timed bundles, and
the most example voices that each server holds.
"""
import argparse
import itertools
import os
import socket
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from contenders import Workload, compile_synthdef, example_voice, osc_message, synthdef
from running import RATE

MOST_VOICES = 8192
MOST_LATE = 0.01
"""The share of periods that may be late, on top of twice those that are with no server at all."""
CLICK = """
    /new /click instrument
    /new /click/dc vca in 0.5
    /connect /click/dc /click/out
"""


@contextmanager
def background(command: list[str]) -> Iterator[None]:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        try:
            yield
        finally:
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()


class Line:
    """UDP to a server on a loopback port that was free."""

    def __init__(self) -> None:
        with socket.socket(type=socket.SOCK_DGRAM) as spare:
            spare.bind(("127.0.0.1", 0))
            self.port: int = spare.getsockname()[1]
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.settimeout(0.5)

    def send(self, message: bytes) -> None:
        self.socket.sendto(message, ("127.0.0.1", self.port))

    def synths(self) -> int:
        """How many are playing, or -1 if the server has no time to say."""
        self.send(osc_message("/status"))
        try:
            while not (reply := self.socket.recv(65536)).startswith(b"/status.reply"):
                pass
        except TimeoutError:
            return -1
        return int(struct.unpack_from(">i", reply, 36)[0])


@dataclass
class Server:
    name: str
    jack_port: str
    command: list[str]
    """Takes the UDP port as its last argument."""
    definitions: list[bytes]

    @contextmanager
    def running(self) -> Iterator[Line]:
        line = Line()
        with background([*self.command, str(line.port)]), line.socket:
            if all(line.synths() < 0 for _ in range(20)):
                raise SystemExit(f"{self.name} did not start")
            for definition in self.definitions:
                line.send(osc_message("/d_recv", definition))
            time.sleep(1)
            yield line


def share_late(probe: Path) -> float:
    return float(subprocess.check_output([probe, "xruns", "3"], timeout=15))


def holds(server: Server, work: Workload, probe: Path, most_late: float) -> bool:
    with server.running() as line:
        for i, hertz in enumerate(work.hertz()):
            line.send(osc_message("/s_new", "lead", 1000 + i, 0, 0, "freq", hertz))
            if i % 8 == 0:
                time.sleep(0.002)
        time.sleep(0.5)
        try:
            late = share_late(probe)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return False
        # JACK can pause as the probe leaves, so ask more than once whether any was shed.
        return late <= most_late and any(line.synths() >= work.voices for _ in range(4))


def most_voices(server: Server, work: Workload, probe: Path, most_late: float) -> int:
    """To within 6%."""
    low, high = 256.0, MOST_VOICES * 1.02
    while high / low > 1.06:
        middle = (low * high) ** 0.5
        if holds(server, replace(work, voices=int(middle)), probe, most_late):
            low = middle
        else:
            high = middle
    return int(low)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polebank", type=Path)
    parser.add_argument("probe", type=Path, help="the program osc_probe")
    parser.add_argument("--periods", type=int, nargs="+", default=[64, 256])
    options = parser.parse_args()
    name = "polebank-bench"
    os.environ.update(JACK_DEFAULT_SERVER=name, JACK_NO_START_SERVER="1")
    os.environ.update(JACK_NO_AUDIO_RESERVATION="1")
    work = Workload("example voice", MOST_VOICES, 0)
    with tempfile.TemporaryDirectory() as place:
        folder = Path(place)
        patch = folder / "patch.pole"
        patch.write_text(CLICK + example_voice(work))
        ours = [str(options.polebank), "serve", str(patch), "--audio", "jack", "--midi", "none"]
        theirs = "scsynth -i 0 -o 2 -D 0 -R 0 -n 16384 -m 65536 -u".split()
        click = compile_synthdef("click", "OffsetOut.ar(0, DC.ar(0.5))", folder)
        servers = [
            Server("scsynth", "SuperCollider:out_1", theirs, [click, synthdef(work, folder)]),
            Server("polebank", "polebank:outport 0", [*ours, "--port"], []),
        ]
        # Each has a jackd of its own, so that none inherits what the last left behind.
        for period, server in itertools.product(options.periods, servers):
            driver = ["-d", "dummy", "-r", str(RATE), "-p", str(period)]
            with background(["jackd", "-n", name, "-R", "-S", *driver]):
                subprocess.run(["jack_wait", "-w", "-t", "10"], capture_output=True, check=True)
                idle = share_late(options.probe)
                late = f"{100 * idle:.1f}% of periods are late with no server"
                print(f"\n{server.name}, period {period}: {late}", flush=True)
                with server.running() as line:
                    timing = [options.probe, "timing", server.jack_port, str(line.port)]
                    subprocess.run(timing, check=True, timeout=120)
                held = most_voices(server, work, options.probe, MOST_LATE + 2 * idle)
                print(f"most voices held: {held}", flush=True)


if __name__ == "__main__":
    main()
