"""Headless Chromium, driven as a user would drive it. It can reach nothing but loopback."""

import os
import time
from collections.abc import Callable
from typing import Any, TypeVar

from selenium import webdriver
from selenium.common import exceptions
from selenium.webdriver.chrome.service import Service

DESKTOP = (1280, 800)
PHONE = (360, 740)
PATIENCE_SECONDS = 30
FLAGS = (
    "--headless=new",
    "--disable-gpu",
    "--mute-audio",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-sync",
    "--disable-extensions",
    "--disable-component-update",
    "--disable-background-networking",
    "--disable-features=MediaRouter,OptimizationHints,AutofillServerCommunication",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
KEY_CODES = {
    "Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27, " ": 32, "PageUp": 33, "PageDown": 34,
    "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40,
    "Delete": 46,
}
CONTROL, SHIFT = 2, 8

Point = tuple[float, float]
T = TypeVar("T")


def until(look: Callable[[], T], holds: Callable[[T], object] = bool) -> T:
    """Looks again and again, so that a busy machine makes a test slow but does not fail it."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            seen = look()
        except exceptions.JavascriptException:
            if time.monotonic() > deadline:
                raise
        else:
            if holds(seen):
                return seen
            if time.monotonic() > deadline:
                raise AssertionError(f"gave up waiting, and last saw {seen!r}")
        time.sleep(0.02)


class Browser:
    def __init__(self) -> None:
        options: Any = webdriver.ChromeOptions()  # Selenium has few annotations
        options.binary_location = "/usr/bin/chromium"
        # Chromium does not start as root with its sandbox, and containers run tests as root.
        for flag in (*FLAGS, *(["--no-sandbox"] if os.geteuid() == 0 else [])):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        service = Service("/usr/bin/chromedriver")
        self.driver: Any = webdriver.Chrome(service=service, options=options)

    def command(self, name: str, **parameters: object) -> Any:
        return self.driver.execute_cdp_cmd(name, parameters)

    def run(self, script: str, *arguments: object) -> Any:
        return self.driver.execute_script(script, *arguments)

    def resize(self, size: tuple[int, int], is_touch: bool = False) -> None:
        self.command(
            "Emulation.setDeviceMetricsOverride",
            width=size[0], height=size[1], deviceScaleFactor=1, mobile=is_touch,
        )
        self.command("Emulation.setTouchEmulationEnabled", enabled=is_touch, maxTouchPoints=5)

    def open(self, address: str) -> None:
        self.driver.get(address)
        until(lambda: self.count("#instrument option"))

    def complaints(self) -> list[str]:
        """Exceptions and breaches of the content policy, since this was last asked."""
        entries = self.driver.get_log("browser")
        return [entry["message"] for entry in entries if entry["source"] != "network"]

    def each(self, selector: str, expression: str) -> list[Any]:
        script = f"return [...document.querySelectorAll(arguments[0])].map((it) => {expression})"
        return list(self.run(script, selector))

    def count(self, selector: str) -> int:
        return len(self.each(selector, "0"))

    def text(self, selector: str) -> str:
        return "".join(self.each(selector, "it.value ?? it.textContent"))

    def wait_for_text(self, selector: str, wanted: str) -> None:
        until(lambda: self.text(selector), lambda seen: seen == wanted)

    def middle(self, selector: str) -> Point:
        """Waits until the element is where a click would hit it."""
        script = """
            const it = document.querySelector(arguments[0]);
            if (!it.closest('#graph')) it.scrollIntoView({block: 'nearest'});
            const box = it.getBoundingClientRect();
            const [x, y] = [box.x + box.width / 2, box.y + box.height * arguments[1]];
            const hit = document.elementFromPoint(x, y);
            return it.contains(hit) ? [x, y] : `${arguments[0]} under ${hit?.outerHTML}`;"""
        depth = 0.8 if "data-key" in selector else 0.5  # below the black keys

        def aim() -> Any:
            return self.run(script, selector, depth)

        found = until(aim, lambda it: isinstance(it, list))
        return found[0], found[1]

    def mouse(self, kind: str, point: Point, clicks: int = 1) -> None:
        """`kind` is Pressed, Moved or Released."""
        self.command(
            "Input.dispatchMouseEvent", type=f"mouse{kind}", x=point[0], y=point[1],
            button="left", buttons=int(kind != "Released"), clickCount=clicks,
        )

    def click(self, selector: str, clicks: int = 1) -> None:
        point = self.middle(selector)
        self.mouse("Pressed", point, clicks)
        self.mouse("Released", point, clicks)

    def drag(self, start: str, *stops: str | Point) -> None:
        """A stop is an element, or a step in pixels."""
        point = self.middle(start)
        self.mouse("Pressed", point)
        for stop in stops:
            if isinstance(stop, str):
                point = self.middle(stop)
            else:
                point = (point[0] + stop[0], point[1] + stop[1])
            self.mouse("Moved", point)
        self.mouse("Released", point)

    def touch(self, kind: str, fingers: dict[int, Point]) -> None:
        """`kind` is Start or Move with all fingers that are down, End with those that lift, or
        Cancel. Given none, all lift."""
        points = [{"id": finger, "x": x, "y": y} for finger, (x, y) in fingers.items()]
        self.command("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=points)

    def key(self, kind: str, key: str, modifiers: int = 0) -> None:
        """`kind` is Down or Up."""
        is_letter = key not in KEY_CODES
        text = "\r" if key == "Enter" else key if len(key) == 1 and not modifiers else ""
        self.command(
            "Input.dispatchKeyEvent", type=f"key{kind}", key=key, modifiers=modifiers,
            code=f"Key{key.upper()}" if is_letter else key.replace(" ", "Space"),
            windowsVirtualKeyCode=ord(key.upper()) if is_letter else KEY_CODES[key],
            text=text if kind == "Down" else "",
        )

    def press(self, *keys: str, modifiers: int = 0) -> None:
        for key in keys:
            self.key("Down", key, modifiers)
            self.key("Up", key, modifiers)

    def type(self, selector: str, text: str) -> None:
        """Replaces what is in a field, and presses Enter."""
        self.click(selector, clicks=3)
        self.command("Input.insertText", text=text)
        self.press("Enter")

    def choose(self, selector: str, value: str) -> None:
        """The list that a select opens is no part of the page, so this cannot click in it."""
        until(lambda: self.count(f'{selector} option[value="{value}"]'))
        script = """
            const select = document.querySelector(arguments[0]);
            select.value = arguments[1];
            select.dispatchEvent(new Event('change', {bubbles: true}));"""
        self.run(script, selector, value)
