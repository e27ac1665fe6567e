"""Many visitors on one shared dashboard, all pressing Run together, round after round."""

import argparse
import json
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil

from benchmarks import common
from benchmarks.browser import COMPILE_MS, Dashboard, Visitor, chromium


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=20)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=1)
    flags, rows = parser.parse_args(), []
    with (
        tempfile.TemporaryDirectory() as folder,
        Dashboard(Path(folder), ["--shared"]) as server,
        chromium() as browser,
    ):
        visitors = [Visitor(browser, server.url, (1100, 700)).open() for _ in range(flags.visitors)]
        for visitor in visitors:
            visitor.fill("Time (s)", flags.seconds)
        process, runs = psutil.Process(server.process.pid), Path(folder, "runs")
        for round_number in range(1, flags.rounds + 1):
            began, answers = time.monotonic(), []
            for visitor in visitors:
                visitor.button("Run").dispatch_event("click")
            queued = sum(v.page.get_by_text("in the queue").count() for v in visitors)
            # Meanwhile the last in the queue goes on using the page.
            for rules in ("Paper", "Planner"):
                page, asked = visitors[-1].page, time.monotonic()
                page.get_by_text(rules, exact=True).dispatch_event("click")
                page.wait_for_timeout(100)
                page.locator("[data-test-script-state=notRunning]").wait_for(timeout=COMPILE_MS)
                answers.append(time.monotonic() - asked)
            while len(list(runs.glob("*.instance.json"))) < round_number * len(visitors):
                if time.monotonic() - began > 600:
                    raise TimeoutError("a run did not finish")
                visitors[0].page.wait_for_timeout(300)
            for visitor in visitors:
                visitor.page.get_by_text("Click a point").wait_for(timeout=COMPILE_MS)
            times = [
                json.loads(path.read_bytes()).get("search_seconds") for path in runs.glob("*.json")
            ]
            rows.append(
                [
                    sum(seconds is not None and seconds >= flags.seconds for seconds in times),
                    queued,
                    f"{time.monotonic() - began:.0f} s",
                    f"{median(answers):.1f} s",
                    f"{process.memory_info().rss >> 20} MB",
                    process.num_threads(),
                ]
            )
    common.print_table(
        [
            "runs that had their full time",
            "seen queuing",
            "round",
            "a page's answer",
            "memory",
            "threads",
        ],
        rows,
    )


if __name__ == "__main__":
    main()
