"""How a study's report opens: the verdict, what to do about it, and what drives it."""

import math
from collections.abc import Iterator, Sequence

from lambdatau.analyses.safety.results import SafetyFunctionDetails
from lambdatau.model.number_format import Cell, shown, shown_ends
from lambdatau.report.details.alternatives import advice
from lambdatau.report.details.plant import optimum_advice
from lambdatau.report.details.registry import OPENINGS
from lambdatau.report.details.safety import in_a_sentence
from lambdatau.report.document import Section
from lambdatau.report.exhibits import Exhibit, Note, Table
from lambdatau.results.base import Drivers
from lambdatau.results.fault_tree import NO_FAILURE
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.requirements import Verdict, in_words, jointly
from lambdatau.study.results import StudyFigures

_MOST_NAMED, _MOST_CAUSES, _MOST_FINDINGS = 3, 5, 8


def verdict_of(results: StudyFigures) -> list[Note]:
    more_notes = [optimum_advice(results.optimise)] if results.optimise else []
    if not (verdicts := results.requirements):
        return more_notes
    missed = [each for each in verdicts if not each.met]
    if missed:
        heading = in_words(*jointly(verdicts)).capitalize()
        named = "; ".join(f"{each.text} (it is {_value(each)})" for each in missed[:_MOST_NAMED])
        more = "; and more" if len(missed) > _MOST_NAMED else ""
        text = f"{heading}, {len(missed)} of {len(verdicts)} requirements: {named}{more}."
    else:
        text = f"Met: {verdicts[0].text} (it is {_value(verdicts[0])})."
        text = f"Met: all {len(verdicts)} requirements." if verdicts[1:] else text
    more_notes += [advice(results.alternatives)] if results.alternatives else []
    return [Note(text.replace(", 1 of 1 requirements:", ":", 1), urgent=bool(missed)), *more_notes]


def findings_of(results: StudyFigures) -> list[str]:
    """For a first page: each safety function in a sentence, and the requirements that are met."""
    texts = [
        in_a_sentence(each.name, each.details)
        for each in results._analyses
        if isinstance(each.details, SafetyFunctionDetails)
    ]
    if results.requirements[1:]:
        texts += (f"Met: {e.text} (it is {_value(e)})." for e in results.requirements if e.met)
    return texts[:_MOST_FINDINGS]


def openings(study: LoadedStudy, results: StudyFigures) -> list[tuple[Note, Table]]:
    """Comparisons that the study is about, which come before its requirements."""
    found = (
        OPENINGS[each.section](study.analyses[each.name], each.details)
        for each in results._analyses
        if each.details and each.section in OPENINGS
    )
    return [*filter(None, found)]


def _value(verdict: Verdict) -> str:
    """To enough digits to tell it from the limit."""
    unit, size = verdict._unit
    value, limit = verdict.value / size, verdict.limit / size
    digits = next((n for n in range(3, 14) if shown(value, n) != shown(limit, n)), 6)
    method = f", {verdict.method}" if verdict.method != "exact" else ""
    if verdict._true is not None:
        method = f" by the handbook's method, and {shown(verdict._true / size, digits)} without it"
    if (ends := verdict._interval)[0] < ends[1]:
        ends = ends[0] / size, ends[1] / size
        apart = (n for n in range(3, 9) if shown(limit, n) not in shown_ends(ends, n))
        low, high = shown_ends(ends, next(apart, 3))
        method += f" between {low} and {high}"
    return f"{shown(value, digits)} {unit * math.isfinite(value)}".rstrip() + method


def opening(results: StudyFigures, held_failed: Sequence[str]) -> Section:
    columns = "Requirement", "Verdict", "Value", "Limit", "Unit", "Method", "Description"
    rows = [tuple(_cells(verdict)) for verdict in results.requirements]
    note = " ".join(
        f"{each.text}: it is {_value(each)}." for each in results.requirements if _close(each)
    )
    blocks: list[Exhibit] = [Table("Verdicts", columns, rows, note)] if rows else []
    blocks += [*_drivers(results, held_failed)][:_MOST_NAMED] if rows else []
    return Section("Requirements", blocks=blocks)


def _close(verdict: Verdict) -> bool:
    """Whether the table's digits would hide the difference from the limit."""
    value, limit = (each / verdict._unit[1] for each in (verdict.value, verdict.limit))
    return shown(value) == shown(limit) and shown(value, 13) != shown(limit, 13)


def _cells(verdict: Verdict) -> Iterator[Cell]:
    unit, size = verdict._unit
    yield verdict.text
    yield "met" if verdict.met else in_words(False, verdict.decided).upper()
    yield from (verdict.value / size, verdict.limit / size, unit)
    yield verdict.method if verdict._true is None else "handbook"
    yield verdict.description


def _drivers(results: StudyFigures, held_failed: Sequence[str]) -> Iterator[Table]:
    """Those of missed requirements first."""
    details, seen = {each.name: each.details for each in results._analyses}, set()
    for verdict in sorted(results.requirements, key=lambda each: each.met):
        for name, measure in verdict._addresses:
            drivers = own._drivers.get(measure) if (own := details[name]) else None
            if not drivers or (name, drivers.of) in seen:
                continue
            seen.add((name, drivers.of))
            if (table := drivers_table(name, measure, drivers, held_failed)).rows:
                yield table._replace(brief=0 if verdict.met else None)


def drivers_table(name: str, measure: str, drivers: Drivers, held_failed: Sequence[str]) -> Table:
    shares = [each for each in drivers.shares.items() if each[1] > 0]
    shares.sort(key=lambda each: -each[1])
    rows = [(cause or NO_FAILURE, float(f"{100 * s:.3g}")) for cause, s in shares]
    notes = [f"Shares of {drivers.of} {drivers.when}."] if drivers.when else []
    notes += [f"Held failed already: {', '.join(held_failed)}."] if held_failed else []
    if sum(s for _, s in shares) > 1.005:
        notes.append("Each is for its cause alone, so they can add up to more than 100.")
    columns = "Leading cause", f"Per cent of {drivers.of}"
    return Table(
        f"What drives {name}.{measure}", columns, rows[:_MOST_CAUSES], " ".join(notes), bar=1
    )
