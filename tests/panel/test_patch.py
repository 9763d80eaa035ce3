"""Patch: the graph, editing while it sounds, and undo."""

import itertools
import os
import re
import subprocess
import wave

import numpy as np

from browser import CONTROL, PHONE, until
from page_case import TONE, PageCase, fader, head, labelled
from patches import tangle
from stage import RATE

# A sine of amplitude 0.2 that passes an amplifier, which is not connected to the output yet.
LOOSE = """
    /new /main/osc sine amp 0.2
    /new /main/amp vca
    /connect /main/osc /main/amp
"""


def output(path):
    return f'[data-output="{path}"]'


def port(path):
    return f'[data-input="{path}"]'


class PatchCase(PageCase):
    def pick(self, text):
        self.page.type("#picker-search", text)

    def select(self, path):
        self.page.click(head(path))
        self.page.wait_for_text("#inspector input.title", path.split("/")[2])

    def boxes(self):
        """Their places and sizes in the graph, whatever part of it is in view."""
        edges = "[it.offsetLeft, it.offsetTop, it.offsetWidth, it.offsetHeight]"
        return dict(self.page.each(".node", f"[it.dataset.node, {edges}]"))


class Editing(PatchCase):
    def test_a_sound_is_built_with_the_mouse_and_undone_step_by_step(self):
        self.open(view="patch")
        empty = self.patch_lines()
        self.page.click("#add-node")
        self.pick("sine")
        self.page.type(fader("/main/sine/amp"), "0.4")
        self.page.type(fader("/main/sine/freq"), "1k")
        self.server_has("/new /main/sine sine freq 1000 amp 0.4")
        self.page.drag(output("/main/sine/out"), head("/main/out"), port("/main/out/left"))
        self.hear({1000: 0.4})
        self.page.type(".depth.selected .number", "0.25")
        self.hear({1000: 0.1})
        whole = self.patch_lines()

        self.page.click("#undo")
        self.hear({1000: 0.4})
        for _ in range(4):
            self.page.click("#undo")
        self.server_is(empty)
        self.hear_silence()
        for _ in range(5):
            self.page.click("#redo")
        self.server_is(whole)
        self.hear({1000: 0.1})

    def test_a_slider_follows_the_mouse_but_not_a_finger_that_only_lands_on_it(self):
        self.open(LOOSE + "/connect /main/amp /main/out/left", "patch", PHONE, is_touch=True)
        self.select("/main/amp")
        rail = fader("/main/amp/gain", ".rail")
        self.page.touch("Start", {1: self.page.middle(rail)})
        self.page.touch("End", {})
        self.assertEqual(self.page.text(fader("/main/amp/gain")), "1")
        [travel] = self.page.each(rail, "it.getBoundingClientRect().width - 14")
        self.page.drag(rail, (-travel / 4, 0))
        self.hear({440: 0.2 * 0.25})

    def test_a_cable_is_moved_with_its_depth_and_pulled_out(self):
        self.open(LOOSE + "/connect /main/amp /main/out/left 0.5", "patch")
        self.select("/main/amp")
        self.page.click("#inspector .link")
        self.page.drag(port("/main/out/left"), (0, 8), port("/main/out/in"))
        self.hear({440: 0.1 * np.sqrt(0.5)})
        self.page.press("Delete")
        self.hear_silence()
        self.page.press("z", modifiers=CONTROL)
        self.server_has("/connect /main/amp/out /main/out/in 0.5")

    def test_removing_and_restoring_a_node_does_not_click(self):
        self.open(LOOSE + "/connect /main/amp /main/out/left", "patch")
        self.hear({440: 0.2})
        start = self.stage.frames_recorded()
        self.select("/main/amp")
        self.page.click(labelled("Remove amp"))
        self.hear_silence()
        self.page.click("#undo")
        self.hear({440: 0.2})
        sound = self.stage.recorded(start, self.stage.frames_recorded() - start)
        steepest_of_the_sine = 0.2 * 2 * np.pi * 440 / RATE
        self.assertLess(np.abs(np.diff(sound)).max(), 1.1 * steepest_of_the_sine)

    def test_a_removed_instrument_comes_back_whole(self):
        self.open(view="patch", patch="""
            /new /solo instrument preset pluck voices 5
            /solo/cutoff 1234.567
            /new /main/echo delay max 4 time 3
            /connect /solo/out/left /main/echo 0.3""")
        whole = self.patch_lines()
        self.assertEqual(self.page.text(".foreign b"), "main/echo")
        self.page.click(".summary button")
        self.page.wait_for_text("#instrument", "/main")
        self.page.click("#undo")
        self.server_is(whole)

    def test_settings_and_names_change_and_refusals_show_in_place(self):
        self.open(LOOSE + """
            /new /main/echo delay max 1 time 0.01
            /connect /main/amp /main/echo 0.5
            /connect /main/echo /main/out/left""", "patch")
        before = self.patch_lines()
        self.select("/main/echo")
        self.page.type("[data-setting=max] input", "9000")
        self.shows("[data-setting=max] .refusal", "max must be from 0.001 to 600")
        self.page.type("#inspector input.title", "a <b")
        self.shows("#inspector > .refusal", "'a <b' may hold only")
        self.assertEqual(self.patch_lines(), before)

        self.page.type("[data-setting=max] input", "3")
        self.server_has("/new /main/echo delay max 3")
        until(lambda: self.page.text("#inspector .refusal") == "")
        self.page.type("#inspector input.title", "slap")
        self.server_has("/connect /main/amp/out /main/slap/in 0.5", "/main/slap/time 0.01")
        self.hear({440: 0.1})
        self.page.click("#undo")
        self.page.click("#undo")
        self.server_is(before)

    def test_a_sampler_is_given_a_file_and_keeps_it_when_a_setting_changes(self):
        file = self.stage.folder / "one tone.wav"
        with wave.open(str(file), "wb") as sink:
            sink.setparams((1, 2, RATE, 0, "NONE", ""))
            sink.writeframes((8192 * np.sin(np.arange(4800) * 2 * np.pi / 48)).astype("<i2"))
        self.open(view="patch")
        self.page.click("#add-node")
        self.pick("sampler")
        self.shows("#message-text", "no file")
        self.page.type("[data-setting=file] input", "missing.wav")
        self.shows("[data-setting=file] .refusal", "missing.wav")
        self.page.type("[data-setting=file] input", str(file))
        until(lambda: self.page.text("#inspector .refusal") == "")
        self.stage.play("/connect /main/sampler /main/out/left")
        until(lambda: self.page.count("#inspector .link"))
        self.page.choose("[data-setting=loop] select", "on")
        self.hear({1000: 0.25})

    def test_a_refusal_in_the_graph_or_of_an_undo_gives_the_reason(self):
        self.open(LOOSE, "patch")
        self.select("/main/out")
        self.page.press("Delete")
        self.shows("#graph-refusal", "/main/out is built in and cannot be freed")

        self.select("/main/amp")
        self.page.press("Delete")
        until(lambda: "/main/amp" not in self.boxes())
        self.stage.play("/new /main/amp noise")
        theirs = self.patch_lines()
        self.page.click("#undo")
        self.shows("#message-text", "/main/amp exists already")
        self.assertEqual(self.patch_lines(), theirs)

    def test_the_keyboard_alone_can_patch(self):
        self.open(LOOSE, "patch")
        self.page.run("document.getElementById('find-node').focus()")
        self.page.press("Enter", "o", "s", "c", "Enter", "ArrowRight", "Enter")

        def tab():
            self.page.press("Tab")
            return self.page.run("return document.activeElement.ariaLabel")

        until(tab, lambda label: label == "Connect from out")
        self.page.press("Enter", *"left", "Enter")
        self.hear({440: 0.2})
        until(lambda: self.page.count(".depth.selected [type=range]:focus"))
        self.page.press("PageDown")
        self.hear({440: 0.2 * 0.6})

    def test_a_finger_drags_a_cable_and_two_zoom(self):
        self.open(LOOSE, "patch", PHONE, is_touch=True)
        self.page.touch("Start", {1: self.page.middle(output("/main/amp/out"))})
        self.page.touch("Move", {1: self.page.middle(head("/main/out"))})
        self.page.touch("End", {})
        self.hear({440: 0.2 * np.sqrt(0.5)})

        def width():
            return self.page.each(".node", "it.getBoundingClientRect().width")[0]

        until(lambda: self.page.count(".depth.selected"))
        before, y = width(), self.page.middle("#graph")[1]
        self.page.touch("Start", {1: (150, y), 2: (210, y)})
        self.page.touch("Move", {1: (120, y), 2: (240, y)})
        self.page.touch("End", {})
        until(width, lambda after: abs(after / before - 2) < 0.01)


