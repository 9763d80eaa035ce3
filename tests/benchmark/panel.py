#!/usr/bin/python3
"""Measure the panel's page in headless Chromium: the time from a gesture to its sound, and how
evenly a patch of 200 nodes is drawn while it is handled."""
import argparse
import os
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

SOURCE = Path(__file__).resolve().parents[2]
sys.path += [str(SOURCE / "tests/panel"), str(SOURCE / "clients/python")]

from browser import DESKTOP, Browser, until  # noqa: E402
from patches import tangle  # noqa: E402
from stage import RATE, Stage  # noqa: E402

TRIES = 60
FRAMES = 150
# The level of the left channel is that of a control, or of a note. A filter gives See its work.
STEADY = """
    /new /main/level control value 0.1
    /connect /main/level /main/out/left
    /new /main/hiss noise amp 0.1
    /new /main/vcf ladder q 4
    /connect /main/hiss /main/vcf
    /connect /main/level /main/vcf/pitch 24
    /connect /main/vcf /main/out/right
    /new /click instrument
    /connect /click/note/gate /click/out/left 0.1
"""
# The browser stamps an event when it comes in, before the page has had its turn.
STAMP_EVENTS = """
    for (const type of ['pointermove', 'keydown']) {
      addEventListener(type, (event) => { window.stamp = event.timeStamp; }, true);
    }"""
# One step of a gesture for each frame. It answers with the times between the frames.
TIME_FRAMES = """
    const [gesture, x, y, count, done] = arguments;
    const graph = document.getElementById('graph');
    const times = [];
    requestAnimationFrame(function step(now) {
      const [across, down] = [Math.sin(times.length / 12), Math.sin(times.length / 19)];
      const point = {clientX: x + 250 * across, clientY: y + 120 * down, pointerId: 1};
      if (gesture === 'drag') graph.dispatchEvent(new PointerEvent('pointermove', point));
      if (gesture === 'wheel') {
        const turn = {clientX: x, clientY: y, deltaY: -30 * across};
        graph.dispatchEvent(new WheelEvent('wheel', turn));
      }
      if (times.push(now) <= count) requestAnimationFrame(step);
      else done(times.slice(1).map((time, index) => time - times[index]));
    });"""


def print_row(name: str, milliseconds: list[float]) -> None:
    median, most, worst = np.percentile(milliseconds, [50, 95, 100])
    print(f"| {name} | {median:.1f} | {most:.1f} | {worst:.1f} |", flush=True)


def first_change(stage: Stage, act: Callable[[], None]) -> int:
    """The frame at which the level first moves."""
    time.sleep(0.05)  # for the last change to end
    start = stage.frames_played()
    time.sleep(random.uniform(0.01, 0.03))  # at no fixed place in a block or a screen's frame
    act()
    time.sleep(0.05)  # so as not to take the processor from what is measured

    def changes() -> list[int]:
        sound = stage.recorded(start, max(1, stage.frames_recorded() - start))
        return list(np.flatnonzero(sound != sound[0])[:1])

    return start + int(until(changes)[0])


def time_of_frame_0(stage: Stage) -> float:
    """A bundle lands on the frame that is due at its timetag, which ties the two clocks."""
    moment = 0.0

    def mark() -> None:
        nonlocal moment
        moment = time.time() + 0.1
        with stage.synth.at(moment) as bundle:
            bundle.set("/main/out/left", random.uniform(0, 0.1))

    frame = first_change(stage, mark)
    return moment - frame / RATE


def time_gesture(stage: Stage, page: Browser, name: str, act: Callable[[int], None]) -> None:
    origin = time_of_frame_0(stage)
    delays = []
    for turn in range(TRIES):
        frame = first_change(stage, lambda: act(turn))
        stamp = page.run("return Date.now() + 0.5 - performance.now() + window.stamp")
        delays.append(1000 * (origin + frame / RATE) - stamp)
    print_row(name, delays)


def time_drag(stage: Stage, page: Browser, name: str, selector: str) -> None:
    x, y = page.middle(selector)
    page.mouse("Pressed", (x, y))
    time_gesture(stage, page, name, lambda turn: page.mouse("Moved", (x + 9 - turn % 2 * 9, y)))
    page.mouse("Released", (x, y))


def move_values(stage: Stage) -> None:
    stage.play("/big/vcf*/cutoff 200\n/big/vcf*/cutoff 9000 60")


def measure_latency(stage: Stage, page: Browser) -> None:
    print("| from the event to the sound, ms | median | 95% | worst |\n| --- | --- | --- | --- |")
    page.run(STAMP_EVENTS)
    page.choose("#instrument", "/click")
    time_gesture(stage, page, "a key", lambda turn: page.press("a"))
    page.choose("#instrument", "/main")
    time_drag(stage, page, "a knob in Play", "#control-knobs .dial")
    page.click("#see-tab")
    time_drag(stage, page, "a knob in See, with four pictures moving", "#filter-knobs .dial")

    stage.play("/connect /main/level /big/osc0/pitch")
    page.choose("#instrument", "/big")
    page.click("#patch-tab")
    page.each('[data-node="/main/level"]', "it.click()")
    page.click("#fit")
    time.sleep(1)  # the graph is drawn anew once it rests
    move_values(stage)
    time_drag(stage, page, "a slider among 200 nodes, with 40 values moving", "#inspector .rail")


def measure_frames(stage: Stage, page: Browser) -> None:
    def time_frames(name: str, gesture: str, grip: str = "") -> None:
        point = page.middle(grip or "#graph")
        if grip:
            page.mouse("Pressed", point)
        print_row(name, page.driver.execute_async_script(TIME_FRAMES, gesture, *point, FRAMES))
        page.press("Escape")
        page.mouse("Released", point)

    def zoom_to(name: str) -> None:
        page.click("#find-node")
        page.type("#picker-search", name)
        time.sleep(0.5)

    print("\n| between frames with 200 nodes, ms | median | 95% | worst |")
    print("| --- | --- | --- | --- |")
    stage.play("/big/vcf*/cutoff 200")
    zoom_to("vcf20")
    time_frames("dragging a node", "drag", '[data-node="/big/vcf20"] b')
    zoom_to("amp20")
    time_frames("dragging a cable", "drag", '[data-output="/big/amp20/out"]')
    page.click("#fit")
    time_frames("panning, with all in view", "drag", "#graph")
    page.click("#fit")
    time_frames("zooming", "wheel")
    zoom_to("vcf20")
    move_values(stage)
    time_frames("40 values moving", "none")
    stage.play("/big/vcf*/cutoff 200")
    for turn in range(8):
        with stage.synth.at(time.time() + 0.3 * (turn + 1)) as bundle:
            bundle.connect(f"/big/env{turn}", f"/big/vcf{turn + 20}/q")
    time_frames("a new cable every 0.3 s, each laid out anew", "none")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polebank", type=Path, help="the server, with polectl beside it")
    parser.add_argument("--only", choices=["latency", "frames"])
    options = parser.parse_args()
    os.environ["POLEBANK"] = str(options.polebank)
    os.environ["POLECTL"] = str(options.polebank.with_name("polectl"))
    with Stage() as stage:
        stage.play(STEADY + tangle(200))
        page = Browser()
        try:
            page.resize(DESKTOP)
            page.open(stage.address)
            if options.only != "frames":
                measure_latency(stage, page)
            if options.only != "latency":
                page.choose("#instrument", "/big")
                page.click("#patch-tab")
                until(lambda: page.count(".node") > 200)
                measure_frames(stage, page)
        finally:
            page.driver.quit()


if __name__ == "__main__":
    main()
