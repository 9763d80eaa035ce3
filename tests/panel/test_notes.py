"""The keys, and that no note is left hanging whatever is lost."""

import signal

from browser import PHONE, until
from page_case import TONE, PageCase, amplitude_at, fader


def key(number):
    return f'[data-key="{number}"]'


class Keys(PageCase):
    def test_fingers_play_a_chord_slide_and_turn_a_knob_at_once(self):
        self.open(TONE, size=PHONE, is_touch=True)
        c, e, g, a = (self.page.middle(key(number)) for number in (60, 64, 67, 69))
        x, y = self.page.middle(fader("/tone/level/value", ".dial"))
        self.page.touch("Start", {1: c, 2: e, 3: g})
        self.hear_keys(60, 64, 67)
        self.page.touch("Move", {1: c, 2: e, 3: a})
        self.page.touch("End", {2: e})
        self.hear_keys(60, 69)

        self.page.touch("Start", {1: c, 3: a, 4: (x, y)})
        self.page.touch("Move", {1: c, 3: a, 4: (x, y + 50)})
        self.page.touch("End", {1: c})
        self.hear({440: 0.1})
        self.page.touch("Cancel", {})
        self.hear_silence()

    def test_a_second_finger_presses_buttons(self):
        self.open(TONE, size=PHONE, is_touch=True)
        c = self.page.middle(key(60))
        self.page.touch("Start", {1: c})
        for button in "#hold", "#octave-up":
            point = self.page.middle(button)
            self.page.touch("Start", {1: c, 2: point})
            self.page.touch("End", {2: point})
        self.page.touch("End", {})
        self.page.touch("Start", {1: c})
        self.page.touch("End", {})
        self.hear_keys(60, 72)

    def test_a_key_sounds_until_its_last_holder_lets_go(self):
        self.open(TONE)
        point = self.page.middle(key(60))
        self.page.mouse("Pressed", point)
        self.page.key("Down", "a")
        self.page.mouse("Released", point)
        self.page.key("Down", "k")
        self.page.press("x")
        self.page.key("Up", "k")
        self.page.key("Down", "h")
        until(self.stage.listen, lambda sound: amplitude_at(sound, 880) > 0.19)
        self.assertGreaterEqual(self.stage.synth.stats()["voices"], 3)  # middle C twice
        self.page.key("Up", "a")
        self.hear_keys(81)

    def test_a_note_ends_on_the_instrument_that_it_began_on(self):
        self.open(TONE + "/new /other instrument")
        self.page.key("Down", "a")
        self.hear_keys(60)
        self.page.choose("#instrument", "/other")
        self.page.key("Up", "a")
        self.hear_silence()

    def test_hold_keeps_notes_and_typing_plays_none(self):
        self.open(TONE)
        self.page.click("#hold")
        self.page.press("a", "d", "g", "d")
        self.page.click("#tempo input")
        self.page.press("h", "Escape")
        self.page.press("k")
        self.hear_keys(60, 67, 72)
        self.page.click("#hold")
        self.hear_silence()


class Losses(PageCase):
    def hold_a_note(self):
        self.open(TONE + "/note /tone 81 1")
        self.page.key("Down", "a")
        self.hear_keys(60, 81)

    def play_again(self):
        self.page.wait_for_text("#connection", "")
        self.page.key("Down", "h")

    def test_turning_to_another_tab_releases_only_its_notes(self):
        self.hold_a_note()
        driver = self.page.driver
        first = driver.current_window_handle
        driver.switch_to.new_window("tab")
        try:
            self.hear_keys(81)
        finally:
            driver.close()
            driver.switch_to.window(first)

    def test_closing_the_tab_releases_them(self):
        driver = self.page.driver
        first = driver.current_window_handle
        driver.switch_to.new_window("tab")
        try:
            self.hold_a_note()
        finally:
            driver.close()
            driver.switch_to.window(first)
        self.hear_keys(81)

    def test_it_finds_a_new_panel(self):
        self.hold_a_note()
        self.stage.panel.kill()
        self.hear_keys(81)
        self.shows("#connection", "Trying again")
        self.assertEqual(self.page.count("#keys [aria-pressed=true]"), 0)
        self.stage.play("/tone/level 0.1")
        self.stage.start_panel()
        self.page.wait_for_text(fader("/tone/level/value"), "0.1")
        self.play_again()
        self.hear({440: 0.1, 880: 0.1})

    def test_it_notices_a_link_that_has_gone_quiet(self):
        self.hold_a_note()
        self.stage.panel.send_signal(signal.SIGSTOP)
        self.shows("#connection", "Trying again")
        self.stage.panel.send_signal(signal.SIGCONT)
        self.play_again()
        self.hear_keys(69, 81)

    def test_it_finds_a_new_server_and_shows_its_patch(self):
        self.open("/new /old instrument preset bass")
        self.stage.server.terminate()
        self.stage.server.wait()
        self.shows("#connection", "Waiting for the server")
        self.stage.start_server()
        self.stage.play(TONE)
        self.page.wait_for_text("#control-knobs .name", "level")
        self.play_again()
        self.hear_keys(69)
