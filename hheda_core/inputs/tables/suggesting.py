"""Which field each column holds, from the words of its heading and the look of its cells."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from hheda_core.inputs.tables.contents import Column
from hheda_core.inputs.tables.fields import Columns, Draft, Field, Several, TableKind, numbered
from hheda_core.inputs.tables.words import meanings_of, parts_of, words_of


class Claim(NamedTuple):
    """The lower, the surer."""

    is_empty: bool
    has_unknown_words: bool
    looks_otherwise: bool
    rule: int
    """-1 for the field's own name."""
    column: int
    field: Field


@lru_cache(maxsize=8192)
def named_by(kind: TableKind, heading: str) -> tuple[tuple[int, Field], ...]:
    """The fields that account for all its known words, each with the first rule that fits."""
    known = [part.meanings for part in parts_of(heading) if part.meanings]
    present, words, found = meanings_of(heading), words_of(heading), []
    for field in kind.fields:
        if words in (words_of(field.name), words_of(field.title)) and not field.unmodelled:
            found.append((-1, field))
            continue
        for at, rule in enumerate(field.rules.split(",")):
            allowed = {*rule.split(), *field.beside.split(), "filler"}
            is_met = present.issuperset(rule.split()) and len(known) >= len(rule.split()) > 0
            if is_met and all(meanings & allowed for meanings in known):
                found.append((at, field))
                break
    return tuple(found)


def could_name(kind: TableKind, heading: str, *fields: str) -> bool:
    return any(field.name in fields for _, field in named_by(kind, heading))


def is_own_name(kind: TableKind, heading: str) -> bool:
    """As a template or one of our own files has it, with or without a unit or a number."""
    bare = re.sub(r"(_minutes|_\d)?( \(.*\))?$|^is_", "", heading)
    return any(rule < 0 for form in (heading, bare) for rule, _ in named_by(kind, form))


def claims_of(kind: TableKind, heading: str, column: Column, at: int) -> list[Claim]:
    has_unknown_words = not all(part.meanings for part in parts_of(heading))
    has_unit, claims = bool(meanings_of(heading) & {"unit", "span", "length"}), []
    for rule, field in named_by(kind, heading):
        # Under the field's own name, words are faults, and no reason to pass the column over.
        is_own = rule < 0 and column.is_words
        if column.filled and not (field.holds.allows(column) or is_own):
            continue
        shows = bool(field.holds.shows(column)) or (rule < 0 and len(named_by(kind, heading)) == 1)
        is_unsure = has_unknown_words and rule >= 0
        if not is_unsure or (shows and (field.holds.is_telling or has_unit)):
            claims.append(Claim(not column.filled, is_unsure, not shows, rule, at, field))
    return claims


def suggest(
    kind: TableKind, headings: Sequence[str], held: Sequence[Column], said: Mapping[int, str]
) -> Columns:
    """What is `said` of columns stands. The other fields take the surest column left."""
    columns = {name: at for at, name in said.items() if kind.field(name)}
    claims = [
        claim
        for at, heading in enumerate(headings)
        if at not in said
        for claim in claims_of(kind, heading, held[at], at)
    ]
    repeated = defaultdict[Several, list[Claim]](list)
    taken = set(said)
    for claim in sorted(claims, key=lambda claim: claim[:-1]):
        if claim.column not in taken and (claim.field.several or claim.field.name not in columns):
            taken.add(claim.column)
            if claim.field.several:
                repeated[claim.field.several].append(claim)
            else:
                columns[claim.field.name] = claim.column
    for several, own in repeated.items():
        columns |= _numbered(kind, several, own, headings, columns)
    for field in kind.fields:
        if field.name in columns and field.unless and set(field.unless) <= set(columns):
            is_chosen = columns[field.name] in said or not any(
                held[columns[name]].filled for name in field.unless
            )
            for name in field.unless if is_chosen else [field.name]:
                del columns[name]
    standing = {name: at for name, at in columns.items() if at in said}
    unsaid = {at for at, column in enumerate(held) if at not in said and column.filled}
    draft = Draft(tuple(headings), held, columns, unsaid)
    if kind.by_cells:
        kind.by_cells(draft)
    return draft.columns | standing


def _numbered(
    kind: TableKind, several: Several, claims: list[Claim], headings: Sequence[str], said: Columns
) -> Columns:
    """Each goes to the group with its key, or else to one where it or the group has none."""
    names = [field.name for field in kind.fields if field.several == several]
    groups = [
        {name: said[numbered(name, n)] for name in names if numbered(name, n) in said}
        for n in range(1, several.most + 1)
    ]
    open_places = [at for at, group in enumerate(groups) if not group]
    for claim in sorted(claims, key=lambda claim: not several.key(headings[claim.column])):
        key, name = several.key(headings[claim.column]), claim.field.name
        keyed = [(group, {several.key(headings[at]) for at in group.values()}) for group in groups]
        same = [group for group, keys in keyed if key in keys]
        loose = [g for g, keys in keyed if g and name not in g and (not key or keys == {""})]
        new = [g for g in groups if not g and (key or not claim.is_empty or not any(groups))]
        for group in (same or loose or new)[:1]:
            group.setdefault(name, claim.column)
    is_ours = all(is_own_name(kind, headings[claim.column]) for claim in claims)
    rank = {claim.column: claim.column if is_ours else at for at, claim in enumerate(claims)}
    surest = sorted(
        (groups[at] for at in open_places),
        key=lambda g: min(map(rank.__getitem__, g.values()), default=len(headings)),
    )
    for at, group in zip(open_places, surest, strict=True):
        groups[at] = group
    return {numbered(name, n): at for n, own in enumerate(groups, 1) for name, at in own.items()}
