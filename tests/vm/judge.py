"""judge.py FOLDER: reads the guest's reports, measures its recordings, and says what passed."""
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]

SILENCE = 1e-3
SHORTEST_SECONDS = 0.25
TICK_SECONDS = 0.004  # of the guest's kernel, by which its loopback card moves
# Bytes that a sample takes, and how many of them count.
FORMATS = {"S16_LE": (2, 2), "S24_3LE": (3, 3), "S24_LE": (4, 3), "S32_LE": (4, 4)}


def first_channel(raw: bytes, sample_format: str, channels: int) -> Samples:
    width, used = FORMATS[sample_format]
    frame = width * channels
    rows = np.frombuffer(raw, np.uint8, len(raw) // frame * frame).reshape(-1, frame)
    words = np.zeros((len(rows), 4), np.uint8)
    words[:, 4 - used :] = rows[:, :used]
    return words.view("<i4")[:, 0].astype(np.float64) / 2.0**31


def strongest_hertz(sound: Samples, rate: int) -> float:
    size = 1 << 22
    spectrum = np.abs(np.fft.rfft((sound - sound.mean()) * np.hanning(len(sound)), size))
    return float(spectrum.argmax()) * rate / size


def largest_stray(sound: Samples, hertz: float, rate: int) -> float:
    """How far any sample is from the sine that fits best, so one break anywhere shows."""
    phase = 2 * np.pi * hertz / rate * np.arange(len(sound))
    basis = np.column_stack([np.sin(phase), np.cos(phase)])
    weights = np.linalg.lstsq(basis, sound, rcond=None)[0]
    return float(np.abs(sound - basis @ weights).max())


def miss(sound: Samples, rate: int, kind: str, *wanted: str) -> str | None:
    """What is wrong with the sound, if anything."""
    peak = float(np.abs(sound).max(initial=0))
    if kind == "silence":
        return None if peak < SILENCE else f"a peak of {peak:.3f}"
    if peak < SILENCE or len(sound) < SHORTEST_SECONDS * rate:
        return f"{len(sound) / rate:.2f} s with a peak of {peak:.3f}"
    if kind == "sound":
        return None
    if kind == "onset":
        onset = float(np.argmax(np.abs(sound) > SILENCE)) / rate
        return None if abs(onset - float(wanted[0])) <= TICK_SECONDS else f"it at {onset:.4f} s"
    hertz = strongest_hertz(sound, rate)
    if abs(1200 * np.log2(max(hertz, 1) / float(wanted[0]))) > {"pitch": 10, "sine": 1}[kind]:
        return f"{hertz:.2f} Hz"
    if len(wanted) > 1 and abs(peak / float(wanted[1]) - 1) > 0.02:
        return f"a peak of {peak:.3f}"
    if kind == "sine" and (stray := largest_stray(sound, hertz, rate)) > peak / 30:
        return f"a sine with a peak of {peak:.3f} that strays by {stray:.3f}"
    return None


def judge_clip(folder: Path, clip: str, sample_format: str, *words: str) -> list[str]:
    rate, channels, *expectation = words
    sound = first_channel((folder / clip).read_bytes(), sample_format, int(channels))
    heard = miss(sound, int(rate), *expectation)
    return [f"expected {' '.join(expectation)} in {clip}, but heard {heard}"] if heard else []


def main(folder: Path) -> int:
    passed = failed = 0
    is_finished = False
    name = ""
    faults: list[str] = []
    notes: list[str] = []
    for line in sys.stdin:
        kind, *words = line.rstrip("\n").split("\t")
        if kind == "begin":
            name, faults, notes = words[0], [], []
        elif kind == "note":
            notes += words
        elif kind == "failed":
            faults += words
        elif kind == "clip":
            faults += judge_clip(folder, *words)
        elif kind == "end":
            if words != ["0"] and not faults:
                faults.append(f"it ended with status {words[0]}")
            passed, failed = passed + (not faults), failed + bool(faults)
            verdict = "FAILED" if faults else "ok"
            print(f"{verdict:7}{name}", *notes, *faults, sep="\n         ", flush=True)
        elif kind == "finished":
            is_finished = True
    if not is_finished:
        print("The guest stopped early. See guest.txt, console.txt and qemu.txt.")
        failed += 1
    print(f"Logs and recordings are in {folder}\n{passed} passed, {failed} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
