"""Any damage to any file gives a usable result or a message. HHEDA_FUZZ=long tries far more."""

import io
import json
import re
import zipfile
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hheda_core import InputError, NoPlanError, Options, evaluate, read_instance, solve
from hheda_core.analysis.obstacles import warnings
from hheda_core.exports import EXPORTS, export
from hheda_core.inputs.address_book import read_customers
from hheda_core.inputs.day.files import DayFiles
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.fleet.table import read_fleet_table
from hheda_core.inputs.fleet.writing import fleet_table_of
from hheda_core.inputs.plans import read_duties
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.stops.writing import write_stop_list
from hheda_core.inputs.traffic import periods_for, read_traffic_table
from hheda_core.kernels.scoring import Scorer
from hheda_core.storage.run_file import read_run, write_run
from tests.support import DATA, FILES, STOP_LISTS, instance_from, read_table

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


def accepted(read, *given):
    """Only the reading of damaged data may refuse. What it accepts must then work."""
    try:
        return read(*given)
    except InputError:
        return None


def assert_round_trip(run):
    back = read_run(write_run(run))
    assert (back.instance, back.plans, back.notes) == (run.instance, run.plans, ())


def use(instance):
    """A valid instance is one that everything downstream accepts."""
    if instance is None:
        return
    warnings(instance)
    write_stop_list(instance)
    assert_round_trip(evaluate(instance, [range(1, instance.size + 1)]))  # it may break limits
    algorithm = (
        "hheda" if instance.size % 2 and Options().problem(instance).is_plain else "hheda-plus"
    )
    try:
        run = solve(instance, Options(generations=1, algorithm=algorithm))
    except NoPlanError:
        return
    assert_round_trip(run)


INSTANCES = [
    *sorted(STOP_LISTS.glob("*.?sv")),
    *(DATA / f"tiny.{end}" for end in ("txt", "vrp", "vrpspdtw", "vrpsdptw")),
    *(FILES / name for name in ("bare_solomon_a.txt", "chinese_times_a.csv", "pairs_a.tsv")),
    *(FILES / name for name in ("load_units_a.csv", "matrix_tsp_a.tsp", "mixed_fleet_a.vrp")),
    DATA / "fleet_day/fleet.vrp",
]


@pytest.mark.parametrize("path", INSTANCES, ids=lambda path: path.name)
@given(changes=edits)
def test_instances(path, changes):
    use(accepted(instance_from, damaged(path.read_bytes(), changes)))


@pytest.mark.slow
@given(changes=edits, stamped=st.booleans())
def test_several_days(changes, stamped):
    data = (DATA / "week.csv").read_bytes()
    if stamped:
        data = re.sub(rb"(2027-01-..)(.*),(.....),(.....)", rb"\2,\1 \3,\1 \4", data)
    if source := accepted(read_source, damaged(data, changes), "week"):
        files = DayFiles(source)
        for day in map(files.on_date, files.dates) if files.dates else [files]:
            use(accepted(Day(day).instance))


@given(changes=edits)
def test_routes_to_keep(changes, tmp_path_factory):
    day, path = read_instance(STOP_LISTS / "clean.csv"), tmp_path_factory.getbasetemp() / "kept"
    path.write_bytes(damaged(b"vehicle,stop,position\nAnn,12,1\nAnn,007,2\n3,15,1\n", changes))
    if run := accepted(lambda: solve(day, Options(generations=1), keep=path)):
        assert_round_trip(run)


@pytest.mark.parametrize("name", ["stops", "fleet"])
@given(changes=edits)
def test_days_with_a_fleet(name, changes):
    def read(stops, fleet):
        return with_fleet(instance_from(stops), read_fleet_table(fleet))

    files = {key: (DATA / f"fleet_day/{key}.csv").read_bytes() for key in ("stops", "fleet")}
    files[name] = damaged(files[name], changes)
    if day := accepted(read, *files.values()):
        again = with_fleet(day, read_fleet_table(fleet_table_of(day).csv().encode()))
        assert [kind.name for kind in again.fleet] == [kind.name for kind in day.fleet]
    use(day)


@given(changes=edits)
def test_rush_hours(changes):
    def read(data):
        return replace(day, traffic=periods_for(read_traffic_table(data), day)[0])

    day = read_instance(STOP_LISTS / "clean.csv")
    use(accepted(read, damaged((DATA / "fleet_day/traffic.csv").read_bytes(), changes)))


@pytest.mark.slow
@given(changes=edits, part=st.integers(0, 99))
def test_workbooks(changes, part):
    source, output = zipfile.ZipFile(STOP_LISTS / "workbook.xlsx"), io.BytesIO()
    target = (
        "xl/worksheets/sheet2.xml" if part % 2 else source.namelist()[part % len(source.namelist())]
    )
    with zipfile.ZipFile(output, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, damaged(source.read(name), changes if name == target else []))
    use(accepted(instance_from, output.getvalue()))


@pytest.mark.parametrize(
    "name", ["km", "blank_triangle_a_km", "leg_list_a", "no_labels_a_km", "side_labels_a_km"]
)
@given(changes=edits, unit=st.sampled_from(["km", "min"]))
def test_road_tables(name, changes, unit):
    data = damaged((FILES / f"{name}.csv").read_bytes(), changes)
    with suppress(InputError):
        table = read_table(data, ["D", "007", "12", "13", "14", "15", "16"], unit)
        assert table.shape == (7, 7) and table.min() >= 0


@given(changes=edits)
def test_customers(changes):
    if read := accepted(read_customers, damaged((STOP_LISTS / "am_pm.tsv").read_bytes(), changes)):
        assert all(abs(customer.point[1]) <= 90 for customer in read[0])


@given(changes=edits, kind=st.sampled_from(["csv", "sol"]))
def test_plans(changes, kind):
    run = evaluate(read_instance(STOP_LISTS / "clean.csv"), [[2, 1], [4, 5, 3, 6]])
    data = damaged(export(kind, run, run.plans[0]), changes)
    if duties := accepted(read_duties, data, run.instance):
        assert sorted(stop for duty in duties for stop in duty.visits) == [1, 2, 3, 4, 5, 6]
        (plan,) = plans = (Scorer(run.problem).plan(duties),)
        assert_round_trip(replace(run, plans=plans))
        assert plan.duties == duties


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("format-1/tables.json", "format-1/estimate.json"),
        *("format-2/run.json", "format-2/delays.json", "format-2/replanned.json"),
        *("format-3/eased.json", "format-3/drivers.json"),
    ],
)
@given(changes=edits, steps=st.lists(st.integers(0, 99), min_size=1, max_size=5), value=values)
def test_run_files(name, changes, steps, value):
    data = (DATA / name).read_bytes()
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
        if run := accepted(read_run, attempt):
            assert_round_trip(run)
            for plan in run.plans[-1:]:
                assert not plan.feasible or all(export(kind, run, plan) for kind in EXPORTS)
