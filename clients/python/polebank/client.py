"""The connection to a server, and bundles that play at a set time."""

import socket
import struct
import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from polebank.osc import Argument, Message, decode_message, encode_bundle, encode_message

DEFAULT_PORT = 57130
MAX_PACKET_BYTES = 65_507
Curve = Literal["lin", "exp", "smooth"]
Key = float | str  # 60, or a note name such as "C4" or "F#3"


class NoServer(ConnectionError):
    """The server is not there, or has stopped answering."""


class Refused(ValueError):
    """The server could not carry out a message, which has changed nothing."""

    def __init__(self, address: str, reason: str) -> None:
        super().__init__(f"{address}: {reason}")
        self.address = address
        self.reason = reason


class ServerWarning(UserWarning):
    """The server has carried out a message that will probably not do what was meant."""


class Messages(ABC):
    """What can be sent either right now or in a bundle."""

    @abstractmethod
    def send(self, address: str, *arguments: Argument) -> None:
        """Any message of the OSC reference."""

    def new(self, path: str, kind: str, /, **options: Argument) -> None:
        """Make a node, or an "instrument". Write `in_` for the input `in`."""
        pairs = [word for name, value in options.items() for word in (name.rstrip("_"), value)]
        self.send("/new", path, kind, *pairs)

    def free(self, path: str, seconds: float = 0) -> None:
        self.send("/free", path, seconds)

    def connect(self, source: str, to: str, depth: float = 1, seconds: float = 0) -> None:
        self.send("/connect", source, to, depth, seconds)

    def disconnect(self, source: str, to: str, seconds: float = 0) -> None:
        self.send("/disconnect", source, to, seconds)

    def set(self, path: str, value: float, seconds: float = 0, curve: Curve = "lin") -> None:
        """Set an input or a control, or ramp it over `seconds`."""
        self.send(path, value, seconds, curve)

    def note(
        self, instrument: str, key: Key, velocity: float = 0.8, seconds: float | None = None
    ) -> None:
        """Without `seconds` it is held until `release`."""
        self.send("/note", instrument, key, velocity, *([] if seconds is None else [seconds]))

    def release(self, instrument: str, key: Key) -> None:
        self.send("/note", instrument, key, 0)

    def map(
        self,
        source: str,
        path: str,
        span: tuple[float, float] | None = None,
        curve: Literal["lin", "exp"] = "lin",
        source_range: tuple[float, float] | None = None,
    ) -> None:
        """Let a fader move an input over `span`. It sends 0 to 1, or else `source_range`."""
        words: list[Argument] = [] if span is None else [*span, curve]
        if source_range is not None:
            words += ["from", *source_range]
        self.send("/map", source, path, *words)

    def panic(self) -> None:
        self.send("/panic")


class Bundle(Messages):
    """Messages that land together on one frame. `Polebank.at` makes and sends one."""

    def __init__(self) -> None:
        self.elements: list[bytes] = []

    def send(self, address: str, *arguments: Argument) -> None:
        self.elements.append(encode_message(address, arguments))


class Polebank(Messages):
    """A connection over TCP, so that no message is lost however many are sent.

    Sending does not wait. A refusal is raised by the next call that does: `sync`, a question, or
    the end of a `with` block.
    """

    def __init__(self, host: str = "127.0.0.1", port: int = DEFAULT_PORT, timeout: float = 5):
        self._name = f"{host} port {port}"
        self._syncs = 0
        with self._watching():
            self._socket = socket.create_connection((host, port), timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def __enter__(self) -> "Polebank":
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        try:
            if error is None:
                self.sync()
        finally:
            self.close()

    def close(self) -> None:
        self._socket.close()

    def send(self, address: str, *arguments: Argument) -> None:
        self._send_packet(encode_message(address, arguments))

    @contextmanager
    def at(self, unix_time: float) -> Iterator[Bundle]:
        """A bundle for a time as `time.time` gives it. It is sent when the block ends."""
        bundle = Bundle()
        yield bundle
        self._send_packet(encode_bundle(unix_time, bundle.elements))

    def wait_until(self, unix_time: float) -> None:
        """Sleep, then raise what has been refused meanwhile. It paces a long sequence."""
        time.sleep(max(0, unix_time - time.time()))
        self.sync()

    def sync(self) -> list[Message]:
        """Wait until all that was sent for right now has taken effect, and return the answers."""
        self._syncs += 1
        self.send("/sync", self._syncs)
        answers = list(iter(self._receive, Message("/synced", (self._syncs,))))
        for address, arguments in answers:
            if address == "/warning":
                warnings.warn(str(arguments[0]), ServerWarning, stacklevel=2)
        for address, arguments in answers:
            if address == "/fail":
                raise Refused(str(arguments[0]), str(arguments[1]))
        return answers

    def get(self, path: str) -> Argument:
        """An input's own value, or a setting."""
        return self._ask("/get", path, answer=path)[0]

    def stats(self) -> dict[str, Argument]:
        words = self._ask("/stats", answer="/stats.reply")
        return {str(name): value for name, value in zip(words[::2], words[1::2])}

    def dump(self) -> str:
        """The patch as a .pole file."""
        while True:
            first = self._ask("/dump", 0, answer="/dump.reply")
            rest = [self._ask("/dump", n, answer="/dump.reply") for n in range(1, int(first[2]))]
            if all(page[0] == first[0] for page in rest):  # else another client has cut in
                return "".join(str(page[3]) for page in [first, *rest])

    def _ask(self, address: str, *arguments: Argument, answer: str) -> tuple[Argument, ...]:
        self.send(address, *arguments)
        for message in reversed(self.sync()):
            if message.address == answer:
                return message.arguments
        raise Refused(address, f"there is no single answer called {answer}")

    @contextmanager
    def _watching(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise NoServer(f"no server answers at {self._name} ({error})") from error

    def _send_packet(self, packet: bytes) -> None:
        if len(packet) > MAX_PACKET_BYTES:
            raise ValueError(f"a packet may hold {MAX_PACKET_BYTES} bytes, not {len(packet)}")
        with self._watching():
            self._socket.sendall(struct.pack(">i", len(packet)) + packet)

    def _receive(self) -> Message:
        return decode_message(self._read(struct.unpack(">i", self._read(4))[0]))

    def _read(self, size: int) -> bytes:
        data = b""
        with self._watching():
            while len(data) < size:
                piece = self._socket.recv(size - len(data))
                if not piece:
                    raise ConnectionError("it closed the connection")
                data += piece
        return data
