"""As much of OSC 1.0 as it takes to talk to the server."""

import numbers
import struct
from collections.abc import Iterable
from typing import NamedTuple

Argument = int | float | str

SECONDS_FROM_1900_TO_1970 = 2_208_988_800
NUMBER_FORMATS = {"i": ">i", "h": ">q", "f": ">f", "d": ">d"}


class Message(NamedTuple):
    address: str
    arguments: tuple[Argument, ...]


def _string(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"OSC text cannot hold a NUL, as {text!r} does")
    data = text.encode()
    return data + bytes(4 - len(data) % 4)


def _argument(value: Argument) -> tuple[str, bytes]:
    if isinstance(value, str):
        return "s", _string(value)
    if isinstance(value, numbers.Integral) and -(2**31) <= int(value) < 2**31:
        return "i", struct.pack(">i", int(value))
    if isinstance(value, numbers.Real):  # which NumPy's numbers are too
        return "d", struct.pack(">d", float(value))
    raise TypeError(f"an argument must be a number or text, not {value!r}")


def encode_message(address: str, arguments: Iterable[Argument]) -> bytes:
    encoded = [_argument(value) for value in arguments]
    tags = "," + "".join(tag for tag, _ in encoded)
    return _string(address) + _string(tags) + b"".join(data for _, data in encoded)


def encode_bundle(unix_time: float, elements: Iterable[bytes]) -> bytes:
    timetag = (round(unix_time * 2**32) + (SECONDS_FROM_1900_TO_1970 << 32)) % 2**64
    body = b"".join(struct.pack(">i", len(element)) + element for element in elements)
    return b"#bundle\0" + struct.pack(">Q", timetag) + body


def _take_string(packet: bytes, start: int) -> tuple[str, int]:
    end = packet.index(0, start)
    return packet[start:end].decode(errors="replace"), (end // 4 + 1) * 4


def decode_message(packet: bytes) -> Message:
    address, position = _take_string(packet, 0)
    tags, position = _take_string(packet, position)
    arguments: list[Argument] = []
    for tag in tags[1:]:
        if tag == "s":
            text, position = _take_string(packet, position)
            arguments.append(text)
        else:
            arguments.append(struct.unpack_from(NUMBER_FORMATS[tag], packet, position)[0])
            position += struct.calcsize(NUMBER_FORMATS[tag])
    return Message(address, tuple(arguments))
