"""Finds the names in a tree's tables that may not be the independent items they are taken for."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from lambdatau.errors import MOST_SUGGESTIONS, Assumption, InputError, Place, Problem, did_you_mean
from lambdatau.formats.tables.layout import is_number

_NEGATED = re.compile(
    r"(?:[/~!¬\\–−-]|NOT\s|NOT(?=\())\s*\(?(?P<name>.+?)\)?|(?P<primed>.+)['\u2032’]", re.IGNORECASE
)
# These may as well be names of their own, such as A' for the twin of A.
_PERHAPS_NEGATED = re.compile(r"(?:^| )not(?= |$)| bar$|['\u2032’]$")
_NEGATE = "If it is a negation, give it a NOT gate of its own. If not, rename it."


def is_negation(word: str, defined: Collection[str]) -> bool:
    """Of a word among a gate's inputs that has no row of its own."""
    found = None if word in defined else _NEGATED.fullmatch(word)
    return bool(found and (found["name"] or found["primed"]) in defined)


def refuse_negation(name: str, place: Place, defined: Collection[str]) -> None:
    """A row for 'NOT A' would make an item that is independent of A. Raises InputError."""
    if (found := _NEGATED.fullmatch(name)) and found["name"] in defined:
        raise InputError(Problem(f"'{name}' looks like a negation", _NEGATE, place))


def _spelling(name: str) -> str:
    """The same for names that differ only in capitals, or in what parts their words."""
    return re.sub(r"(?<=\w)[ _.-]+(?=\w)", " ", name.casefold().replace("_", " "))


def doubts_about(
    events: Mapping[str, Place], labels: Mapping[str, str], defined: Collection[str]
) -> Iterator[Problem]:
    """Assumptions, and errors. `labels` has what each event is called."""
    known, alike = {*map(_spelling, defined)}, defaultdict[str, list[str]](list)
    for name, place in events.items():
        for text in {_spelling(name), _spelling(labels[name])}:
            alike[text].append(name)
        rest, negations = _PERHAPS_NEGATED.subn("", _spelling(name))
        if name.startswith((*"/~!¬\\",)) or (negations and rest.strip() in known):
            message = f"'{name}' is taken as an event of its own, and not as a negation"
            yield Assumption(message, _NEGATE, place)
    for names in (each for _, each in sorted(alike.items()) if each[1:]):
        listed, label, place = ", ".join(names), labels[names[0]], events[names[1]]
        remedy = "If they are one event, give it the same ID in every row."
        if all(map(is_number, names)):  # these may only count the rows
            message = f"the events with the IDs {listed} are each called '{label}'"
            yield Problem(message, f"{remedy} If not, name them differently.", place)
        else:
            message = f"the events {listed} are taken as independent, though their names are alike"
            yield Assumption(message, remedy, place)


def undefined_among(inputs: Mapping[str, Place], defined: Collection[str]) -> Iterator[Problem]:
    for count, name in enumerate(each for each in inputs if each not in defined):
        known = sorted(defined) if count < MOST_SUGGESTIONS else ()
        remedy = did_you_mean(name, known, "Give it a row, with its figures or its inputs.")
        yield Problem(f"'{name}' is not defined", remedy, inputs[name])
