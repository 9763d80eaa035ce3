"""That every view fits a small phone, can be read, and makes sense to a screen reader."""

from browser import DESKTOP, PHONE, until
from page_case import PageCase, head

LONG = "W" * 64
PATCH = f"""
    /new /{LONG} instrument preset acid
    /new /{LONG}/{LONG} control value 123456789
    /new /{LONG}/{LONG[1:]} eq
    /connect /{LONG}/{LONG} /{LONG}/vcf/pitch 0.00001234
    /connect /{LONG}/vcf /{LONG}/{LONG[1:]}
    /map /{LONG} /{LONG}/cutoff
    /save {LONG}
"""
SIDEWAYS = """
    const sticksOut = (it) => !it.closest('#graph')
      && it.getBoundingClientRect().right > arguments[0];
    const scrolls = (it) => it.scrollWidth > it.clientWidth
      && (it === document.documentElement || getComputedStyle(it).overflowX === 'auto');
    return [...document.querySelectorAll('*')]
      .filter((it) => it.checkVisibility() && (sticksOut(it) || scrolls(it)))
      .map((it) => it.cloneNode().outerHTML);"""
# Texts with less than the contrast of 4.5 to 1 that WCAG asks for.
FAINT = """
    const channels = (colour) => colour.match(/[\\d.]+/g).map(Number);
    const luminance = (colour) => [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
      const value = channels(colour)[index] / 255;
      return sum + weight * (value < 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
    }, 0.05);
    const ground = (it) => {
      const colour = getComputedStyle(it).backgroundColor;
      return channels(colour)[3] === 0 ? ground(it.parentElement) : colour;
    };
    return [...document.querySelectorAll('body *')].filter((it) => {
      const hasText = [...it.childNodes].some((child) => child.data?.trim());
      if (!hasText || !it.checkVisibility()) return false;
      const ratio = luminance(getComputedStyle(it).color) / luminance(ground(it));
      return Math.max(ratio, 1 / ratio) < 4.5;
    }).map((it) => it.outerHTML);"""
NAMED_ROLES = {"button", "slider", "textbox", "combobox", "spinbutton", "tab", "meter", "dialog"}


class Look(PageCase):
    def tour(self):
        """Stops at each view and dialog."""
        yield "play"
        self.page.click("#see-tab")
        until(lambda: self.page.count(".meter") > 2)
        yield "see"
        self.page.click("#patch-tab")
        yield "patch"
        self.page.click(head(f"/{LONG}/vcf"))
        yield "inspector"
        for opener, content in (
            ('[aria-label="Connect to q"]', "#picker-list b"),
            ("#open-patches", "#saved li"),
            ("#new-instrument", "#instrument-preset option"),
        ):
            self.page.click(opener)
            until(lambda: self.page.count(content))
            yield opener
            self.page.press("Escape")

    def test_nothing_scrolls_sideways_at_360_pixels_even_with_the_longest_names(self):
        self.open(PATCH, size=PHONE, is_touch=True)
        for place in self.tour():
            self.assertEqual(self.page.run(SIDEWAYS, PHONE[0] + 0.5), [], place)

    def test_all_text_is_legible_and_every_control_has_a_name(self):
        self.open(PATCH, size=DESKTOP)
        for place in self.tour():
            self.assertEqual(self.page.run(FAINT), [], place)
            tree = self.page.command("Accessibility.getFullAXTree")["nodes"]
            controls = [it for it in tree if it.get("role", {}).get("value") in NAMED_ROLES]
            self.assertGreater(len(controls), 2, place)
            for control in controls:
                self.assertRegex(control["name"]["value"], r"\w", (place, control["role"]))

        loaded = self.page.run("return performance.getEntriesByType('resource').map(it => it.name)")
        self.assertEqual([it for it in loaded if not it.startswith(self.stage.address)], [])

    def test_a_source_that_looks_like_markup_stays_text(self):
        source = "/<img/src=x/onerror=alert(1)>"
        self.open(f"/new /b instrument preset bass\n/map {source} /b/cutoff")
        self.assertEqual(self.page.each(".learn[data-state=mapped]", "it.textContent"), [source])
        self.assertEqual(self.page.count("main img"), 0)
