"""Play: presets, knobs, learning, the tempo and saved patches."""

import numpy as np

from browser import CONTROL, PHONE, SHIFT, until
from page_case import TONE, PageCase, amplitude_at, fader, labelled

LEVEL = "/tone/level/value"


class Presets(PageCase):
    def instruments_are(self, *paths):
        until(lambda: self.page.each("#instrument option", "it.value"), lambda it: it == [*paths])

    def choose(self, preset, path=None):
        self.page.click(f"[data-preset={preset}]")
        self.page.wait_for_text("#instrument", path or f"/{preset}")

    def test_a_phone_chooses_by_family_and_hears_the_preset(self):
        self.open(size=PHONE, is_touch=True)
        self.page.choose("#family", "bass")
        shown = self.page.each("[data-preset]", "it.offsetWidth ? it.textContent : ''")
        self.assertEqual(" ".join(filter(None, shown)), "acid bass ebass fmbass reese sub")
        self.choose("sub")
        names = self.page.each("#control-knobs .name", "it.textContent")
        self.assertEqual(names, ["drive", "punch", "release"])
        self.page.key("Down", "h")
        until(self.stage.listen, lambda it: amplitude_at(it, 440) > max(0.02, 1.3 * np.std(it)))

    def test_trying_presets_leaves_no_litter_and_destroys_no_work(self):
        self.open("/new /lead instrument")
        self.choose("pad")
        self.page.click("#midi-here")
        self.server_has("/midi/route /pad 0 0 127")
        self.choose("bell")
        self.instruments_are("/main", "/lead", "/bell")
        self.server_has("/midi/route /bell 0 0 127")

        self.stage.play("/bell/clang 0.125")
        self.page.wait_for_text(fader("/bell/clang/value"), "0.125")
        self.choose("lead", "/lead2")  # the /lead that is there is not the preset
        self.page.click("#keep")
        self.choose("kick")
        self.instruments_are("/main", "/lead", "/bell", "/lead2", "/kick")
        self.choose("bell")
        self.assertEqual(self.stage.synth.get("/bell/clang"), 0.125)

    def test_a_key_plays_even_an_empty_server(self):
        self.open()
        self.page.key("Down", "h")
        until(self.stage.listen, lambda sound: amplitude_at(sound, 440) > 0.01)
        self.page.key("Up", "h")
        self.hear_silence()
        self.instruments_are("/main", "/keys")


class Knobs(PageCase):
    def test_mouse_keyboard_and_typing_set_what_is_heard_and_undo_takes_it_back(self):
        self.open(TONE + "/note /tone 69 1")
        self.page.drag(fader(LEVEL, ".dial"), (0, -20), (0, -30))  # a quarter of its travel
        self.hear({440: 0.3})
        self.assertEqual(self.page.text(fader(LEVEL)), "0.3")
        self.assertEqual(self.page.count(fader(LEVEL, "[type=range]:focus")), 1)
        self.page.type(fader(LEVEL), "0,05")
        self.hear({440: 0.05})
        self.page.wait_for_text(fader(LEVEL), "0.05")
        self.page.press("z", modifiers=CONTROL)
        self.hear({440: 0.3})
        self.page.press("z", modifiers=CONTROL | SHIFT)
        self.hear({440: 0.05})
        self.page.press("End", "PageDown", "ArrowUp")
        self.hear({440: 0.364})

    def test_they_follow_other_clients_and_ramps(self):
        self.open("/new /b instrument preset bass")
        self.assertEqual(self.page.text(fader("/b/cutoff/value")), "260")
        self.stage.play("/b/cutoff 4000 0.3 exp")
        self.page.wait_for_text(fader("/b/cutoff/value"), "4000")
        slider = fader("/b/cutoff/value", "[type=range]")
        self.assertEqual(self.page.each(slider, "it.ariaValueText"), ["4000 Hz"])
        self.assertAlmostEqual(float(self.page.text(slider)), np.log(100) / np.log(200), places=4)

    def test_typed_numbers_are_read_as_meant_or_refused_in_place(self):
        self.open("/new /b instrument preset bass")
        for name, text, value in ("cutoff", "1.5 kHz", 1500), ("decay", "250ms", 0.25):
            self.page.type(fader(f"/b/{name}/value"), text)
            until(lambda: self.stage.synth.get(f"/b/{name}"), lambda it: it == value)
        for text, reason in ("1,000", "“1,000” is not a number"), ("1e12", "must be from"):
            self.page.type(fader("/b/cutoff/value"), text)
            self.shows(fader("/b/cutoff/value", ".refusal"), reason)
        self.assertEqual(self.page.text(fader("/b/cutoff/value")), "1500")
        self.assertEqual(self.stage.synth.get("/b/cutoff"), 1500)

    def test_a_midi_knob_is_learned_and_forgotten(self):
        self.open(TONE + "/note /tone 69 1")
        learn = fader(LEVEL, ".learn")
        self.page.click(learn)

        def turn_knob():
            self.stage.play("/midi 176 74 20\n/midi 176 74 90\n/midi 176 74 127")
            return self.page.each(learn, "it.textContent")

        until(turn_knob, lambda text: text == ["CC 74"])
        turn_knob()
        self.hear({440: 0.4})
        self.page.wait_for_text(fader(LEVEL), "0.4")
        self.page.click(learn)
        until(self.stage.synth.dump, lambda patch: "/map" not in patch)


class Header(PageCase):
    def test_the_tempo_is_set_refused_and_followed(self):
        self.open("""
            /new /main/beat lfo beats 0.0078125 amp 0.2
            /connect /main/beat /main/out/left""")
        self.page.type("#tempo input", "150")
        self.hear({150 / 60 * 128: 0.2})
        self.page.type("#tempo input", "5000")
        self.shows("#message-text", "1000")
        self.stage.play("/tempo 93")
        self.page.wait_for_text("#tempo input", "93")

    def test_panic_ends_everyones_notes(self):
        self.open(TONE + "/note /tone 81 1")
        self.page.click("#hold")
        self.page.press("a")
        self.hear_keys(60, 81)
        self.page.click("#panic")
        self.hear_silence()
        self.assertEqual(self.page.count("#dock [aria-pressed=true]"), 0)

    def test_a_patch_is_saved_and_loaded_and_its_name_stays_text(self):
        name = "<img src=x onerror=alert(1)> é&amp;"
        self.open(TONE)
        self.page.click("#open-patches")
        self.page.type("#patch-name", "<b>up</b>")
        self.shows("#patches-refusal", "<b>up</b>")
        self.page.type("#patch-name", name)
        self.page.wait_for_text("#saved span", name)
        self.assertEqual(self.page.count("#patches img, #patches b"), 0)
        self.assertIn("/tone/osc", (self.stage.folder / "patches" / f"{name}.pole").read_text())

        self.stage.play("/clear")
        self.page.wait_for_text("#instrument", "/main")
        self.page.click(labelled(f"Load {name}"))
        until(lambda: self.page.count("dialog[open]") == 0)
        self.page.key("Down", "h")
        self.hear_keys(69)
