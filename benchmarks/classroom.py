"""Many visitors on one shared dashboard, all pressing Run together, round after round."""

import argparse
import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks import common
from benchmarks.browser import COMPILE_MS, Dashboard, Visitor, chromium

HEADINGS = [
    "runs with their full time",
    "saw their place",
    "slowest answer to Run",
    "slowest later click",
    "round",
    "memory",
    "threads",
]

# Timed in the page, since driving twenty pages from outside is itself slow.
PRESS_AT = """(button, at) => {
    const run = () => new URLSearchParams(location.search).get('run');
    const before = run(), seen = (window.seen = { answered: null, queued: false });
    const watch = setInterval(() => {
        if (run() !== before) seen.answered ??= Date.now() - at;
        const notice = document.querySelector('[data-testid=stAlert]')?.textContent ?? '';
        seen.queued = notice.includes('in the queue');
        if ((seen.queued && seen.answered) || seen !== window.seen) clearInterval(watch);
    }, 100);
    setTimeout(() => button.click(), at - Date.now());
}"""


def switch(visitor: Visitor, label: str) -> float:
    asked = time.monotonic()
    visitor.page.get_by_text(label, exact=True).first.dispatch_event("click")
    visitor.settle()
    return time.monotonic() - asked


def rounds(
    server: Dashboard, visitors: list[Visitor], count: int, seconds: float
) -> Iterator[list[object]]:
    process = psutil.Process(server.process.pid)
    for _ in range(count):
        for visitor in visitors:
            visitor.button("Run").wait_for()
        at = time.time() + 0.2 * len(visitors)
        for visitor in visitors:
            visitor.button("Run").evaluate(PRESS_AT, 1000 * at)
        for visitor in visitors:
            visitor.page.wait_for_function("() => seen.answered", polling=250)
        # Meanwhile one of them goes on using the page.
        later = [switch(visitors[-1], "Vehicles") for _ in range(2)]
        for visitor in visitors:
            visitor.page.get_by_text("Click a point").wait_for(timeout=COMPILE_MS)
        took = time.time() - at
        seen = [visitor.page.evaluate("seen") for visitor in visitors]
        saved = [json.loads(path.read_bytes()) for path in server.data.glob("runs/*.json")]
        yield [
            sum(run.get("search_seconds", 0) >= seconds for run in saved),
            sum(page["queued"] for page in seen),
            f"{max(page['answered'] for page in seen) / 1000:.1f} s",
            f"{max(later):.1f} s",
            f"{took:.0f} s",
            f"{process.memory_info().rss >> 20} MB",
            process.num_threads(),
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=20)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=1)
    flags = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        Dashboard(Path(folder), ["--shared"]) as server,
        chromium() as browser,
    ):
        visitors = [
            Visitor(browser, server.url, (1100, 700)).open("?max_late=none")
            for _ in range(flags.visitors)
        ]
        for visitor in visitors:
            visitor.fill("Time (s)", flags.seconds)
        common.print_table(HEADINGS, rounds(server, visitors, flags.rounds, flags.seconds))


if __name__ == "__main__":
    main()
