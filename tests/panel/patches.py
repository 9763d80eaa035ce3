"""Large patches, for the tests and the benchmark."""

import random


def tangle(nodes: int) -> str:
    """An instrument of strips, each an oscillator, a filter and an amplifier with an envelope and
    an LFO. Each LFO also moves a filter and an oscillator in other strips, chosen by chance."""
    chance = random.Random(1)
    strips = range(nodes // 5)
    lines = ["/new /big instrument voices 2"]
    for n in strips:
        lines += [
            f"/new /big/osc{n} saw freq {110 + n}",
            f"/new /big/vcf{n} ladder cutoff {400 + 20 * n} q 2",
            f"/new /big/amp{n} vca gain 0",
            f"/new /big/env{n} adsr release 0.2",
            f"/new /big/lfo{n} lfo freq {1 + n / 10}",
            f"/connect /big/note/pitch /big/osc{n}/pitch",
            f"/connect /big/note/gate /big/env{n}/gate",
            f"/connect /big/osc{n} /big/vcf{n}",
            f"/connect /big/vcf{n} /big/amp{n}",
            f"/connect /big/env{n} /big/amp{n}/gain",
            f"/connect /big/amp{n} /big/out 0.02",
        ]
    for n in strips:
        lines += [
            f"/connect /big/lfo{n} /big/vcf{chance.choice(strips)}/pitch 12",
            f"/connect /big/lfo{n} /big/osc{chance.choice(strips)}/pitch 0.1",
        ]
    return "\n".join(lines)
