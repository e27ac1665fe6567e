"""Any damage to any file gives a usable result or a message. HHEDA_FUZZ=long tries far more."""

import io
import json
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import InputError, Options, evaluate, read_instance, solve
from hheda_core.formats.exports import EXPORTS, export
from hheda_core.formats.plan_file import read_routes
from hheda_core.formats.reading import build_instance, read_source
from hheda_core.formats.road_tables import read_table
from hheda_core.formats.run_file import read_run, write_run
from hheda_core.formats.stop_list import write_stop_list
from hheda_core.model.obstacles import warnings
from tests.support import DATA, STOP_LISTS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

AWKWARD = [
    *(
        "",
        " ",
        "\n",
        '"',
        ",",
        ";",
        "\t",
        "-",
        "-1",
        "0",
        "1e308",
        "1e-320",
        "9" * 40,
        "1e12",
        "nan",
        "inf",
        "1,234",
    ),
    *(
        "24:00",
        "999:59",
        "12 pm",
        "0001-01-01 0:00",
        "31/31/99 1:00",
        "٣",
        "²",
        "\0",
        "\ufeff",
        "=1",
        "depot",
        "Total",
    ),
    *(
        "EOF",
        "X_SECTION",
        "DIMENSION : 1",
        "1.5",
        "1.2.3",
        ".",
        "°",
        "1700000000",
        "lat",
        "sep=\n",
        "#",
        "9-11",
    ),
]
edits = st.lists(
    st.tuples(
        st.integers(0, 9999),
        st.sampled_from([0, 1, 1, 1, 2, 20, 9999]),
        st.sampled_from(AWKWARD).map(str.encode) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)
values = st.sampled_from(
    [
        None,
        True,
        -1,
        0,
        2,
        0.5,
        1e300,
        10**30,
        float("nan"),
        "",
        "x",
        "\ud800",
        [],
        [[]],
        [0],
        {},
        "estimate",
    ]
)


def damaged(data, changes):
    tokens = re.findall(rb"[\w.:]+|[^\w.:]", data, re.DOTALL)
    for place, length, new in changes:
        at = place % (len(tokens) + 1)
        tokens[at : at + length] = [new]
    return b"".join(tokens)


def use(instance):
    """A valid instance is one that everything downstream accepts."""
    warnings(instance)
    write_stop_list(instance)
    run = solve(
        instance, Options(generations=1, algorithm="hheda" if instance.size % 2 else "hheda-plus")
    )
    assert read_run(write_run(run)).plans == run.plans


INSTANCES = [
    *sorted(STOP_LISTS.glob("*.?sv")),
    *(DATA / f"tiny.{end}" for end in ("txt", "vrp", "vrpspdtw", "vrpsdptw")),
]


@pytest.mark.parametrize("path", INSTANCES, ids=lambda path: path.name)
@given(changes=edits)
def test_instances(path, changes):
    with suppress(InputError):
        use(build_instance(read_source(damaged(path.read_bytes(), changes), "day")))


@given(changes=edits, part=st.integers(0, 99))
def test_workbooks(changes, part):
    source, output = zipfile.ZipFile(STOP_LISTS / "workbook.xlsx"), io.BytesIO()
    target = (
        "xl/worksheets/sheet2.xml" if part % 2 else source.namelist()[part % len(source.namelist())]
    )
    with zipfile.ZipFile(output, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, damaged(source.read(name), changes if name == target else []))
    with suppress(InputError):
        use(build_instance(read_source(output.getvalue(), "day")))


@given(changes=edits, unit=st.sampled_from(["km", "min"]))
def test_road_tables(changes, unit):
    with suppress(InputError):
        table = read_table(
            damaged((DATA / "tiny.km.csv").read_bytes(), changes), ["D", "007", "12"], unit
        )
        assert table.shape == (3, 3) and table.min() >= 0


@given(changes=edits, kind=st.sampled_from(["csv", "sol"]))
def test_plans(changes, kind):
    run = evaluate(read_instance(STOP_LISTS / "clean.csv"), [[2, 1], [4, 5, 3, 6]])
    with suppress(InputError):
        routes = read_routes(damaged(export(kind, run, run.plans[0]), changes), run.instance)
        assert sorted(stop for route in routes for stop in route) == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("name", ["tables.json", "estimate.json"])
@given(changes=edits, steps=st.lists(st.integers(0, 99), min_size=1, max_size=5), value=values)
def test_run_files(name, changes, steps, value):
    data = (DATA / "format-1" / name).read_bytes()
    fields = json.loads(data)
    inner = fields
    for step in steps:
        if isinstance(inner, dict | list) and inner:
            holder, key = (
                inner,
                list(inner)[step % len(inner)] if isinstance(inner, dict) else step % len(inner),
            )
            inner = holder[key]
    holder[key] = value
    for attempt in (damaged(data, changes), json.dumps(fields).encode()):
        with suppress(InputError):
            run = read_run(attempt)
            assert all(export(kind, run, run.plans[-1]) for kind in EXPORTS) and write_run(run)
