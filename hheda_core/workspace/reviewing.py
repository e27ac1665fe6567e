"""Every uploaded table comes this way. New headings and questions have to be settled first."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import PurePath

from hheda_core.errors import InputError
from hheda_core.inputs.address_book import customers_of
from hheda_core.inputs.day.files import DayFiles, NamedFile
from hheda_core.inputs.fleet.reading import cells_of, column_questions, with_fleet
from hheda_core.inputs.fleet.table import fleet_of
from hheda_core.inputs.kinds import CUSTOMERS, KINDS
from hheda_core.inputs.mapping import WITHHELD, TableMapping
from hheda_core.inputs.notes import SETTLED_BY, Doubt
from hheda_core.inputs.plans.solution import solution_lines
from hheda_core.inputs.plans.table import for_its_day, table_visits
from hheda_core.inputs.questions import Question, gathering
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.stops.as_read import mapping_of
from hheda_core.inputs.stops.sheet import Sheet, read_sheet
from hheda_core.inputs.tables.by_cells import OF_THE_BOOKS
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.faults import grouped
from hheda_core.inputs.tables.reading import read_table
from hheda_core.inputs.tables.suggesting import is_own_name
from hheda_core.inputs.tables.table import Table
from hheda_core.inputs.tables.times import proven_order
from hheda_core.inputs.tables.words import means
from hheda_core.inputs.traffic import periods_for, traffic_table_of
from hheda_core.model.instance import Instance
from hheda_core.server.uploads import Upload
from hheda_core.storage.ids import new_id
from hheda_core.workspace import days, fleet_edits, geocoding, own_plans, remembering, rush_hours
from hheda_core.workspace.showing import showing_of
from hheda_core.workspace.state import State

_UNCHANGED = {
    "stops": "the day is",
    "fleet": "the fleet is",
    "customers": "your customers are",
    "traffic": "the rush hours are",
    "plan": "the plan is",
}
_OF_THE_DAY = {
    *SETTLED_BY,
    Doubt.DEPOT_LOAD,
    Doubt.SMALL_HOURS,
    Doubt.NO_CAPACITY,
    Doubt.NEED_IN_COLUMN,
    Doubt.OTHER_NEED,
}
"""They are asked beside the day, where a fleet or a depot can settle them."""


@dataclass
class Review:
    """How a table would be read."""

    table: Table
    questions: list[Question] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)


def take_file(state: State, file: NamedFile, kind: str = "stops") -> State:
    known = remembering.mappings(state)
    if (before := state.day.files.as_read).headings and not state.day.files.is_users_list:
        known = (*known, mapping_of(before))  # that of a saved run
    upload = Upload(new_id(), kind, file, TableMapping(kind), known)
    try:
        if kind == "plan" and solution_lines(file.data):
            return own_plans.bring_plan(state, file)
        if isinstance(source := _read(upload), Instance):
            return days.take_source(state, source, file.name)
        review = review_of(state, upload)
        if review.questions or not _is_known(upload, review.table):
            upload = replace(upload, said=_for_the_office(review.table))
            return _waiting(replace(state, step=state.step + 1), upload)
        return _take(state, upload, review.table)
    except InputError as error:
        raise _refusal(upload, error) from None


def _refusal(upload: Upload, error: InputError) -> InputError:
    lead = f"{upload.file.name} cannot be used, so {_UNCHANGED[upload.kind]} unchanged."
    return InputError(lead, *days.page_lines(error))


def read_anew(state: State) -> State:
    """The list on show, from its file and without the edits since."""
    if not (upload := last_upload(state)):
        return state
    state = _waiting(replace(state, step=state.step + 1), upload)
    return tell(state, state.day.files.sheet.mapping)


def last_upload(state: State) -> Upload | None:
    upload = state.uploaded
    return upload if upload and state.day.files.file_name == upload.file.name else None


def tell(state: State, more: TableMapping) -> State:
    """Other headings may come with another encoding, separator or sheet."""
    if not (upload := state.reviewing):
        return state
    said = upload.said | more
    plain = _read(replace(upload, said=replace(said, columns={})))
    if isinstance(plain, Instance):
        raise InputError("Read so, it is a benchmark file. Upload it as UTF-8.")
    columns = {heading: name for heading, name in said.columns.items() if heading in plain.headings}
    return _waiting(state, replace(upload, said=replace(said, columns=columns)))


def confirm(state: State) -> State:
    if not (upload := state.reviewing):  # a double click
        return state
    if (review := review_of(state, upload)).questions:
        raise InputError("Answer the questions first.")
    table = review.table.confirmed()
    lasting = table.mapping
    if order := proven_order(Cells(table).texts("date")):  # tomorrow's date may not show it
        lasting |= TableMapping(answers={"dates": order})
    try:
        state = _take(state, upload, table)
    except InputError as error:
        raise _refusal(upload, error) from None
    return remembering.with_mapping(cancel(state), lasting)


def cancel(state: State) -> State:
    if state.reviewing:
        state.backend.uploads.drop(state.owner, state.reviewing.id)
    return replace(state, reviewing=None)


def _waiting(state: State, upload: Upload) -> State:
    state.backend.uploads.hold(state.owner, upload)
    return replace(state, reviewing=upload)


def review_of(state: State, upload: Upload) -> Review:
    table = _read(upload)
    assert isinstance(table, Table)
    review, day = Review(table), state.day.files.outcome
    with gathering(review.questions, review.faults):
        if upload.kind == "stops":
            reading = _files(upload).reading
            review.questions += reading.questions
            review.faults += grouped([f for f in reading.faults if f not in reading.placed.faults])
            review.units = reading.units
        elif upload.kind == "fleet":
            cells = cells_of(fleet := fleet_of(table))
            review.units = cells.units
            if isinstance(day, Instance):
                with_fleet(day, fleet, cells)
            else:
                review.questions += column_questions(fleet)
        elif upload.kind == "traffic":
            periods = traffic_table_of(table)
            if isinstance(day, Instance):
                periods_for(periods, day)
        elif isinstance(table, Sheet):
            customers_of(table)
        else:
            review.table = for_its_day(table, instance := showing_of(state).run.instance)
            table_visits(review.table, instance)
    review.questions = [one for one in review.questions if one.doubt not in _OF_THE_DAY]
    return review


@lru_cache(maxsize=2)
def _read(upload: Upload) -> Table | Instance:
    data, name = upload.file.data, PurePath(upload.file.name).stem
    if upload.kind == "stops":
        return read_source(data, name, upload.said, upload.remembered)
    if upload.kind == "customers":
        return read_sheet(data, name, upload.said, upload.remembered, CUSTOMERS)
    return read_table(data, KINDS[upload.kind], upload.said, upload.remembered)


@lru_cache(maxsize=1)
def _files(upload: Upload) -> DayFiles:
    sheet = _read(upload)
    assert isinstance(sheet, Sheet)
    files = DayFiles(sheet)
    return files.on_date(files.dates[0]) if files.dates else files


def _for_the_office(table: Table) -> TableMapping:
    """Prices and the like are suggested to stay off the drivers' sheets."""
    unread = (
        h for at, h in enumerate(table.headings) if at not in (*table.said, *table.columns.values())
    )
    is_new_list = table.kind.name == "stops" and not table.is_confirmed
    books = [
        h for h in unread if is_new_list and means(h, OF_THE_BOOKS) and not means(h, "remark, unit")
    ]
    return TableMapping(table.kind.name, columns=dict.fromkeys(books, WITHHELD))


def _is_known(upload: Upload, table: Table) -> bool:
    """Without headings, two files may look alike and be laid out differently."""
    is_headed = table.headings[0] != "Column 1" or not table.headings[-1].startswith("Column ")
    is_template = all(is_own_name(table.kind, heading) for heading in table.headings)
    if is_template and table.mapping.columns and not table.is_confirmed:
        # What was said of similar headings is only a suggestion.
        plain = _read(replace(upload, remembered=()))
        return isinstance(plain, Table) and plain.columns == table.columns
    return is_template or (table.is_confirmed and is_headed)


def _take(state: State, upload: Upload, table: Table) -> State:
    name = upload.file.name
    if isinstance(table, Sheet):
        if upload.kind == "customers":
            return geocoding.take_customers(state, table, name)
        return replace(days.take_source(state, table, name), uploaded=upload)
    if upload.kind == "fleet":
        return fleet_edits.take(state, fleet_of(table))
    if upload.kind == "traffic":
        return rush_hours.take(state, traffic_table_of(table))
    return own_plans.bring_plan(state, upload.file, table)
