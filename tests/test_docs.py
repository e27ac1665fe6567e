"""The docs' examples, run in order. A `csv NAME` block is a file for the examples after it."""

import re
import shlex
import shutil

import click
import pytest

from hheda_core import Options, limits
from hheda_core.cli import main
from hheda_core.solvers.runner import Search
from tests.overtime import end_after_a_few_generations
from tests.support import ROOT, hheda

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.M | re.S)


def check_command(words, language):
    """A server, or a `bash` block that needs one, can only have its flags checked."""
    if language == "sh" and words and words[0] != "dashboard":
        result = hheda(*words)
        assert result.exit_code == 0, result.output
    elif words:
        main.commands[words[0]].make_context(words[0], words[1:])


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Search, "_end", end_after_a_few_generations)
    monkeypatch.setattr(Options, "time_limit", property(lambda one: 0.05 if one.seconds else 600))
    text, names = page.read_text("utf-8"), {}
    for language, file_name, code in BLOCK.findall(text):
        if language == "csv":
            (tmp_path / file_name).write_text(code, "utf-8")
        elif language == "python":
            exec(code, names)
        else:
            for line in re.findall(r"^hheda\b(.*)", code.replace("\\\n", ""), re.M):
                check_command(shlex.split(line), language)

    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_flag_is_in_the_docs():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    flags = {
        flag.opts[0]
        for command in main.commands.values()
        for flag in command.params
        if isinstance(flag, click.Option)
    }
    assert {flag for flag in flags if not re.search(rf"{flag}(?![\w-])", text)} == set()


def test_the_stated_limits_are_the_real_ones():
    text = (ROOT / "docs" / "formats.md").read_text("utf-8")
    assert re.findall(r"\| ([\d,]+)(?: MB)? \|", text.split("## Stop lists")[0]) == [
        f"{limits.MAX_STOPS:,}",
        f"{limits.MAX_DAYS}",
        f"{limits.MAX_LIST_ROWS:,}",
        f"{limits.MAX_PLACES}",
        f"{limits.MAX_LOAD_KINDS}",
        f"{limits.MAX_WINDOWS}",
        f"{limits.MAX_VEHICLES:,}",
        f"{limits.MAX_VEHICLE_KINDS}",
        f"{limits.MAX_PERIODS}",
        f"{limits.MAX_REPLAY_ROWS:,}",
        f"{limits.MAX_LIST_BYTES >> 20}",
        f"{limits.MAX_UNPACKED_BYTES >> 20}",
        f"{limits.MAX_CUSTOMERS:,}",
        f"{limits.MAX_COLUMNS}",
        f"{limits.MAX_FILE_BYTES >> 20}",
        f"{limits.MAX_OWN_PLANS}",
    ]
