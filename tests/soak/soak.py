"""soak.py PROGRAM [SECONDS] sends 20,000 messages a second over TCP, and as many over UDP."""

import itertools
import random
import signal
import socket
import struct
import sys
import time
from collections.abc import Iterator

from harness import Server, Verdicts, serving
from polebank import Polebank, osc

RATE = 20_000
BATCH = 100
BURST = 40_000  # overfills the socket of a paused server, so that there are losses to count

Words = tuple[str, list[osc.Argument]]


def performance(dice: random.Random) -> Iterator[Words]:
    """Every held note is released and every edit undone, so one lost message would show."""
    for turn in itertools.count():
        key, node = dice.randrange(36, 96), f"/pad/extra{turn % 7}"
        yield "/note", ["/pad", key, 0.05]
        yield "/new", [node, "lfo", "freq", dice.uniform(0.1, 9)]
        yield "/connect", [node, "/pad/cutoff", 100, 0.01]
        if turn % 50 == 0:
            yield "/new", ["/guest", "instrument", "preset", "pluck", "voices", 2]
            yield "/note", ["/guest", key, 0.05]
        for _ in range(BATCH - (8 if turn % 50 == 0 else 5)):
            yield "/pad/cutoff", [dice.uniform(200, 4000), 0.02]
        if turn % 50 == 0:
            yield "/free", ["/guest", 0.05]
        yield "/free", [node, 0.01]
        yield "/note", ["/pad", key, 0]


def batches_of(messages: Iterator[Words]) -> Iterator[bytes]:
    """Encoded beforehand, so that Python keeps up on a busy machine."""
    packets = (osc.encode_message(*each) for each in messages)
    framed = (struct.pack(">i", len(packet)) + packet for packet in packets)
    return itertools.cycle([b"".join(itertools.islice(framed, BATCH)) for _ in range(1_000)])


def datagrams(dice: random.Random) -> Iterator[bytes]:
    """Any of these may be lost, so each note carries its own length."""
    moves = [osc.encode_message("/keys/cutoff", [dice.uniform(200, 4000)]) for _ in range(995)]
    notes = [osc.encode_message("/note", ["/keys", 60 + key, 0.05, 0.1]) for key in range(5)]
    return itertools.cycle(moves + notes)


def flood(server: Server, seconds: float) -> tuple[int, float, list[float]]:
    """Returns how many it sent each way, how fast, and the memory at each tenth of the time."""
    dice = random.Random(1)
    stream, packets = batches_of(performance(dice)), datagrams(dice)
    batches = int(seconds * RATE / BATCH)
    memory = []
    address = ("127.0.0.1", server.port)
    with socket.socket(type=socket.SOCK_DGRAM) as udp, socket.create_connection(address) as tcp:
        udp.connect(address)
        server.process.send_signal(signal.SIGSTOP)
        for packet in itertools.islice(packets, BURST):
            udp.send(packet)
        server.process.send_signal(signal.SIGCONT)
        start = time.monotonic()
        for batch in range(batches):
            time.sleep(max(0, start + batch * BATCH / RATE - time.monotonic()))
            for packet in itertools.islice(packets, BATCH):
                udp.send(packet)
            tcp.sendall(next(stream))
            if (batch + 1) % (batches // 10) == 0:
                memory.append(server.mebibytes())
    return batches * BATCH, batches * BATCH / (time.monotonic() - start), memory


def main(program: str, seconds: float) -> int:
    verdicts = Verdicts()
    with serving(program) as server, Polebank(port=server.port, timeout=60) as client:
        for name in ("pad", "keys"):
            client.new(f"/{name}", "instrument", preset=name)
        before = client.stats()
        sent, rate, memory = flood(server, seconds)
        time.sleep(8)  # for the last releases
        after = client.stats()

    def gained(name: str) -> int:
        return int(after[name]) - int(before[name])

    # Between the two readings lie one /sync and one /stats.
    unexplained = 2 * sent + BURST + 2 - gained("received") - gained("dropped")
    verdicts.check(rate > 0.99 * RATE, f"sent {sent} messages each way, {rate:.0f} a second")
    verdicts.check(unexplained == 0, f"{gained('dropped')} counted as dropped, {unexplained} not")
    verdicts.check(gained("refused") == 0, f"{gained('refused')} refused")
    verdicts.check(gained("nodes") == 0, f"{gained('nodes')} nodes left over")
    verdicts.check(after["voices"] == 0, f"{after['voices']} voices stuck")
    verdicts.check(memory[-1] < memory[1] + 2, f"MiB: {' '.join(f'{m:.1f}' for m in memory)}")
    longest = 1000 * float(after["longest"])
    verdicts.check(longest < 50, f"the longest round took {longest:.0f} ms")
    return verdicts.misses


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], float(sys.argv[2]) if len(sys.argv) > 2 else 600))
