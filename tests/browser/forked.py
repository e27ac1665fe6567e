"""A server of its own for each test, forked so that it need not import and load everything anew."""

import multiprocessing
import os

from benchmarks.browser import Dashboard, free_port
from hheda_core.cli import main

_PORT = free_port()
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.browser.preloaded"])


class ForkedDashboard(Dashboard):
    """Each has the same port, so that the browser's cache holds."""

    def __init__(self, data, flags=(), environment=None):
        super().__init__(data, flags, environment, _PORT)

    def start(self, arguments, environment):
        return _Fork(arguments, environment)


class _Fork:
    """As much of `subprocess.Popen` as a dashboard needs."""

    def __init__(self, arguments, environment):
        self.args, process = arguments, _FORKS.Process(target=_serve, args=(arguments, environment))
        self.kill, self.wait, self.poll = process.kill, process.join, lambda: process.exitcode
        process.start()


def _serve(arguments, environment):
    os.environ.clear()
    os.environ.update(environment)
    main(arguments, prog_name="hheda")
