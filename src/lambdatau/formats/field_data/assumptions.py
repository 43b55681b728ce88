"""What is assumed in reading records, where it could change the answer, and the cure."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from lambdatau.errors import Assumption, Place, Problem, place_of
from lambdatau.formats.field_data.tables import Tables, time_role
from lambdatau.formats.field_data.units import names_in
from lambdatau.formats.tables.layout import Sample, is_number, is_written_date
from lambdatau.formats.tables.table import InputTable
from lambdatau.formats.tables.units import words_of
from lambdatau.solvers.field_data.log import Unit
from lambdatau.solvers.field_data.wording import counted

_MOST_SUGGESTED = 3
_PLANNED = re.compile(r"\b(pm|preventive|preventative|planned|scheduled|routine)\b", re.IGNORECASE)
_SITE = re.compile("(system|plant|fleet|line|cluster|area|farm|facility|depot)(_id|_no|_name)?")
_CANCELLED = re.compile(
    r"(?i)cancell?ed|cancel|can|cncl|void|voided|duplicate|rejected|.*\bDLFL\b.*"
)
_NO_KIND = re.compile("loc|site|area|name|_by|technician|crew")
_KIND_HEADING = re.compile("type|kind|categ|class|plan|sched|reason|maint|event|code|cause")


def about_outages(tables: Tables) -> Iterator[Problem]:
    table, options = tables.all["outages"], tables.options
    place = table.source.row.place
    has_length = any(role in table for role in ("up_at", "duration", "repair_hours"))
    unused = tables.reader.unused(table)
    if "status" not in table and (hints := _status_hints(tables, table, unused)):
        yield Assumption("every row is taken as a failure", " ".join(hints), place)
    if "status" in table:
        yield from _about_status(tables, table, unused)
    yield from _about_cancelled_work(tables, table)
    sites = [each for each in unused if each.values[1:] and _SITE.fullmatch(words_of(each.heading))]
    if sites and "location" not in table and "serial" in table and "register" not in tables.all:
        option = options.spell_column("location" if "type" in table else "type", sites[0].heading)
        remedy = f"If a name comes again under another '{sites[0].heading}', give {option}."
        yield Assumption(
            f"rows with the same '{table.headings['serial']}' are taken as one unit", remedy, place
        )
    if not has_length:
        remedy = "The MUT is then the mean time between failures, with the downtime in it."
        for role, what, test in (
            ("up_at", "end", is_written_date),
            ("duration", "length", is_number),
        ):
            found = [each for each in unused if each.mostly(test)]
            found = [each for each in found if not re.search("cost|price", each.heading.casefold())]
            if found:
                option = options.spell_column(role, found[0].heading)
                remedy += f" If '{found[0].heading}' is an outage's {what}, give {option}."
        yield Assumption(
            "the log gives no downtimes, so there is no MDT or availability", remedy, place
        )


def _about_status(tables: Tables, table: InputTable, unused: Sequence[Sample]) -> Iterator[Problem]:
    options, heading = tables.options, table.headings["status"]
    blank = ~table.columns["status"].where(bool) & table.columns[time_role(table)].where(bool)
    if blank.any() and not tables.words.status(""):
        message = f"a row with no '{heading}' is taken as a failure, and there are {blank.sum():,}"
        remedy = f"If they are planned work, give {options.spell_word('', 'planned')}."
        yield Assumption(message, remedy, table.place(int(blank.argmax())))
    if "O" not in map(tables.words.usual_status, table.columns["status"].texts):
        for each in (each for each in unused if tables.words.names_planned_work(each)):
            message = f"failures are told from planned work by '{heading}' alone"
            remedy = (
                f"If '{each.heading}' ({each.examples()}) marks planned work, "
                f"give {options.spell_column('status', each.heading)} instead."
            )
            yield Assumption(message, remedy, table.source.row.place)


def _about_cancelled_work(tables: Tables, table: InputTable) -> Iterator[Problem]:
    source = table.source
    for each in (each for each in source.samples() if each.is_category):
        word = next(filter(_CANCELLED.fullmatch, each.values), None)
        if word and each.position not in source.conditions():
            told = [each.position] == source.positions.get("status")
            if not told or tables.words.status(word) == "C":
                option = tables.options.spell("where", f"{each.heading}!={word}")
                message = f"rows whose '{each.heading}' is '{word}' are counted like any other"
                remedy = f"If that work was cancelled, give {option}."
                yield Assumption(message, remedy, source.row.place)


def _status_hints(tables: Tables, table: InputTable, unused: Sequence[Sample]) -> list[str]:
    options, words = tables.options, tables.words

    def likelihood(sample: Sample) -> tuple[bool, bool, bool]:
        known = any(
            words.status(text) for text in sample.values if text[1:] and text.casefold() != "other"
        )
        named = bool(_KIND_HEADING.search(words_of(sample.heading)))
        return known, named and not sample.mostly(is_number), not sample.mostly(is_number)

    kinds = [
        each
        for each in unused
        if (each.is_category and each.repeats and not _NO_KIND.search(words_of(each.heading)))
        or (each.values and likelihood(each)[0])
        or (each.values[1:] and likelihood(each)[1])
    ]
    hints = []
    for each in sorted(kinds, key=likelihood, reverse=True)[:_MOST_SUGGESTED]:
        option = options.spell_column("status", each.heading)
        if unknown := [text for text in each.values if not words.status(text)]:
            option = f"options such as {option} {options.spell_word(unknown[0], 'failure')}"
            option += f" {options.spell_word('*', 'planned')}" if unknown[1:] else ""
        hints.append(f"If '{each.heading}' ({each.examples()}) marks planned work, give {option}.")
    texts = table.columns["description"].texts if "description" in table else ()
    if found := next(filter(None, map(_PLANNED.search, texts)), None):
        heading = table.headings["description"]
        option = " ".join(
            (
                options.spell_column("status", heading),
                options.spell_word(f"*{found[0]}*", "planned"),
                options.spell_word("*", "failure"),
            )
        )
        hints.append(f"If '{found[0]}' under '{heading}' marks planned work, give {option}.")
    return hints


def about_conditions(tables: Tables, log: InputTable) -> Iterator[Problem]:
    """A condition on the kind of work must not take units away, nor one on units leave them."""
    if not log.left_out or "serial" not in log:
        return
    kept = {*names_in(dict(log.columns), len(log))[0]}
    dropped = {*names_in(dict(log.left_out), len(log.left_out["serial"].codes))[0]}
    on_units = kept.isdisjoint(dropped)
    place, spell = log.source.row.place, tables.options.spell
    if (register := tables.all.get("register")) is not None:
        if on_units and not register.source.conditions():
            message = "the conditions leave units out of the log, but not out of the register"
            remedy = "Those count as never having failed. Give the register the same column."
            yield Assumption(message, remedy, place)
        return
    own_columns = {i for role in Unit._fields for i in log.source.positions.get(role, ())}
    lost = sorted(map(str, dropped - kept))
    if (
        lost
        and not tables.settings.says_how_many
        and not log.source.conditions().keys() <= own_columns
    ):
        message = (
            f"no row of {counted(len(lost), 'unit')} ({', '.join(lost[:3])}) meets the conditions, "
            "so that uptime is not counted"
        )
        remedy = f"If it should be, give {spell('watched', str(len(kept) + len(lost)))}."
        yield (Problem if on_units else Assumption)(message, remedy, place)
    if "status" in tables.all and not on_units:
        message = "the conditions leave out some of a unit's changes of status"
        yield Assumption(message, "The status before each is taken to go on.", place)


def about_counts(tables: Tables, units: Sequence[Unit], log: InputTable) -> Iterator[Problem]:
    """Units that never failed appear in no log of outages."""
    if "outages" not in tables.all or "register" in tables.all or tables.settings.watched:
        return
    named = Counter(unit.type for unit in units)
    settings = tables.settings
    counts = any(spec.count for spec in settings.types.values())
    if not (counts or settings.says_how_many or settings.first_to_last):
        yield from _about_unseen_units(tables, log)
    for kind, spec in tables.settings.types.items():
        if spec.count and 0 < named[kind] < spec.count and not spec.watched:
            place = place_of(kind) or Place(log.file)
            yield too_few_named(kind, spec.count, named[kind], tables.options.in_study, place)


def _about_unseen_units(tables: Tables, log: InputTable) -> Iterator[Problem]:
    """Where some of a fleet failed only once, others probably did not fail at all."""
    rows = np.bincount(names_in(dict(log.columns), len(log))[2])
    unseen = (rows == 1).sum() / max(len(log), 1)  # Good and Turing's estimate of their share
    if len(rows) >= 4 and unseen >= 0.05 and log.columns[time_role(log)].where(bool).all():
        spell = tables.options.spell
        message = f"only the {len(rows):,} units that the log names are taken as watched"
        remedy = (
            "If others ran without failing, the MUT is too low: "
            f"give {spell('watched', 'N')} or {spell('register', 'FILE')}."
        )
        yield Assumption(message, remedy, log.source.row.place)


def too_few_named(
    kind: str, count: int, named: int, in_study: bool, place: Place | None
) -> Problem:
    option = f"'types: {{{kind}: {{watched: {count}}}}}'"
    option = f"{option} under 'records'" if in_study else f'--watched "{kind}={count}"'
    message = f"the count of {kind} is {count:,}, but only the {named:,} in the log have uptime"
    remedy = f"If all {count:,} were watched, the MUT is too low: give {option}."
    return Assumption(message, remedy, place)
