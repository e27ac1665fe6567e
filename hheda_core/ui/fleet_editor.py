"""The Fleet page's table, whose cells can be changed."""

from functools import partial

from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.ui import messages, table_editor
from hheda_core.ui.table_editor import Rows
from hheda_core.workspace import fleet_edits
from hheda_core.workspace.fleet_form import CAPACITY_HELP, COLUMNS

_HELP = {column.heading: column.help for column in COLUMNS.values()}


def show(table: FleetTable) -> None:
    table_editor.show(
        "fleet",
        [(heading or "(no heading)", _help(heading)) for heading in table.headings],
        table.rows,
        lambda state, rows: fleet_edits.edit(
            state, FleetTable(table.headings, rows, mapping=table.mapping)
        ),
        partial(_order, table.headings),
    )


def _order(headings: tuple[str, ...], rows: Rows) -> list[int]:
    """It is wider than a page, so the columns in use come first, and of those loads and rates."""

    def rank(at: int) -> tuple[bool, bool]:
        is_main = at < 2 or headings[at].startswith(("Capacity", "Cost"))
        return at > 0 and not any(row[at] for row in rows), not is_main

    return sorted(range(len(headings)), key=rank)


def _help(heading: str) -> str | None:
    text = CAPACITY_HELP if heading.startswith("Capacity") else _HELP.get(heading)
    return text and messages.plain(text)
