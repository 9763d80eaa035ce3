"""Types into sclang, as its editor does, and keeps what it sends to a live server as a score."""
import os
import re
import select
import socket
import struct
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from running import HEADLESS

SECONDS_BEFORE_1970 = 2_208_988_800
LOOPBACK = "127.0.0.1"
MARK = b"/mark\0"
NOT_FOR_SCORES = (b"/status", b"/notify", b"/sync", b"/quit")
NOTHING = b"/none\0\0\0,\0\0\0"
PATIENCE = 90
LISTENING = re.compile(r"listening for OSC on .*:(\d+)\n")


def elements_of(bundle: bytes) -> Iterator[bytes]:
    place = 16
    while place < len(bundle):
        size = int.from_bytes(bundle[place : place + 4], "big")
        yield bundle[place + 4 : place + 4 + size]
        place += 4 + size


class Session:
    """It stands between the two, so that sclang gets the server's real answers."""

    def __init__(self, sclang: "subprocess.Popen[bytes]", near: socket.socket, far: socket.socket):
        self.sclang, self.near, self.far = sclang, near, far
        self.began = time.time()
        self.cues: list[tuple[float, bytes]] = []
        self.marks = 0
        self.client: tuple[str, int] | None = None

    def now(self) -> float:
        return time.time() - self.began

    def type(self, code: str) -> None:
        assert self.sclang.stdin
        self.sclang.stdin.write(code.encode() + b"\x1b")
        self.sclang.stdin.flush()

    def run(self, code: str) -> None:
        """`code` must send /mark when it is ready."""
        marks, deadline = self.marks, self.now() + PATIENCE
        self.type(code)
        while self.marks == marks:
            if self.now() > deadline:
                raise TimeoutError("sclang does not answer")
            self.wait(0.02)

    def evaluate(self, code: str) -> None:
        self.type(code)
        self.run("Server.default.addr.sendMsg('/mark')")

    def wait(self, seconds: float) -> None:
        end = self.now() + seconds
        while (left := end - self.now()) > 0:
            for ready in select.select([self.near, self.far], [], [], left)[0]:
                packet, sender = ready.recvfrom(65_536)
                if ready is self.far and self.client:
                    self.near.sendto(packet, self.client)
                elif packet.startswith(MARK):
                    self.marks += 1
                else:
                    self.client = sender
                    self.far.send(packet)
                    self.note(packet, self.now())

    def note(self, packet: bytes, seconds: float) -> None:
        if packet.startswith(b"#bundle"):
            due = int.from_bytes(packet[8:16], "big") / 2**32 - SECONDS_BEFORE_1970 - self.began
            for element in elements_of(packet):
                self.note(element, max(seconds, due))
        elif packet.startswith(b"/clearSched"):
            self.cues = [cue for cue in self.cues if cue[0] <= seconds]
        elif not packet.startswith(NOT_FOR_SCORES):
            self.cues.append((seconds, packet))

    def score(self) -> bytes:
        # scsynth's sound runs from the first bundle to the last.
        cues = [(0.0, NOTHING), *sorted(self.cues, key=lambda cue: cue[0]), (self.now(), NOTHING)]
        return b"".join(
            struct.pack(">i8sQi", 20 + len(message), b"#bundle", int(seconds * 2**32), len(message))
            + message
            for seconds, message in cues
        )


@contextmanager
def session_with(polebank: str, home: Path) -> Iterator[Session]:
    """All that either program writes goes under `home`."""
    folders = ("HOME", "TMPDIR", "XDG_CONFIG_HOME", "XDG_DATA_HOME")
    environment = os.environ | HEADLESS | {name: str(home) for name in folders}
    with ExitStack() as stack:

        def start(name: str, command: list[str]) -> "subprocess.Popen[bytes]":
            log = stack.enter_context((home / f"{name}.log").open("wb"))
            process = subprocess.Popen(
                command, env=environment, cwd=home, stdin=subprocess.PIPE, stdout=log, stderr=log
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        options = f"--audio none --midi none --listen {LOOPBACK} --port 0".split()
        server = start("polebank", [polebank, "serve", *options])
        while not (port := LISTENING.search((home / "polebank.log").read_text())):
            if server.poll() is not None:
                raise RuntimeError((home / "polebank.log").read_text())
            time.sleep(0.1)
        near, far = (stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(2))
        near.bind((LOOPBACK, 0))
        far.connect((LOOPBACK, int(port[1])))

        session = Session(start("sclang", ["sclang", "-i", "editor"]), near, far)
        address = f'NetAddr("{LOOPBACK}", {near.getsockname()[1]})'
        session.run(
            f"Server.default = s = Server.remote('tried', {address});"
            "s.doWhenBooted { s.sync; s.addr.sendMsg('/mark') }"
        )
        yield session
