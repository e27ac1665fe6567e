"""The drivers of the last day's plan, as today's usual ones."""

from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.inputs.plans.usual import served_in, usual_cells
from hheda_core.inputs.samples import sample_named
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.sheet_edits import edited_rows, with_new_column
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.storage.runs import Summary
from hheda_core.views.provenance import day_title
from hheda_core.workspace import days, fields, searching, streets
from hheda_core.workspace.showing import Showing, showing_of
from hheda_core.workspace.state import State, Target

_RUNS_BACK = 20
_COLUMN = "usual_vehicle"


def note_handed_over(state: State, showing: Showing, plan: Plan) -> None:
    if showing.is_mine:
        with suppress(OSError):  # the plan that was looked at then stands in
            state.backend.kept(showing.opened).hand_over(plan)


def last_day(state: State, today: Instance) -> tuple[str, Summary] | None:
    """A run of the list's day before, or else of the user's last list. One handed over is first."""
    files, store = state.day.files, state.backend.runs
    if not isinstance(files.source, Sheet) or any(today.usual_vehicle):
        return None
    runs = {run_id: header.summary for run_id, header in store.list(state.owner)[0].items()}
    earlier = files.dates[: files.dates.index(files.date)] if files.date in files.dates else ()
    titles = [day_title(replace(today, date=date)) for date in earlier[-1:]]
    found = [run_id for run_id, run in runs.items() if run.day in titles]
    if not found and files.is_users_list:
        fingerprint, same = today.fingerprint, day_title(today) * bool(today.date)
        found = [
            run_id
            for run_id, run in runs.items()
            if run.fingerprint != fingerprint
            and run.day != same
            and not sample_named(run.day.partition(",")[0])
        ][:_RUNS_BACK]
    run_id = next(filter(store.was_handed_over, found), next(iter(found), None))
    return (run_id, runs[run_id]) if run_id else None


def keep_drivers_of(state: State, run_id: str) -> State:
    """They go into the list's column of usual vehicles, and the day is run."""
    then, today = showing_of(replace(state, run_id=run_id)), days.instance_to_plan(state)
    plans = then.run.plans
    plan = state.backend.kept(then.opened).driven() or Target().met_among(plans) or plans[-1]
    if any(today.usual_vehicle):  # a double click
        return state
    try:
        cells = usual_cells(today, served_in(then.run.instance, plan))
    except InputError:
        raise InputError("None of that day's customers is in this list. Press Run.") from None
    rows = state.day.files.reading.order[1 : today.size + 1]

    def filled(sheet: Sheet) -> Sheet:
        sheet = sheet if _COLUMN in sheet.columns else with_new_column(sheet, _COLUMN)
        edits = {row: {sheet.columns[_COLUMN]: cells[at]} for at, row in enumerate(rows, 1)}
        return replace(sheet, rows=edited_rows(sheet, edits, (), ()))

    if state.search.keep_drivers == "no":
        state = fields.KEEP_DRIVERS.enter(state, "firmly")
    return streets.when_routed(days.edit_sheet(state, filled), searching.run)