class Drawing(PatchCase):
    def assert_apart(self, boxes):
        for (one, (x, y, w, h)), (two, (u, v, s, t)) in itertools.combinations(boxes.items(), 2):
            self.assertTrue(x + w <= u or u + s <= x or y + h <= v or v + t <= y, (one, two))

    def test_every_unit_is_offered_and_described_as_the_server_describes_it(self):
        command = [os.environ["POLEBANK"], "units", "--markdown"]
        reference = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        units = dict(re.findall(r"^## (\w+)\n(.*?)(?=^## |\Z)", reference, re.M | re.S))
        types = sorted(set(units) - {"note", "out"})
        with self.assertWarnsRegex(UserWarning, "is silent"):
            self.open("\n".join(f"/new /main/{each} {each}" for each in types), "patch")
        self.page.click("#add-node")
        self.assertEqual(sorted(self.page.each("#picker-list b", "it.textContent")), types)
        self.page.press("Escape")

        # A screen reader's click, which is quicker than the mouse's.
        inspect = "(it.click(), document.getElementById('inspector').textContent)"
        for path, sheet in self.page.each(".node", f"[it.dataset.node, {inspect}]"):
            rows = re.findall(r"^\| \w+ \| `(\w+)` \|.*\| (.+) \|$", units[path[6:]], re.M)
            self.assertTrue(rows, path)
            for name, meaning in rows:
                self.assertIn(name, sheet)
                self.assertIn(meaning.replace("`", ""), sheet)

    def test_200_nodes_are_laid_out_apart_with_the_sound_running_right(self):
        self.open(tangle(200), "patch")
        boxes = self.boxes()
        cables = [key.split() for key in self.page.each(".cable", "it.dataset.cable")]
        self.assertEqual(len(boxes), 202)
        self.assertEqual(len(cables), self.stage.synth.stats()["connections"])
        self.assert_apart(boxes)
        for ends in cables:
            source, destination = (boxes[end.rsplit("/", 1)[0]] for end in ends)
            self.assertLess(source[0] + source[2], destination[0], ends)

    def test_it_follows_others_edits_and_keeps_a_node_where_it_was_put(self):
        self.open(TONE, "patch")
        self.page.drag(head("/tone/osc"), (0, 60), (0, 60))
        placed = self.boxes()["/tone/osc"][:2]
        self.stage.play("""
            /new /tone/echo delay
            /connect /tone/osc /tone/echo
            /connect /tone/echo /tone/osc/phase 0.1
            /tone/level 0.375""")
        self.page.wait_for_text('[data-node="/tone/level"] .value', "0.375")
        self.assertEqual(self.page.count(".cable"), 6)
        self.page.driver.refresh()
        self.assertEqual(until(self.boxes)["/tone/osc"][:2], placed)
        self.page.click("#tidy")
        self.assertNotEqual(self.boxes()["/tone/osc"][:2], placed)
        self.assert_apart(self.boxes())
