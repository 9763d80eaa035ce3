"""limits.py PROGRAM measures how cost grows with size, what the worst packets cost, and
how soon a busy machine answers."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from harness import Verdicts, serving
from polebank import Polebank, Refused, osc

Words = tuple[str, Sequence[osc.Argument]]


def patch(nodes: int) -> str:
    return "/new /main/n0 vca\n" + "".join(
        f"/new /main/n{n} vca gain 0.5\n/connect /main/n{n - 1} /main/n{n}\n"
        for n in range(1, nodes)
    )


def idle_patch(nodes: int) -> str:
    """In an instrument that plays no note, so that the audio thread keeps up."""
    return "/new /big instrument voices 1\n" + patch(nodes).replace("/main/", "/big/")


def score(events: int) -> str:
    return "/new /a instrument preset keys\n" + "".join(
        f"@{n / 10_000} " + (f"/a/cutoff {500 + n % 999}\n" if n % 100 else "/note /a 60 .1 .01\n")
        for n in range(events)
    )


def cost(command: list[str]) -> tuple[float, float]:
    """Processor seconds and peak MiB."""
    with tempfile.NamedTemporaryFile("r") as report:
        timed = ["/usr/bin/time", "-o", report.name, "-f", "%M", *command]
        process = subprocess.Popen(timed, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_utime + usage.ru_stime, int(report.read()) / 1024


def measure_growth(program: str, file: Path, verdicts: Verdicts) -> None:
    for name, make, size in (("nodes", patch, 10_000), ("events", score, 1_000_000)):
        costs = []
        for count in (size // 10, size):
            file.write_text(make(count) + ("@0.1 /quit" if make is patch else ""))
            command = [program, "render", str(file), "-o", os.devnull]
            costs.append(min(cost(command) for _ in range(3)))
        (few_s, few_mib), (many_s, many_mib) = costs
        verdicts.check(
            many_s < 15 * few_s and many_mib < 11 * few_mib,
            f"{size // 10} and {size} {name}: {few_s:.2f} and {many_s:.2f} s, "
            f"{few_mib:.0f} and {many_mib:.0f} MiB",
        )


def hard_packets() -> dict[str, list[Words]]:
    synths: list[Words] = [("/s_new", ["kick", 100 + n, 0, 1]) for n in range(1_500)]
    mute: Words = ("/n_set", [1, "amp", 0, "pan", 0, "freq", 99, "gate", 0])
    chain: list[osc.Argument] = [word for n in range(1_000) for word in (n + 2, 0, n + 1)]
    return {
        "patterns of 9,000 inputs": [("/big/n????/gain", [0.1])] * 20,
        "patterns of too many": [("/*/*/*", [1])] * 200,
        "the slowest pattern": [("/big/" + "{,n,1}" * 40 + "x/in", [1])] * 100,
        "misspellings": [("/big/" + "n" * 64 + "/in", [1])] * 300,
        "a /get of 9,000 inputs": [("/get", ["/big/n????/gain"])] * 5,
        "dumps": [("/dump", [])] * 50,
        "presets": [("/new", [f"/p{n}", "instrument", "preset", "pad"]) for n in range(500)],
        "Synths in a Group": synths + [mute] * 20,
        "deep Groups": [("/g_new", chain), ("/n_run", [1, 0, 1, 1] * 2_000)],
        "MIDI keys": [("/midi", [144 + n // 128, n % 128, 1]) for n in range(1_500)],
        "/load of the patch": [("/clear", []), ("/load", ["big"])],
        "a delay line of 256 MiB": [
            ("/new", ["/d", "instrument", "voices", 70]),
            ("/new", ["/d/d", "delay", "max", 10]),
        ],
    }


def measure_packets(program: str, file: Path, verdicts: Verdicts) -> None:
    file.write_text(idle_patch(10_000))
    for name, messages in hard_packets().items():
        with serving(program, str(file), "--patches", str(file.parent)) as server:
            client = Polebank(port=server.port, timeout=120)
            with client.at(-osc.SECONDS_FROM_1900_TO_1970) as bundle:  # which is "right now"
                for address, arguments in messages:
                    bundle.send(address, *arguments)
            try:
                client.sync()
            except Refused as refusal:
                name += f" (refused: {refusal.reason[:60]})"
            longest = 1000 * float(client.stats()["longest"])
            client.close()
        verdicts.check(longest < 50, f"{longest:3.0f} ms for {name}")


def time_answers(port: int, count: int) -> list[float]:
    """In seconds. It asks at real-time priority, or it would time its own wait for a core."""
    question = b"/get\0\0\0\0,s\0\0/main/out/gain\0\0"
    waits = []
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as client:
        client.connect(("127.0.0.1", port))
        client.settimeout(5)
        for _ in range(count):
            time.sleep(0.003)
            asked = time.perf_counter()
            client.send(question)
            client.recv(100)
            waits.append(time.perf_counter() - asked)
    os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    return waits


def measure_answers(program: str, verdicts: Verdicts) -> None:
    with serving(program) as server:
        cores = len(os.sched_getaffinity(0))
        spin = ["timeout", "60", "sh", "-c", "while :; do :; done"]
        spinners = [subprocess.Popen(spin) for _ in range(2 * cores)]
        try:
            time.sleep(1)
            waits = sorted(time_answers(server.port, 2_000))
        except PermissionError:
            print("real-time priority is not allowed here, so answers are not timed")
            return
        finally:
            for spinner in spinners:
                spinner.terminate()
    slow = 1000 * waits[len(waits) * 99 // 100]
    verdicts.check(slow < 1, f"{slow:.2f} ms for 99% of /gets with every core busy")


def main(program: str) -> int:
    verdicts = Verdicts()
    with tempfile.TemporaryDirectory() as folder:
        measure_growth(program, Path(folder, "big.pole"), verdicts)
        measure_packets(program, Path(folder, "big.pole"), verdicts)
    measure_answers(program, verdicts)
    return verdicts.misses


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
