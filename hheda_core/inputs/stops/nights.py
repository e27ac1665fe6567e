"""Which rows of a dated list belong to the shift that began on the evening before."""

from collections.abc import Collection, Sequence

from hheda_core.inputs.tables.times import DAY

Stamps = dict[int, tuple[int, float, float]]
"""By row: its date's ordinal or 0, the minute of the day when its window opens, and its length."""

_QUIET_NIGHT = 6 * 60
"""With no window open for longer around midnight, the days end there."""


def after_midnight(stamps: Stamps, places: Collection[int], is_typed: bool) -> set[int]:
    """`is_typed` says that the dates stand in a column, where they may be the shifts' own."""
    stops = {row: stamp for row, stamp in stamps.items() if row not in places and stamp[0]}
    hours = [stamps[row][1:] for row in places if row in stamps and 0 < stamps[row][2] < DAY - 1]
    turn = _turn_of_day(hours or [stamp[1:] for stamp in stops.values()], is_sure=bool(hours))
    early = {row for row, (_, opens, _) in stops.items() if opens < turn}
    dates = [date for date, _, _ in stops.values()]
    if is_typed and early:
        first, last = min(dates), max(dates)
        # By the calendar, the first date has only an evening and the last only a morning.
        if any(date == (first if row in early else last) for row, (date, *_) in stops.items()):
            return set()
    return early


def _turn_of_day(windows: Sequence[tuple[float, float]], is_sure: bool) -> float:
    """The minute at which one day's work ends and the next begins. 0 unless it is night work."""
    if not windows:
        return 0.0
    windows = sorted(windows)
    end = max(opens + length for opens, length in windows)
    gaps, reached = [], end - DAY
    for opens, length in windows:
        gaps.append((opens - reached, (opens + reached) / 2))
        reached = max(reached, opens + length)
    (at_night, _), (longest, middle) = gaps[0], max(gaps)
    is_day_work = end <= DAY if is_sure else at_night > _QUIET_NIGHT
    return 0.0 if is_day_work or longest <= 0 else max(middle, 0.0)
