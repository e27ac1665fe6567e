from unittest.mock import Mock

import pytest

from hheda_core import Options, read_instance, solve
from hheda_core.kernels import problem_data
from hheda_core.kernels.fleet import data
from tests.support import ROOT


@pytest.mark.parametrize(
    ("module", "name", "rates"),
    [(problem_data, "ProblemData", {}), (data, "FleetData", {"cost_per_hour": 1})],
)
def test_a_search_builds_its_kernels_data_once(module, name, rates, monkeypatch):
    day = read_instance(ROOT / "sample_data" / "clustered-25.txt")
    options = Options(generations=2, threads=2, **rates)
    solve(day, options)  # compiling takes a tiny day of its own
    monkeypatch.setattr(module, name, built := Mock(wraps=getattr(module, name)))
    solve(day, options)
    assert built.call_count == 1
