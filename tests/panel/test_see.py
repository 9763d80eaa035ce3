"""See: what it draws and reads out, against mathematics and the recording."""

import re

import numpy as np

from browser import until
from page_case import TONE, PageCase, fader, head, labelled
from polebank import Refused
from stage import RATE

MOST_TAPS = 32
# As in the presets, the filter's own cutoff is 0 and a control supplies it.
FILTERED = """
    /new /main/cutoff control value 1000 min 20 max 20000 curve exp
    /new /main/osc sine freq 1000 amp 0.05
    /new /main/vcf svf cutoff 0 q 8
    /connect /main/cutoff /main/vcf/cutoff
    /connect /main/osc /main/vcf
    /connect /main/vcf /main/out/left
"""
# The size of a canvas, and its pixels that are strongly coloured: the grid and labels are grey.
INK = """
    const canvas = document.getElementById(arguments[0]);
    const {width, height} = canvas;
    const {data} = canvas.getContext('2d').getImageData(0, 0, width, height);
    const ink = [];
    for (let n = 0; n < width * height; n++) {
      const isInk = data[4 * n + 3] > 190 && Math.abs(data[4 * n] - data[4 * n + 2]) > 60;
      if (isInk) ink.push([n % width + 0.5, Math.floor(n / width) + 0.5]);
    }
    return [width, height, ink];"""


class See(PageCase):
    def reads(self, screen, *wanted, within=0.01):
        def numbers():
            text = re.sub(r"\(.*\)", "", self.page.text(f"#{screen}-reading"))
            found = re.findall(r"(-?[\d.]+) ?(k?)", text)
            return [float(number) * (1000 if kilo else 1) for number, kilo in found]

        until(numbers, lambda it: len(it) == len(wanted) and np.allclose(it, wanted, rtol=within))

    def ink(self, screen):
        width, height, ink = until(lambda: self.page.run(INK, screen), lambda it: it[2])
        return width, height, np.array(ink)

    def peaks_at(self, screen, hertz):
        def octaves_off():
            width, _, ink = self.ink(screen)
            x = ink[ink[:, 1].argmin(), 0]
            return abs(x / width * np.log2(RATE / 2 / 20) - np.log2(hertz / 20))

        until(octaves_off, lambda octaves: octaves < 0.1)

    def test_any_nodes_wave_and_spectrum_are_shown(self):
        self.open(TONE + """
            /new /tone/half vca gain 0.5
            /connect /tone/osc /tone/half
            /note /tone 81 1""", "patch")
        self.page.click(head("/tone/half"))
        self.page.click(labelled("See half"))
        self.reads("scope", -0.1, 0.1)
        self.reads("spectrum", 880, -20, within=0.003)
        self.shows("#spectrum-reading", "(A5)")
        self.peaks_at("spectrum", 880)

        def crests():
            _, height, ink = self.ink("scope")
            columns = np.unique(ink[ink[:, 1] < 0.35 * height, 0])
            return 1 + np.count_nonzero(np.diff(columns) > 8)

        until(crests, lambda count: count == 18)  # 17.6 cycles in 20 ms, from a rising zero

        self.page.choose("#signal-source", "1")
        self.reads("scope", -0.2, 0.2)
        self.page.wait_for_text("#meters .meter:first-child .reading", "-14 dB")
        self.page.wait_for_text("[data-stat=voices]", "1")

    def test_the_response_and_poles_follow_the_knob_and_match_what_is_heard(self):
        self.open(FILTERED, "see")
        self.hear({1000: 0.05 * 8})
        self.reads("response", 1000, 20 * np.log10(8))
        self.reads("plane", 1000, 8)

        self.page.type(fader("/main/cutoff/value"), "6000")
        self.page.type(fader("/main/vcf/q"), "2")

        # The poles of the analogue filter, through the bilinear transform.
        s = np.tan(np.pi * 6000 / RATE) * np.roots([1, 1 / 2, 1])
        poles = (1 + s) / (1 - s)

        def pixels_from_the_crosses():
            width, height, ink = self.ink("plane")
            side = min(height, width / 2)
            z = (ink[:, 0] - side / 2 + 1j * (height / 2 - ink[:, 1]))[ink[:, 0] < side]
            near = [z[abs(z - pole) < 8] - pole for pole in poles * (side / 2 - 12)]
            return max(abs(each.mean()) if len(each) > 20 else np.inf for each in near)

        until(pixels_from_the_crosses, lambda pixels: pixels < 1.5)
        self.page.type(fader("/main/vcf/q"), "20")
        self.peaks_at("response", 6000)

    def test_taps_are_given_back_when_nobody_looks_and_a_refusal_is_shown(self):
        def take_all_taps():
            try:
                self.stage.play("\n".join(f"/tap.filter /main/f{n}" for n in range(MOST_TAPS)))
            except Refused:
                return False
            return True

        self.open(FILTERED + "\n".join(f"/new /main/f{n} svf" for n in range(MOST_TAPS)), "see")
        self.reads("scope", -0.4, 0.4)
        self.assertFalse(take_all_taps())
        self.page.click("#play-tab")
        until(take_all_taps)
        self.page.click("#see-tab")
        self.shows("#filter-refusal", str(MOST_TAPS))
