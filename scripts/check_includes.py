"""Fail on an include that runs against the order of the folders.

    check_includes.py FILE...    paths from the root of the checkout
"""
import pathlib
import re
import sys
from typing import Iterator, Optional

# For each folder, its parts from the bottom up. A part may include itself and those on earlier
# levels, but not its neighbours on one level. "*" stands for the files that are not named.
LEVELS = {
    "": ["engine", "protocol", "io", "analysis server clients", "tests"],
    "engine": [
        "limits.h name_table.h refusal sound_file.h spsc_queue.h voice_id.h",
        "simd",
        "format.h",
        "ramp transport",
        "beat_grid.h command.h dsp",
        "units",
        "ugens",
        "synths",
        "audio",
        "control",
        "*",
    ],
    "protocol": ["osc", "pole", "native", "mapping", "midi", "scsynth watch", "*", "playback"],
    "analysis": ["curve", "eq", "formats", "chart", "locus", "plot", "*"],
    "server": ["system", "audio", "midi", "net", "live", "service", "cli", "*"],
    "clients": ["touchosc panel", "polectl liblo"],
}

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([\w./-]+)[">]')


def place_of(folder: str, part: str) -> Optional[tuple[int, str]]:
    """The level of a file or subfolder, and the name that it has there."""
    is_file = "." in part
    for name in (part, part.split(".")[0], "*") if is_file else (part,):
        for level, names in enumerate(LEVELS[folder]):
            if name in names.split():
                return level, name
    return None


def fault_in(source: str, target: str) -> Optional[str]:
    folder = ""
    for own, other in zip(source.split("/"), target.split("/")):
        if folder not in LEVELS:
            break
        here, there = place_of(folder, own), place_of(folder, other)
        if here is None or there is None:
            return f"give {other if here else own} its place in scripts/check_includes.py"
        if here != there and there[0] >= here[0]:
            return f"{folder or '.'}/{own} may not include {target}"
        if own != other:
            break
        folder = f"{folder}/{own}".lstrip("/")
    return None


def faults_of(source: str) -> Iterator[str]:
    for number, line in enumerate(pathlib.Path(source).read_text().splitlines(), 1):
        include = INCLUDE.match(line)
        if include is None:
            continue
        target = include[1]
        if ".." in target.split("/"):
            yield f"{source}:{number}: name {target} from the root of the checkout"
        elif place_of("", target.split("/")[0]) and "/" in target:
            if fault := fault_in(source, target):
                yield f"{source}:{number}: {fault}"


def main() -> None:
    faults = [fault for source in sys.argv[1:] for fault in faults_of(source)]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
