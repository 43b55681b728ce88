"""The options that say how a table is to be read. Every command that reads one takes them."""

import json
import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Self

from lambdatau.errors import InputError, Problem, did_you_mean, place_of

DATE_ORDERS = "day-first", "month-first", "year-first"
IGNORE = "ignore"  # the role of a column that is not to be used


def matches(pattern: str, text: str) -> bool:
    """Whatever the case. `*` stands for any text and `?` for any one character; 12 equals 12.0."""
    pattern, text = (re.sub(r"^(\d+)\.0+$", r"\1", each.casefold()) for each in (pattern, text))
    if "*" not in pattern and "?" not in pattern:
        return pattern == text
    from fnmatch import fnmatchcase

    return fnmatchcase(text, pattern.replace("[", "[[]"))


class Condition(NamedTuple):
    """Keeps the rows in which a column has a value, or those in which it has not."""

    column: str
    value: str
    equal: bool

    @classmethod
    def parse(cls, text: str) -> Self:
        found = re.fullmatch(r"([^<>]+?) ?(!=|==?) ?(.*)", text)
        if not found:
            remedy = "Write COLUMN=VALUE or COLUMN!=VALUE."
            raise InputError(Problem(f"'{text}' is not a condition", remedy, place_of(text)))
        return cls(found[1], found[3], found[2] != "!=")


class TableOptions(NamedTuple):
    columns: Sequence[tuple[str, str]] = ()  # each heading, with its role
    words: Mapping[str, str] = {}  # each word or pattern, with its meaning
    where: Sequence[Condition] = ()
    sheet: str | None = None
    encoding: str | None = None
    dates: str | None = None  # one of DATE_ORDERS
    skip_bad_rows: bool = False
    decimal: str | None = None  # point or comma
    required_headings: Collection[str] = ()  # a settings file may name more than a table has
    in_study: bool = False  # then messages name keys in place of flags

    def spell(self, key: str, value: str | None = None) -> str:
        """An option as the user would give it. With no value it is a switch."""
        if self.in_study:
            return f"'{key}: {'true' if value is None else _in_yaml(value)}'"
        flag = f"--{key.replace('_', '-')}"
        return flag if value is None else f"{flag} {_in_shell(value)}"

    def terms(self) -> list[tuple[str, str]]:
        """Those that choose the rows, for a report's provenance."""
        kept = (f"{each.column}{'=' if each.equal else '!='}{each.value}" for each in self.where)
        return [
            *(("Rows kept", each) for each in kept),
            *([("Sheet", self.sheet)] if self.sheet else []),
        ]

    def spell_column(self, role: str, heading: str = "HEADING") -> str:
        if self.in_study:
            return f"'columns: {{{_in_yaml(heading)}: {role}}}'"
        return self.spell("column", f"{role}={heading}")

    def spell_word(self, word: str, meaning: str) -> str:
        if self.in_study:
            return f"'words: {{{_in_yaml(word)}: {meaning}}}'"
        return self.spell("word", f"{word}={meaning}")

    def meaning(self, text: str, usual: Mapping[str, str]) -> str | None:
        """What a cell means, if anything says. `usual` has the known words, in lower case.

        The user's words outrank the known ones, and a longer pattern outranks a shorter.
        A lone `*` stands for every word that is otherwise unknown.
        """
        own = [each for each in self.words if each != "*" and matches(each, text)]
        if own:
            best = max(own, key=lambda each: (len(re.sub(r"[*?]", "", each)), "*" not in each))
            return usual[self.words[best].casefold()]
        if known := usual.get(text.casefold().removesuffix(".0").removesuffix(".")):
            return known
        return usual[self.words["*"].casefold()] if text and "*" in self.words else None

    def check_meanings(self, usual: Collection[str], listed: str) -> None:
        """Refuses a meaning that this kind of table does not have."""
        for meaning in self.words.values():
            if meaning.casefold() not in usual:
                remedy = did_you_mean(meaning, usual, f"A word can mean {listed}.")
                message = f"there is no meaning '{meaning}' here"
                raise InputError(Problem(message, remedy, place_of(meaning)))


def _in_shell(text: str) -> str:
    """Double quotes work in every shell, unless the text holds what a Unix shell would expand."""
    if re.fullmatch(r"[\w=.,:/+-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`!\\]', text) else f'"{text}"'


def _in_yaml(text: str) -> str:
    return text if re.fullmatch(r"\w[\w ./=-]*", text) else json.dumps(text, ensure_ascii=False)
