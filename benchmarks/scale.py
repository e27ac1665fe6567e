"""Time and memory at 100, 1,000 and 5,000 stops, in the dashboard and in Chromium."""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser

from benchmarks import common
from benchmarks.browser import COMPILE_MS, Dashboard, Visitor, chromium
from sample_data.generate import planar

# Timed in the page: from letting go of the button to the first frame after routes were added.
WATCH = """() => {
    let released;
    window.tookMs = null;
    const release = () => (released = Date.now());
    parent.addEventListener('pointerup', release, { once: true, capture: true });
    window.map.on('layeradd', function added({ layer }) {
        if (!(released && layer.getLatLngs)) return;
        window.map.off('layeradd', added);
        requestAnimationFrame(() => setTimeout(() => (window.tookMs = Date.now() - released)));
    });
}"""
UNTIL_A_POINT = """async (button, patience) => {
    const pressed = Date.now();
    button.click();
    while (!document.querySelector('.scatterlayer .point')) {
        if (Date.now() - pressed > patience) throw new Error('No curve appeared');
        await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return Date.now() - pressed;
}"""


def timed(action: Callable[[], object]) -> float:
    began = time.monotonic()
    action()
    return time.monotonic() - began


def peak_megabytes(process: psutil.Process) -> int:
    """Linux only."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) // 1024


def measure(browser: Browser, stops: int, seconds: float, algorithm: str) -> list[object]:
    with tempfile.TemporaryDirectory() as folder, Dashboard(Path(folder)) as server:
        (day := Path(folder, "day.txt")).write_text(planar("day", stops, 0.5))
        visitor = Visitor(browser, server.url).open()
        page = visitor.page
        visitor.select("Algorithm", algorithm)
        visitor.run(0.1)
        visitor.upload("Or your own file", day)
        page.get_by_text(f"{stops:,} stops, ").wait_for()
        visitor.settle()
        visitor.fill("Time (s)", 600)
        first = visitor.button("Run").evaluate(UNTIL_A_POINT, COMPILE_MS) / 1000
        page.wait_for_timeout(1000 * seconds)

        def click(share: float) -> float:
            frame, points = visitor.map(), visitor.points()
            point = points[int(share * (len(points) - 1))]
            frame.evaluate(WATCH)
            page.mouse.click(point["x"], point["y"])
            frame.wait_for_function("() => window.tookMs", polling=250)
            return float(frame.evaluate("tookMs")) / 1000

        def clicks() -> list[float]:
            times = []
            for share in (0, 1, 0.3, 0.8, 0.1, 0.6, 0.2):
                times.append(click(share))
                page.wait_for_timeout(1100)
            return [median(times), max(times)]

        during = clicks()
        visitor.button("Stop").click()
        stop = timed(page.get_by_text("Click a point").wait_for)
        page.wait_for_timeout(3000)
        figures = [f"{value:.2f} s" for value in (first, *during, stop, *clicks())]
        visitor.context.close()
        return [
            f"{stops:,}",
            *figures,
            f"{peak_megabytes(psutil.Process(server.process.pid)):,} MB",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", nargs="+", type=int, default=[100, 1000, 5000])
    parser.add_argument("--seconds", type=float, default=10, help="of search before the clicks")
    parser.add_argument("--algorithm", default="HHEDA+", help="as the page names it")
    flags = parser.parse_args()
    with chromium() as browser:
        rows = [measure(browser, stops, flags.seconds, flags.algorithm) for stops in flags.stops]
    headings = [
        "stops",
        "Run to first front",
        "click to routes while searching, median",
        "slowest of 7",
        "Stop, until shown",
        "click to routes afterwards, median",
        "slowest of 7",
        "peak memory",
    ]
    common.print_table(headings, rows)


if __name__ == "__main__":
    main()
