"""What vehicles have, and which stops need it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from hheda_core.inputs.notes import Answer, Assumed, Caution, Doubt, Note
from hheda_core.inputs.stops.needs import skill_of, split_skills
from hheda_core.inputs.tables.cells import Cells
from hheda_core.inputs.tables.contents import is_yes, is_yes_or_no
from hheda_core.inputs.tables.suggesting import could_name
from hheda_core.inputs.tables.words import words_of
from hheda_core.inputs.text import quoted
from hheda_core.model.fleet import Fleet
from hheda_core.model.instance import Instance
from hheda_core.model.stops import skill_key
from hheda_core.wording import listed

_MOST_WORDS = 12
"""Past that, a column holds remarks."""


def read_skills(cells: Cells, instance: Instance) -> list[tuple[str, ...]]:
    """A column of yes and no is a skill, and so is a type or model that a stop needs."""
    table, has_flags = cells.table, any(_is_flags(texts) for _, texts in instance.other_columns)
    skills = [list(own or ()) for own in cells.parsed("skills", split_skills)]
    needed, asked = _needed(instance), _asked_for(instance)
    for at, (heading, column) in enumerate(zip(table.headings, table.held, strict=True)):
        if at in (*table.columns.values(), *table.withheld):
            continue
        skill = needed.get(_key(heading)) or needed.get(_key(skill_of(heading)), skill_of(heading))
        if column.is_flags and (_key(skill) in asked or not column.amounts):
            cells.explained |= {at} if _key(skill) in asked or has_flags else set()
            for own, text in zip(skills, column.cells, strict=True):
                own += [skill] * is_yes(text)
        elif could_name(table.kind, heading, "vehicle"):
            cells.explained.add(at)
            for own, text in zip(skills, column.cells, strict=True):
                own += [needed[_key(text)]] if _key(text) in needed else []
    return [tuple(dict.fromkeys(own)) for own in skills]


def with_needs(cells: Cells, instance: Instance) -> Instance:
    """A column of the stops that is not read can still name a skill, or be headed as one."""
    offered = {_key(skill): skill for kind in instance.fleet for skill in kind.skills}
    needs = [list(instance.needs_of(stop)) for stop in range(len(instance.ids))]
    asked = _asked_for(instance)
    spare = [skill for key, skill in offered.items() if key not in asked]
    for heading, texts in instance.other_columns if offered else ():
        said, own = cells.answer(key := f"need:{heading}"), texts[1 : instance.size + 1]
        if _is_flags(own):
            skill = offered.get(_key(said or skill_of(heading)))
            wanted, choices = [[skill] * is_yes(text) if skill else [] for text in own], spare
            ways = [
                Answer(f"They need {one}", answers={key: one}) for one in choices[:4] if not skill
            ]
        else:
            known = offered | (_other_needs(cells, heading, own, offered) if said == "yes" else {})
            wanted = [
                [known[k] for k in map(_key, split_skills(text)) if k in known] for text in own
            ]
            choices = sorted({one for some in wanted for one in some})
            ways = [Answer("Yes", answers={key: "yes"})] * bool(choices)
            wanted = wanted if said == "yes" else []
        if ways and not said:
            facts = {"column": quoted(heading), "skills": listed(list(map(quoted, choices[:4])))}
            cells.notes.append(
                Doubt.NEED_IN_COLUMN.ask(*ways, Answer("No", answers={key: "no"}), **facts)
            )
        elif named := sorted({one for some in wanted for one in some}):
            cells.notes.append(
                Assumed.NEED_FROM_COLUMN.note(column=quoted(heading), skill=listed(named))
            )
            unused = Assumed.COLUMN_NOT_USED.note(column=quoted(heading)).text
            instance = replace(instance, notes=tuple(n for n in instance.notes if n != unused))
            for stop, some in enumerate(wanted, 1):
                needs[stop] += [one for one in some if _key(one) not in map(_key, needs[stop])]
    if needs == [list(instance.needs_of(stop)) for stop in range(len(needs))]:
        return instance
    return replace(instance, needs=tuple("; ".join(own) for own in needs))


def _other_needs(
    cells: Cells, heading: str, texts: tuple[str, ...], offered: dict[str, str]
) -> dict[str, str]:
    """The skill that is said to meet each word that no vehicle has, such as "frozen"."""
    words = {_key(word): word for text in dict.fromkeys(texts) for word in split_skills(text)}
    met = {}
    for word in (w for key, w in words.items() if key not in offered and len(words) <= _MOST_WORDS):
        if not (said := cells.answer(key := f"need:{heading}:{_key(word)}")):
            ways = [Answer(f"They need {one}", answers={key: one}) for one in offered.values()]
            alike = Answer("Any vehicle will do", answers={key: "no"})
            facts = {"column": quoted(heading), "need": quoted(word)}
            cells.notes.append(Doubt.OTHER_NEED.ask(*ways[:4], alike, **facts))
        elif _key(said) in offered:
            met[_key(word)] = offered[_key(said)]
    return met


def _needed(instance: Instance) -> dict[str, str]:
    stops = range(len(instance.ids))
    return {_key(need): need for stop in stops for need in instance.needs_of(stop)}


def _asked_for(instance: Instance) -> set[str]:
    """The keys of the skills that stops need, or that head a column of theirs."""
    return {*_needed(instance), *(_key(skill_of(heading)) for heading, _ in instance.other_columns)}


def _key(text: str) -> str:
    return "".join(words_of(text)) or text


def _is_flags(texts: tuple[str, ...]) -> bool:
    return all(map(is_yes_or_no, set(texts))) and any(map(is_yes, set(texts)))


def unmet_needs(instance: Instance) -> Iterator[Note]:
    asking = defaultdict[tuple[str, ...], list[int]](list)
    for stop in range(1, instance.size + 1):
        if needs := instance.needs_of(stop):
            asking[needs].append(stop)
    fleet = Fleet(instance.fleet, None, is_listed=True)
    rows_with = defaultdict[str, set[int]](set)
    for row in range(len(fleet.types)):
        own_names = (skill_key(fleet.vehicle(number).name) for number in fleet.numbers(row))
        for skill in (*fleet.skills(row), *own_names):
            rows_with[skill].add(row)
    unmet = defaultdict[str, list[int]](list)
    for needs, stops in asking.items():
        able = [rows_with[skill_key(need)] for need in needs]
        if not set.intersection(*able):
            unknown = [need for need, rows in zip(needs, able, strict=True) if not rows]
            what = listed(list(map(quoted, unknown or needs)))
            unmet[what if unknown else f"{what} together"] += stops
    for what, stops in list(unmet.items())[:20]:
        labels = listed([instance.label(stop) for stop in sorted(stops)], most=5)
        yield Caution.UNMET_NEED.note(needs=what, stops=labels)
