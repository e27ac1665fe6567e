"""The columns that are not read. One that could fill an empty field is asked about."""

from collections.abc import Sequence

from hheda_core.formats import unmodelled
from hheda_core.formats.mapping import CARRIED, WITHHELD
from hheda_core.formats.notes import Answer, Assumed, Doubt
from hheda_core.formats.tables.cells import Cells
from hheda_core.formats.tables.fields import MOMENT, WINDOW, Field, numbered
from hheda_core.formats.tables.suggesting import claims_of, named_by
from hheda_core.formats.tables.table import Table
from hheda_core.formats.tables.words import meanings_of
from hheda_core.formats.text import quoted


def check_columns(cells: Cells, asks_all: Sequence[str] = ()) -> None:
    """With fields of text in `asks_all`, any column may be one, unless its heading is harmless."""
    table = cells.table
    for at, heading in enumerate(table.headings):
        column, field = table.held[at], table.kind.field(table.field_of(at))
        facts = {"column": quoted(heading), "values": column.first_values}
        if field and field.unmodelled and any(cell.strip("0:.,") for cell in column.filled):
            refusal = unmodelled.refusal(f"What is in {quoted(heading)}", field.unmodelled, True)
            leave = Answer("Plan without it", {heading: WITHHELD})
            cells.notes.append(Doubt.UNMODELLED.ask(leave, refusal=refusal))
        if field and at not in table.said and not claims_of(table.kind, heading, column, at):
            meaning = table.kind.title_of(table.field_of(at)).lower()
            cells.notes.append(Assumed.BY_CONTENT.note(column=quoted(heading), meaning=meaning))
        if field or at in cells.explained or not column.filled:
            continue
        for claim in () if at in table.said else claims_of(table.kind, heading, column, at):
            if (several := claim.field.several) and not _next_free(table, claim.field):
                leave = Answer("Plan without it", {heading: WITHHELD})
                limit = f"{several.most} {several.what}"
                cells.notes.append(Doubt.PAST_THE_LIMIT.ask(leave, limit=limit, **facts))
                cells.explained.add(at)
        if at in cells.explained:
            continue
        names = [] if at in table.said else _could_fill(table, at)
        is_aside = meanings_of(heading) & set(table.kind.aside.split())
        if names or (asks_all and at not in table.said and not is_aside):
            is_hidden = at in table.hidden
            names += [name for name in asks_all if not (cells.has(name) or column.amounts)]
            answers = [Answer(table.kind.title_of(name), {heading: name}) for name in names[:4]]
            answers.append(Answer("Not needed", {heading: WITHHELD if is_hidden else CARRIED}))
            doubt = Doubt.HIDDEN_COLUMN if is_hidden else Doubt.UNREAD_COLUMN
            cells.notes.append(doubt.ask(*answers, **facts))
        else:
            kind = Assumed.COLUMN_WITHHELD if at in table.withheld else Assumed.COLUMN_NOT_USED
            cells.notes.append(kind.note(column=quoted(heading)))


def require(cells: Cells, name: str) -> None:
    """Asks which column holds a field that such a table cannot do without."""
    table = cells.table
    if (field := table.kind.field(name)) and not cells.has(name):
        free = [at for at in range(len(table.headings)) if at not in table.columns.values()]
        fitting = [table.headings[at] for at in free if field.holds.allows(table.held[at])]
        if not fitting:
            found = ", ".join(map(quoted, table.headings[:30]))
            cells.refuse(f"A column {quoted(name)} is needed. The columns found are {found}.")
            return
        answers = (Answer(heading, {heading: name}) for heading in fitting[:6])
        cells.notes.append(Doubt.WHICH_COLUMN.ask(*answers, field=field.title.lower()))


def _could_fill(table: Table, at: int) -> list[str]:
    """The likeliest first."""
    kind, heading, column = table.kind, table.headings[at], table.held[at]
    meanings, claims = meanings_of(heading), claims_of(kind, heading, column, at)
    is_aside = bool(meanings & set(kind.aside.split())) and not meanings & {"unit", "weight"}
    is_timed = bool(MOMENT.shows(column) or WINDOW.shows(column))

    def is_rival(field: Field, rule: int) -> bool:
        """Whether its heading says so as clearly as that of the column which was taken."""
        taken = table.columns[field.name]
        others = named_by(kind, table.headings[taken])
        return taken not in table.said and (rule, field) in others

    names = []
    for rule, field in named_by(kind, heading):
        fits = any(claim.field is field for claim in claims)
        is_free = not _is_filled(table, field)
        if field.unmodelled or not (field.is_sought or field.is_rivalled or at in table.hidden):
            continue
        if is_free and (fits or (field.is_sought and not column.is_dates)):
            names.append(field.name)
        elif fits and field.several:
            names += [_next_free(table, field), field.name]
        elif (
            fits
            and at not in table.hidden
            and field.name in table.columns
            and is_rival(field, rule)
        ):
            names.append(field.name)
    for field in () if is_aside else kind.fields:
        # Bare numbers can be times of day too, but are less often so.
        shows = field.holds.shows(column) or (field.holds is MOMENT and _is_figures(table, at))
        if field.is_sought and shows:
            if not _is_filled(table, field):
                names.append(field.name)
            elif field.several and (is_timed or meanings & {"unit", "weight", "volume"}):
                names += [_next_free(table, field)] * bool(field.holds.shows(column))

    def unlikeness(name: str) -> int:
        field = kind.field(name)
        return -len(meanings & set(field.rules.replace(",", " ").split())) if field else 0

    return sorted(dict.fromkeys(filter(None, names)), key=unlikeness)


def _is_figures(table: Table, at: int) -> bool:
    return any(table.held[at].amounts) and not table.held[at].is_codes


def _is_filled(table: Table, field: Field) -> bool:
    """Itself, or by others that say the same."""
    same = [other.name for other in table.kind.fields if field.name in other.unless]
    has_all = field.unless and set(field.unless) <= set(table.columns)
    return bool(has_all or {field.name, *same} & set(table.columns))


def _next_free(table: Table, field: Field) -> str:
    most = field.several.most if field.several else 1
    names = (numbered(field.name, number) for number in range(2, most + 1))
    return next((name for name in names if name not in table.columns), "")
