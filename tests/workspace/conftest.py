from functools import partial

import pytest

from hheda_core import Options, solve
from hheda_core.inputs.samples import sample_named
from hheda_core.server.backend import Backend
from hheda_core.solvers.runner import Search
from hheda_core.system.settings import read_settings
from hheda_core.workspace import address, first_list, saved_runs
from hheda_core.workspace.state import first_state
from hheda_core.workspace.workspace import Workspace
from tests.overtime import end_after_a_few_generations


class User(Workspace):
    """Does with a workspace what the pages do."""

    def __init__(self, backend, asked=None, owner=""):
        super().__init__(address.arrive(first_state(backend, owner), asked or {}))
        self.look()

    def does(self, action, *arguments, **named):
        self.act(lambda state: action(state, *arguments, **named))
        self.look()
        return self.said

    def sets(self, field, value):
        assert self.does(field.enter, value) == ""

    def says_no_limit(self):
        """To a first list's question, what a vehicle carries."""
        assert self.does(first_list.set_no_limit, True) == ""

    def waits(self):
        assert self.state.backend.searches.get(self.state.run_id).done.wait(120)
        return self.look().run

    @property
    def said(self):
        return " ".join(self.state.message.lines) if self.state.message else ""

    def refreshed(self, backend=None):
        return User(backend or self.state.backend, self.address(), self.state.owner)


@pytest.fixture(scope="package")
def run():
    return solve(sample_named("leipzig-80").instance(), Options(generations=6))


@pytest.fixture
def new_backend(tmp_path):
    return partial(Backend, read_settings("127.0.0.1"), tmp_path)


@pytest.fixture
def arrive(new_backend):
    return partial(User, new_backend())


@pytest.fixture
def user(arrive, run):
    """With a finished run open, and a short time set for the next."""
    made = arrive()
    made.does(saved_runs.open_run, made.state.backend.add("", run))
    made.does(address.arrive, made.address() | {"seconds": "0.2"})
    return made


@pytest.fixture(autouse=True)
def _overtime(monkeypatch):
    monkeypatch.setattr(Search, "_end", end_after_a_few_generations)
