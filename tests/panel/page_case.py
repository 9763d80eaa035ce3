"""What the page's tests share: one browser, a fresh server for each, and ways to measure sound."""

import atexit
import functools
import re
import unittest

import numpy as np

from browser import DESKTOP, Browser, until
from stage import RATE, Stage

# A sine of amplitude 0.2 on each side, for as long as its key is down, at any velocity.
TONE = """
    /new /tone instrument
    /new /tone/level control value 0.2 min 0 max 0.4
    /new /tone/osc sine amp 0
    /connect /tone/level /tone/osc/amp
    /connect /tone/note/pitch /tone/osc/pitch
    /connect /tone/osc /tone/out/left
    /connect /tone/osc /tone/out/right
"""


@functools.cache
def shared_browser():
    browser = Browser()
    atexit.register(browser.driver.quit)
    return browser


def hertz_of(key):
    return 440 * 2 ** ((key - 69) / 12)


def amplitude_at(sound, hertz):
    window = np.blackman(len(sound))
    turning = np.exp(-2j * np.pi * hertz * np.arange(len(sound)) / RATE)
    return 2 * abs(np.sum(sound * window * turning)) / window.sum()


def fader(path, part=".number"):
    return f'section:not([hidden]) [data-parameter="{path}"] {part}'


def head(path):
    return f'[data-node="{path}"] .head b'


def labelled(label):
    return f'[aria-label="{label}"]'


class PageCase(unittest.TestCase):
    def setUp(self):
        self.page = shared_browser()
        self.stage = self.enterContext(Stage())

    def tearDown(self):
        self.page.run("try { localStorage.clear(); } catch {}")
        self.page.driver.get("about:blank")
        self.assertEqual(self.page.complaints(), [])

    def open(self, patch="", view="play", size=DESKTOP, is_touch=False):
        self.stage.play(patch)
        self.page.resize(size, is_touch)
        self.page.open(f"{self.stage.address}#{view}")

    def hear(self, amplitudes):
        """Waits until the recording holds sines of these amplitudes, by frequency, and no more."""
        def holds(heard):
            *levels, rms = heard
            wanted = list(amplitudes.values())
            wanted_rms = np.sqrt(sum(each**2 for each in wanted) / 2)
            is_each_right = np.allclose(levels, wanted, rtol=0.01, atol=0)
            return is_each_right and np.isclose(rms, wanted_rms, rtol=0.03, atol=1e-6)

        def measure():
            sound = self.stage.listen()
            levels = [amplitude_at(sound, hertz) for hertz in amplitudes]
            return [*levels, np.sqrt(np.mean(sound**2))]

        until(measure, holds)

    def hear_keys(self, *keys):
        self.hear({hertz_of(key): 0.2 for key in keys})

    def hear_silence(self):
        self.hear({})

    def server_has(self, *lines):
        until(self.patch_lines, lambda patch: set(lines) <= patch)

    def server_is(self, patch):
        until(self.patch_lines, lambda now: now == patch)

    def patch_lines(self):
        """The page is told of values as floats, so longer numbers are cut to that."""
        dump = self.stage.synth.dump()
        return set(re.sub(r"\d+\.\d{7,}", lambda it: str(np.float32(it[0])), dump).splitlines())

    def shows(self, selector, part):
        return until(lambda: self.page.text(selector), lambda text: part in text)
