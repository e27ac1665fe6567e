import json
import signal
import subprocess
import sys

import pandas as pd
import pytest

from hheda_core import load_run
from tests.support import DATA, LEIPZIG, ROOT, STOP_LISTS, hheda

SMALL = ROOT / "sample_data" / "clustered-25.txt"


def referee(public_data, *arguments):
    return subprocess.run(
        [sys.executable, public_data / "referee.py", *arguments], capture_output=True, text=True
    )


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["planner", "paper"])
@pytest.mark.parametrize("algorithm", ["hheda", "hheda-plus"])
def test_the_referee_accepts_every_benchmark_file(public_data, tmp_path, algorithm, rules):
    files = [
        p
        for p in sorted((public_data / "instances").iterdir())
        if p.suffix != ".csv" and "ORTEC" not in p.name
    ]
    assert len(files) == 18
    for path in files:
        flags = ["--rules", rules]
        assert (
            hheda(
                "solve",
                path,
                *flags,
                "--algorithm",
                algorithm,
                "--generations",
                2,
                "--out",
                tmp_path / "run.json",
            ).exit_code
            == 0
        )
        verdict = referee(public_data, path, tmp_path / "run.json", *flags)
        assert verdict.returncode == 0, (path.name, verdict.stdout)


def test_the_referee_accepts_road_tables_and_limits(public_data, tmp_path):
    day = public_data / "instances" / "tenerife150.csv"
    limits = ["--rules", "planner", "--capacity", "638", "--vehicles", "36", "--max-late", "30"]
    roads = [
        "--distances",
        day.with_suffix(".km.csv"),
        "--durations",
        day.with_suffix(".minutes.csv"),
    ]
    assert (
        hheda(
            "solve", day, *limits, *roads, "--generations", 5, "--out", tmp_path / "run.json"
        ).exit_code
        == 0
    )
    assert referee(public_data, day, tmp_path / "run.json", *limits).returncode == 0


def test_check_prints_stops_on_stdout_and_assumptions_on_stderr():
    result = hheda("check", STOP_LISTS / "am_pm.tsv")
    assert result.stdout == (STOP_LISTS / "clean.csv").read_text("utf-8")
    assert "'Notes' was not used" in result.stderr
    assert (
        "007,ring twice"
        in hheda("check", STOP_LISTS / "am_pm.tsv", "--column", "name=notes").stdout
    )


def test_solve_export_evaluate(tmp_path):
    run_file, again = tmp_path / "run.json", tmp_path / "again.json"
    day = [LEIPZIG, "--speed", 25, "--detour", 1.4]
    printed = hheda("solve", *day, "--generations", 4, "--out", run_file).stdout
    assert "no capacity limit" in printed and "estimates (straight line × 1.4, 25 km/h)" in printed
    plans = json.loads(run_file.read_bytes())["plans"]
    assert printed.count(" of 80)") == len(plans)
    for flags, expected in (
        ([], plans[-1]),
        (["--on-time", 75], next(p for p in plans if p["on_time"] >= 60)),
    ):
        assert hheda("export", run_file, *flags, "--out", tmp_path / "plan.xlsx").exit_code == 0
        assert (
            hheda("evaluate", LEIPZIG, tmp_path / "plan.xlsx", *day[1:], "--out", again).exit_code
            == 0
        )
        assert json.loads(again.read_bytes())["plans"] == [expected]
    broken = hheda("evaluate", LEIPZIG, tmp_path / "plan.xlsx", "--capacity", 200)
    assert broken.exit_code == 1 and "over its capacity of 200 kg" in broken.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "nowhere.txt"], "cannot be read"),
        (["solve", LEIPZIG, "--capacity", 20], "Zentrum Grocer (1) has a delivery of 50 kg"),
        (["solve", LEIPZIG, "--capacity", 0], "above 0"),
        (["solve", LEIPZIG, "--algorithm", "hheda", "--vehicles", 4], "no fleet size"),
        (["solve", LEIPZIG, "--out", ROOT / "nowhere" / "run.json"], "cannot be written"),
        (["solve", LEIPZIG, "--distances", LEIPZIG], "Distance table: "),
        (["check", LEIPZIG, "--column", "lat=Breite"], "no column 'Breite'"),
        (["check", DATA / "format-1" / "tables.json"], "This is JSON"),
        (["export", DATA / "format-1" / "tables.json", "--out", "plan.pdf"], "names no format"),
        (["tune", SMALL, "--alpha", "0.8,x"], "--alpha"),
        (["compare", SMALL, "--algorithms", "hheda,best"], "'best' is not known"),
    ],
)
def test_errors_go_to_stderr(arguments, message):
    result = hheda(*arguments)
    assert result.exit_code != 0 and result.stdout == "" and message in result.stderr


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_front(tmp_path):
    import os
    import pty

    terminal, its_end = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "hheda_core",
        "solve",
        SMALL,
        "--seconds",
        "600",
        "--out",
        tmp_path / "run.json",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=its_end,
        env=os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "20"},
    ) as process:
        os.close(its_end)
        shown = b""
        while b" plans" not in shown.replace(b" 0 plans", b""):
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        try:
            assert b"Worst lateness" in process.communicate(timeout=60)[0]
        finally:
            process.kill()
    assert load_run(tmp_path / "run.json").plans


@pytest.mark.slow
def test_tune_and_compare_write_a_row_for_each_trial(tmp_path):
    out, common = tmp_path / "results.csv", ["--generations", 2, "--seeds", 3]
    printed = hheda(
        "tune", SMALL, "--design", "l16", "--algorithm", "hheda", *common, "--out", out
    ).stdout
    table = pd.read_csv(out)
    assert len(table) == 48 and "reference point" in printed
    assert {
        "instance",
        "algorithm",
        "theta",
        "alpha",
        "repeats",
        "seed",
        "r_n",
        "n_n",
        "hypervolume",
    } <= set(table)
    other = SMALL.with_name("random-50.txt")
    result = hheda(
        "compare", SMALL, other, "--algorithms", "hheda,hheda-plus", *common, "--out", out
    )
    assert len(pd.read_csv(out)) == 12 and "HHEDA+ is clearly the best" in result.stdout
    assert "Note on random-50.txt:" in result.stderr


@pytest.mark.parametrize("command", ["solve", "tune", "compare"])
def test_out_never_replaces_an_input(tmp_path, command):
    day = tmp_path / "day.txt"
    day.write_bytes(SMALL.read_bytes())
    result = hheda(command, day, "--generations", 1, "--out", day)
    assert result.exit_code == 1 and "is an input" in result.stderr
    assert day.read_bytes() == SMALL.read_bytes()
