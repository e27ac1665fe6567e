"""A dashboard on loopback and a Chromium to drive it, for tests, screenshots and load runs."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import (
    Browser,
    BrowserContext,
    Frame,
    Locator,
    Page,
    Request,
    expect,
    sync_playwright,
)

PATIENCE_MS = 30_000
COMPILE_MS = 240_000
# Playwright's own way to abort requests would switch the browser's cache off.
_LOOPBACK_ONLY = ("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server")

_POINTS = """(uid) => {
    const plot = document.querySelector('.st-key-front_chart .hheda-chart');
    const trace = plot?._fullLayout && plot.data.find((trace) => trace.uid === uid);
    if (!trace) return [];
    const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
    return trace.x.map((x, i) => ({
        rate: x, distance: trace.y[i], key: trace.customdata[i],
        x: box.left + xaxis._offset + xaxis.l2p(x),
        y: box.top + yaxis._offset + yaxis.l2p(trace.y[i]),
    }));
}"""


def chromium_path() -> str | None:
    names = (os.environ.get("HHEDA_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_for_port(port: int, process: subprocess.Popen[bytes]) -> None:
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        if process.poll() is not None:
            break
        time.sleep(0.1)
    raise RuntimeError(f"{process.args!r} did not start listening")


class Dashboard:
    def __init__(
        self,
        data: Path,
        flags: Sequence[str] = (),
        environment: Mapping[str, str] | None = None,
        port: int | None = None,
    ) -> None:
        self.data, self.flags, self.port = data, flags, port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {"HHEDA_DATA_DIR": str(data), "STREAMLIT_SERVER_HEADLESS": "true"}
        self.environment |= environment or {}

    def __enter__(self) -> "Dashboard":
        arguments = ["dashboard", f"--port={self.port}", *self.flags]
        self.process = self.start(arguments, os.environ | self.environment)
        wait_for_port(self.port, self.process)
        return self

    def start(self, arguments: list[str], environment: dict[str, str]) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", "hheda_core", *arguments]
        return subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        # Imitating a graphics card costs more than drawing without one.
        flags = ("--disable-gpu", "--disable-software-rasterizer", *_LOOPBACK_ONLY, *flags)
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=flags)
        yield browser
        browser.close()


class Visitor:
    """A browser of its own, which can reach the dashboard and nothing else."""

    def __init__(
        self,
        browser: Browser,
        url: str,
        size: tuple[int, int] = (1440, 900),
        scheme: Literal["light", "dark"] = "light",
        touch: bool = False,
        context: BrowserContext | None = None,
    ) -> None:
        """A `context` that has seen the same address before spares it most of the loading."""
        self.url, self.blocked = url, list[str]()
        self.context = context or browser.new_context(has_touch=touch)
        self.page: Page = self.context.new_page()
        self.page.set_viewport_size({"width": size[0], "height": size[1]})
        self.page.emulate_media(color_scheme=scheme)
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("request", self._note_if_blocked)

    def _note_if_blocked(self, request: Request) -> None:
        if request.url.startswith("http") and not request.url.startswith(f"{self.url}/"):
            self.blocked.append(request.url)

    def open(self, path: str = "") -> "Visitor":
        self.page.goto(f"{self.url}/{path}")
        self.page.locator("h3").first.wait_for(timeout=COMPILE_MS)
        self.settle()
        return self

    def settle(self) -> None:
        """Wait until the page's script has run."""
        self.page.wait_for_timeout(250)
        self.page.locator("[data-test-script-state=notRunning]").wait_for()
        if (crash := self.page.get_by_test_id("stException")).count():
            raise RuntimeError(crash.first.inner_text())

    def address(self, name: str) -> str:
        return parse_qs(urlsplit(self.page.url).query).get(name, [""])[0]

    def go_to(self, title: str) -> None:
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        self.settle()

    def button(self, label: str) -> Locator:
        text = self.page.get_by_text(label, exact=True)
        return self.page.get_by_role("button").filter(has=text).filter(visible=True).first

    def press(self, label: str) -> None:
        self.button(label).click()
        self.settle()

    def choose(self, label: str) -> None:
        """An option of a row of buttons, or a switch."""
        self.page.get_by_text(label, exact=True).filter(visible=True).first.click()
        self.settle()

    def tab(self, title: str) -> None:
        self.page.get_by_role("tab", name=title).click()
        self.settle()

    def unfold(self, title: str) -> None:
        """A section of the sidebar, which may be open already."""
        section = self.page.locator(f".st-key-line_{title} details").first
        if section.get_attribute("open") is None:
            section.locator("summary").first.click()
            self.settle()

    def field(self, label: str) -> Locator:
        return self.page.locator(f'input[aria-label="{label}"]').filter(visible=True)

    def fill(self, label: str, value: object) -> None:
        self.field(label).fill(str(value))
        self.field(label).press("Enter")
        self.settle()

    def select(self, label: str, option: str) -> None:
        field = self.page.locator(f'input[role=combobox][aria-label="{label}"]')
        # A scroll is announced with the next frame, and would shut the list if that were open.
        field.scroll_into_view_if_needed()
        self.page.evaluate("new Promise(requestAnimationFrame)")
        field.click()
        field.fill(option)
        self.page.get_by_role("option").filter(has_text=option).first.click()
        self.settle()

    def upload(self, label: str, path: Path) -> None:
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        box.locator("input[type=file]").set_input_files(path)
        self.page.wait_for_timeout(500)
        self.settle()

    def run(self, seconds: float, wait: bool = True) -> None:
        self.fill("Time (s)", seconds)
        before = self.address("run")
        self.press("Run")
        self.wait_for_run_after(before)
        if wait:
            self.wait_for_end()

    def wait_for_run_after(self, earlier: str) -> None:
        self.page.wait_for_url(lambda _: self.address("run") not in (earlier, ""))
        self.page.wait_for_function(f"() => ({_POINTS})('chosen').length", timeout=COMPILE_MS)

    def wait_for_end(self) -> None:
        ended = self.page.get_by_text("Click a point").or_(self.page.get_by_test_id("stException"))
        ended.first.wait_for(timeout=COMPILE_MS)
        self.settle()

    def points(self, trace: str = "front") -> list[dict[str, float]]:
        """A trace of the front's chart, with each point's place on the screen."""
        return list(self.page.evaluate(_POINTS, trace))

    def mark(self, trace: str) -> dict[str, float]:
        """A trace's first point. The chart is drawn a moment after the rest of the page."""
        drawn = self.page.wait_for_function(f"(uid) => ({_POINTS})(uid)[0]", arg=trace)
        return dict(drawn.json_value())

    def click_point(self, index: int) -> dict[str, float]:
        self.page.locator(".st-key-front_chart").scroll_into_view_if_needed()
        self.page.locator(".st-key-front_chart .point").first.wait_for()
        point = self.points()[index]
        self.page.mouse.click(point["x"], point["y"])
        self.page.wait_for_url(lambda address: str(point["key"]) in address)
        self.settle()
        return point

    def map(self, key: str = "plan_map") -> Frame:
        for _ in range(PATIENCE_MS // 100):  # a map that is being replaced has no frame
            if frame := self.page.locator(f".st-key-{key} iframe").element_handle().content_frame():
                return frame
            self.page.wait_for_timeout(100)
        raise RuntimeError(f"{key} has no frame")
