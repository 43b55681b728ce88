"""Looks among a life table's columns for those that are unused, or misused, and could matter."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.formats.tables.cells import FLAGS
from lambdatau.formats.tables.layout import Sample, is_number
from lambdatau.formats.tables.life_layout import EVENT_WORDS, FAILED, suggests_event
from lambdatau.formats.tables.options import IGNORE, TableOptions
from lambdatau.formats.tables.reader import TableReader
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.units import plain, words_of

_MOST_SUGGESTED = 3


def _is_flag(sample: Sample) -> bool:
    return all(each.casefold().removesuffix(".0") in FLAGS for each in sample.values)


def _has_word(sample: Sample, words: str) -> bool:
    return bool(re.search(f"(^|_)({words})($|_)", words_of(sample.heading)))


def unused_columns(
    reader: TableReader, table: InputTable, *, says_how_ended: bool
) -> Iterator[Problem]:
    """What is assumed because a column is not used, with the option that would use it."""
    options, unused, place = reader.options, reader.unused(table), table.source.row.place
    kinds = [each for each in unused if each.is_category]
    if not says_how_ended:
        named = [each for each in unused if each.values and suggests_event(each.heading)]
        known = [s for s in kinds if any(v.casefold() in EVENT_WORDS for v in s.values)]
        likely = [*{each.position: each for each in (*named, *known, *kinds)}.values()]
        for each in named:
            if _is_flag(each) and re.search("cens|susp", each.heading.casefold()):
                message = f"'{each.heading}' does not show whether it marks failures or survivors"
                remedy = (
                    f"If 1 or yes is a failure, give {options.spell_column('event', each.heading)}"
                    f"; if it is a survivor, {options.spell_column('censored', each.heading)}."
                )
                raise InputError(Problem(message, remedy, place))
        if likely:
            hints = (_event_hint(each, options) for each in likely[:_MOST_SUGGESTED])
            yield Assumption("every row is taken as a failure", " ".join(hints), place)
    numeric = [each for each in unused if each.mostly(is_number)]
    counts = [
        s for s in numeric if _has_word(s, "count|counts|units|qty|freq|frequency|weight|num")
    ]
    counts += [s for s in numeric if _has_word(s, "failures|failed|survivors") and not _is_flag(s)]
    if counts and "count" not in table:
        option = options.spell_column("count", counts[0].heading)
        remedy = f"If '{counts[0].heading}' says how many lives a row stands for, give {option}."
        yield Assumption("every row is taken as one life", remedy, place)
    entries = [s for s in numeric if _has_word(s, "entry|start|truncation|truncated|initial")]
    if entries and "entry" not in table:
        option = options.spell_column("entry", entries[0].heading)
        remedy = f"If '{entries[0].heading}' is the age from which it was watched, give {option}."
        yield Assumption("every life is taken as watched from new", remedy, place)
    names = "id|serial|sn|unit|asset|machine|system|equipment|vehicle|engine|aircraft"
    items = [s for s in unused if s.repeats and s.values[1:] and _has_word(s, names)]
    if items and "unit" not in table:
        option = options.spell_column("unit", items[0].heading)
        remedy = f"If '{items[0].heading}' names units that were repaired, give {option}."
        yield Assumption("every row is taken as a separate item", remedy, place)
    kinds = [each for each in kinds if each.repeats and each not in (*counts, *entries, *items)]
    if kinds and not any(role in table for role in ("group", "temperature", "stress")):
        hints = (_population_hint(each, options) for each in kinds[:_MOST_SUGGESTED])
        yield Assumption("all rows are taken as one population", " ".join(hints), place)


def _event_hint(sample: Sample, options: TableOptions) -> str:
    option = options.spell_column("event", sample.heading)
    unknown = [each for each in sample.values if options.meaning(each, EVENT_WORDS) is None]
    if unknown:
        option += f" {options.spell_word(unknown[0], FAILED)}"
        option += f" {options.spell_word('*', 'censored')}" if unknown[1:] else ""
    if sample.has_blanks:
        option += f" {options.spell_word('', 'censored')}"
    like = "options such as " if unknown or sample.has_blanks else ""
    return f"If '{sample.heading}' ({sample.examples()}) says which failed, give {like}{option}."


def _population_hint(sample: Sample, options: TableOptions) -> str:
    heading = sample.heading
    if options.in_study:
        option = options.spell("where", f"{heading}={sample.values[0]}")
        return f"To take one value of '{heading}' ({sample.examples()}), give {option}."
    if sample.mostly(is_number) and _has_word(sample, "temp|temperature|celsius|kelvin|c|degc"):
        return f"For an Arrhenius model, give {options.spell_column('temperature', heading)}."
    if sample.mostly(is_number) and _has_word(sample, "stress|voltage|volts|kv|load|pressure|mpa"):
        return f"For an inverse power model, give {options.spell_column('stress', heading)}."
    option = options.spell_column("group", heading)
    return f"To compare by '{heading}' ({sample.examples()}), give {option}."


def row_numbers(reader: TableReader, table: InputTable) -> Iterator[Problem]:
    """'Number' and 'Entry' head a running number as often as a count or an age."""
    for role, meaning in (
        ("count", "how many lives each row stands for"),
        ("entry", "the age from which each was watched"),
    ):
        if role not in table or role in table.source.given:
            continue
        heading, options = table.headings[role], reader.options
        texts = [text.removesuffix(".0") for text in table.columns[role].cells()]
        values = [int(text) for text in texts if text.isdecimal() and len(text) < 16]
        whole = len(values) == len(texts)
        running = whole and (values == [1, 2] or _are_consecutive(values))
        rising = whole and len(values) > 2 and all(a < b for a, b in pairwise(values))
        doubtful = plain(heading) in ("number", "n", "entry")
        ignore = options.spell_column(IGNORE, heading)
        if running and doubtful:
            remedy = (
                f"If it is {meaning}, give {options.spell_column(role, heading)}; if not, {ignore}."
            )
            message = f"the column '{heading}' looks like row numbers"
            raise InputError(Problem(message, remedy, table.place(0)))
        if running or (doubtful and rising) or plain(heading) == "number":
            remedy = f"If it only numbers the rows, give {ignore}."
            yield Assumption(
                f"the column '{heading}' is taken as {meaning}", remedy, table.place(0)
            )


def _are_consecutive(values: Sequence[int]) -> bool:
    return len(values) > 2 and len(set(values)) == len(values) == max(values) - min(values) + 1
