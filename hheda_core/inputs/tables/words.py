"""A heading as words, however they were joined or shortened, and what each can mean."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from hheda_core.inputs.tables.lexicon import MEANINGS

_GAPS = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z]{2})(?<!ft)(?=\d)"
    r"|(?<=[぀-힣])(?=[!-~])|(?<=[!-~])(?=[぀-힣])"
)
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_SHORT_PARTS = {"id", "no", "nr", "tw", "kg", "km", "wt", "to", "x", "y", "m3"}
"""Other words of one or two letters are found only where they stand alone."""


class Word(NamedTuple):
    text: str
    meanings: frozenset[str]
    """Empty for one that is not known."""


def _plain(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return unicodedata.normalize("NFC", "".join(letters))


def words_of(text: str) -> list[str]:
    """Lower case, without accents or signs, camelCase taken apart."""
    letters = _GAPS.sub(" ", _plain(text[:200].replace("№", "#"))).replace("#", " no ")
    plain = letters.casefold().translate(str.maketrans("ıłđ", "ild"))
    return re.findall(r"[^\W_]+|[€$£¥₹]", plain)


def says(text: str, pattern: str) -> bool:
    """Whether all its words fit. A space in the pattern may be left out."""
    return bool(_compiled(pattern).fullmatch(" ".join(words_of(text))))


def mentions(text: str, pattern: str) -> bool:
    return bool(_compiled(pattern).search(" ".join(words_of(text))))


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(re.sub(r" \??", " ?", _plain(pattern)))


@lru_cache(maxsize=4096)
def parts_of(heading: str) -> tuple[Word, ...]:
    """In brackets, a word that is not known is a remark."""
    outside = words_of(_BRACKETS.sub(" ", unicodedata.normalize("NFKC", heading[:200])))
    words = words_of(re.sub(r"/(?=\s*[^\W\d])", " per ", heading[:200]))
    if words[-1:] == ["in"]:  # "Totes in", but "weight in kg"
        words[-1] = "inbound"
    if len(words) > 1 and words[0] in ("n", "no", "nr", "nb", "num", "number"):
        counted = {"unit", "vehicles", *["vehicle"] * (words[0] in ("nb", "num"))}
        words[0] = "count" if counted & _split(words[1])[0].meanings else words[0]
    parts = (part for word in _phrases(words) for part in _split(word))
    return tuple(p for p in parts if p.meanings or any(p.text in word for word in outside))


def meanings_of(heading: str) -> set[str]:
    return {meaning for part in parts_of(heading) for meaning in part.meanings}


def means(heading: str, rules: str) -> bool:
    """Whether its words have all the meanings of one of the rules, which stand between commas."""
    return any(map(meanings_of(heading).issuperset, map(str.split, rules.split(","))))


def same_heading(one: str, other: str) -> bool:
    return one == other or (bool(words_of(one)) and words_of(one) == words_of(other))


def _phrases(words: list[str]) -> Iterator[str]:
    while words:
        size = next((n for n in (4, 3, 2) if "".join(words[:n]) in _lexicon()), 1)
        size = 1 if min(map(len, words[:size])) < 2 and words[0].isascii() else size
        yield "".join(words[:size])
        words = words[size:]


@cache
def _lexicon() -> dict[str, frozenset[str]]:
    meanings = defaultdict[str, set[str]](set)
    for meaning, words in MEANINGS.items():
        for word in words.split():
            meanings["".join(words_of(word))].add(meaning)
    return {word: frozenset(own) for word, own in meanings.items()}


@cache
def _abbreviations() -> dict[str, frozenset[str]]:
    """A word's first four letters or more, or its consonants, where no other word has them."""
    found = defaultdict[str, set[frozenset[str]]](set)
    for word, meanings in _lexicon().items():
        if len(word) > 4 and word.isascii() and not meanings & {"partner", "prize", "release"}:
            consonants = word[0] + re.sub("[aeiou]", "", word[1:])
            for short in (consonants, *(word[:n] for n in range(4, 9))):
                found[short].add(meanings)
    return {short: own.pop() for short, own in found.items() if len(own) == 1 < len(short) - 1}


def _known(word: str) -> Word | None:
    for ending in ("", "s", "e", "n", "es", "en"):
        stem = word.removesuffix(ending)
        if stem in _lexicon() and (len(stem) > 2 or stem in (word, "kg")):
            return Word(stem, _lexicon()[stem])
    return None


@lru_cache(maxsize=4096)
def _split(word: str) -> tuple[Word, ...]:
    """Into the fewest known words. Chinese, Japanese and Korean may have others between."""
    if word.isdigit():
        return (Word(word, frozenset(["filler"])),)
    if known := _known(word):
        return (known,)
    has_spaces = word[0] < "぀"
    best: dict[int, tuple[Word, ...]] = {0: ()}
    for end in range(1, min(len(word), 40) + 1):
        ways = [
            (*best[start], part)
            for start in best
            if (part := _known(word[start:end]))
            and (not has_spaces or end - start > 2 or part.text in _SHORT_PARTS)
        ]
        if not has_spaces:
            ways.append((*best[end - 1], Word(word[end - 1], frozenset())))
        if ways:
            best[end] = min(ways, key=lambda way: sum(1 if p.meanings else 9 for p in way))
    if len(word) in best or word in _abbreviations():
        return best.get(len(word)) or (Word(word, _abbreviations()[word]),)
    # A compound means what its last part does.
    last = next(filter(None, (_known(word[at:]) for at in range(3, len(word) - 5))), None)
    return (Word(word, frozenset()), *filter(None, [last]))
