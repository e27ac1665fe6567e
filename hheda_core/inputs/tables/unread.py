"""The columns that are not read. One that could fill an empty field is asked about."""

from collections.abc import Sequence

from hheda_core.inputs import unmodelled
from hheda_core.inputs.mapping import CARRIED, WITHHELD
from hheda_core.inputs.notes import Answer, Assumed, Doubt, Note
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.fields import Field, numbered
from hheda_core.inputs.tables.holds import MOMENT, NUMBER
from hheda_core.inputs.tables.suggesting import claims_of, named_by
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.tables.words import meanings_of, means
from hheda_core.inputs.text import quoted


def check_columns(cells: Cells, texts: Sequence[str] = ()) -> None:
    """With the `texts` that it could be, any column is asked about that is not harmless."""
    table = cells.table
    for at, (heading, column) in enumerate(zip(table.headings, table.held, strict=True)):
        field, name = table.kind.field(table.field_of(at)), quoted(heading)
        if field and field.unmodelled and any(cell.strip("0:.,") for cell in column.filled):
            refusal = unmodelled.refusal(f"What is in {name}", field.unmodelled, can_go=True)
            leave = Answer("Plan without it", {heading: WITHHELD})
            cells.notes.append(Doubt.UNMODELLED.ask(leave, refusal=refusal))
        elif field and at not in table.said and not claims_of(table.kind, heading, column, at):
            cells.notes.append(Assumed.BY_CONTENT.note(column=name, meaning=field.title.lower()))
        elif not field and column.filled and at not in cells.explained:
            unused = Assumed.COLUMN_WITHHELD if at in table.withheld else Assumed.COLUMN_NOT_USED
            doubt = None if at in table.said else _doubt(table, at, texts)
            cells.notes.append(doubt or unused.note(column=name))


def require(cells: Cells, name: str) -> None:
    """Asks which column holds a field that such a table cannot do without."""
    table = cells.table
    if (field := table.kind.field(name)) and not cells.has(name):
        free = [at for at in range(len(table.headings)) if at not in table.columns.values()]
        if fitting := [table.headings[at] for at in free if field.holds.allows(table.held[at])]:
            answers = (Answer(heading, {heading: name}) for heading in fitting[:6])
            cells.notes.append(Doubt.WHICH_COLUMN.ask(*answers, field=field.title.lower()))
        else:
            found = ", ".join(map(quoted, table.headings[:30]))
            cells.refuse(f"A column {quoted(name)} is needed. The columns found are {found}.")


def _doubt(table: Table, at: int, texts: Sequence[str]) -> Note | None:
    kind, heading, column = table.kind, table.headings[at], table.held[at]
    is_stops = kind.name == "stops"
    leave = Answer("Leave it out" if is_stops else "Not needed", {heading: WITHHELD})
    facts = {"column": quoted(heading), "values": column.first_values}
    for field in (claim.field for claim in claims_of(kind, heading, column, at)):
        if field.several and not _places_for(table, field)[:-1] and field.name in table.columns:
            limit = f"{field.several.most} {field.several.what}"
            return Doubt.PAST_THE_LIMIT.ask(leave, limit=limit, **facts)
    is_aside = means(heading, kind.aside) and not means(heading, "unit, weight")
    names = _could_fill(table, at, is_aside)
    if not names and (is_aside or not texts):
        return None
    names += [name for name in texts if name not in table.columns and not column.amounts]
    answers = [Answer(kind.title_of(name), {heading: name}) for name in names[:4]]
    if at in table.hidden:
        return Doubt.HIDDEN_COLUMN.ask(*answers, leave, **facts)
    carry = [Answer("Only for drivers", {heading: CARRIED})] * is_stops
    return Doubt.UNREAD_COLUMN.ask(*answers, *carry, leave, **facts)


def _could_fill(table: Table, at: int, is_aside: bool) -> list[str]:
    """By its heading, and then by its cells alone. The likeliest first."""
    kind, heading, column = table.kind, table.headings[at], table.held[at]
    fitting, names = [claim.field for claim in claims_of(kind, heading, column, at)], []
    for rule, field in named_by(kind, heading):
        is_free, is_fit = not _is_filled(table, field), field in fitting
        is_rival = is_fit and (
            field.several or table.columns.get(field.name, at) not in (*table.said, at)
        )
        is_named = is_fit or (field.is_sought and rule < 1 and not column.is_dates)
        if not (field.unmodelled or field.holds.is_label) and (is_named if is_free else is_rival):
            names += _places_for(table, field)
    is_telling = column.clocks or column.is_windows or means(heading, "unit, weight, volume")
    for field in (field for field in kind.fields if field.is_sought and not is_aside):
        if not _is_filled(table, field):
            # Bare numbers can be times of day too.
            shows = field.holds.shows(column) or (field.holds is MOMENT and NUMBER.shows(column))
            names += [field.name] * bool(shows)
        elif field.several and field.holds.shows(column) and is_telling:
            names += _places_for(table, field)[:-1]

    def unlikeness(name: str) -> int:
        field = kind.field(name)
        wanted = field.rules.replace(",", " ").split() if field else []
        return -len(meanings_of(heading) & set(wanted))

    return sorted(dict.fromkeys(names), key=unlikeness)


def _is_filled(table: Table, field: Field) -> bool:
    """Itself, or by others that say the same."""
    same = [other.name for other in table.kind.fields if field.name in other.unless]
    has_all = field.unless and set(field.unless) <= set(table.columns)
    return bool(has_all or {field.name, *same} & set(table.columns))


def _places_for(table: Table, field: Field) -> list[str]:
    """As a further one of its kind, where there is room, and then as the field itself."""
    most = field.several.most if field.several and _is_filled(table, field) else 1
    further = (numbered(field.name, number) for number in range(2, most + 1))
    return [*[name for name in further if name not in table.columns][:1], field.name]
