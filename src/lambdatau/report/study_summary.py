"""The summary of a study that fits one screen: the verdict, its causes and the main measures."""

from collections.abc import Iterator
from itertools import chain, zip_longest

from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.model.number_format import shown, shown_ends
from lambdatau.report.details.registry import OF_THE_WHOLE
from lambdatau.report.document import Document, Fact, Section, shown_fact
from lambdatau.report.exhibits import Exhibit, Note, Table
from lambdatau.report.text import as_text
from lambdatau.report.verdict import drivers_table, opening, openings
from lambdatau.results.measure import Measure
from lambdatau.solvers.field_data.wording import counted
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.results import StudyFigures

_DIGITS, _MOST_MEASURES, _MOST_VERDICTS, _MOST_NOTES = 4, 12, 6, 3


def study_summary(study: LoadedStudy, results: StudyFigures, whole: Document) -> str:
    """`whole` is the full report, whose title, verdict and assumptions it repeats."""
    missed_first = sorted(results.requirements, key=lambda each: each.met)
    tables = opening(results._with(requirements=missed_first), study.system_model.failed).blocks
    causes = [each for each in tables[1:] if isinstance(each, Table)] or _first_drivers(
        study, results
    )
    blocks: list[Exhibit] = [each._replace(brief=None) for each in causes[:1]]
    if results.requirements[1:] and isinstance(verdicts := tables[0], Table):
        rows = [[*row[:-1], ""] for row in verdicts.rows]  # without their descriptions
        blocks.insert(0, verdicts._replace(rows=rows, brief=_MOST_VERDICTS))
    blocks[:0] = [table for _, table in openings(study, results)]
    urgent = [*_urgent_notes(results, whole)]
    blocks += urgent[:_MOST_NOTES]
    if others := len(urgent[_MOST_NOTES:]):
        blocks.append(Note(f"... and {others:,} more such, for other items."))
    facts, left_out = _main_measures(study, results)
    more = [counted(left_out, "more measure")] if left_out else []
    more += (key for key in OF_THE_WHOLE if getattr(results, key))
    closing = f"--full also prints {', '.join(more)} and" if more else "--full also prints"
    note = Note(f"{closing} the details; -o report.html holds everything.")
    sections = [
        Section("", blocks=blocks),
        Section("Main measures", facts=facts),
        Section("", blocks=[note]),
    ]
    return as_text(whole._replace(sections=sections), _DIGITS)


def _urgent_notes(results: StudyFigures, whole: Document) -> Iterator[Note]:
    """Such as the single points of failure."""
    names = {each.name for each in results._analyses}
    for section in (each for each in whole.sections if each.title in names):
        for block in section.blocks:
            if isinstance(block, Note) and block.urgent:
                yield Note(f"{section.title}: {block.text}")


def _first_drivers(study: LoadedStudy, results: StudyFigures) -> list[Table]:
    """With no requirement, those of the first measure that has any."""
    tables = (
        drivers_table(each.name, key, each.details._drivers[key], study.system_model.failed)
        for each in results._analyses
        for key in each.measures
        if each.details and key in each.details._drivers and each.details._drivers[key].shares
    )
    return [first] if (first := next(tables, None)) else []


def _main_measures(study: LoadedStudy, results: StudyFigures) -> tuple[list[Fact], int]:
    """The required ones, and then each top item's in turn; with the number that are left out."""
    analyses = {each.name: each for each in results._analyses}
    tops = [each for each in analyses.values() if each.name in study.detailed] or analyses.values()
    in_turn = zip_longest(*([(each.name, key) for key in each.measures] for each in tops))
    required = (address for each in results.requirements for address in each._addresses)
    addresses = [*dict.fromkeys(chain(required, filter(None, chain(*in_turn))))][:_MOST_MEASURES]
    order = list(dict.fromkeys(name for name, _ in addresses))
    facts = []
    for name, key in sorted(addresses, key=lambda address: order.index(address[0])):
        measure = analyses[name].measures[key]
        fact = Fact(
            f"{name}.{key}",
            measure.value,
            _label(measure),
            unit=unit_of(analyses[name].dimensions[key]),
        )
        facts.append(
            fact._replace(
                shown=shown_fact(
                    fact, measure._digits_shown if measure.method == "sampled" else _DIGITS
                )
            )
        )
    return facts, sum(len(each.measures) for each in analyses.values()) - len(facts)


def _label(measure: Measure) -> str:
    """How it was obtained, in few words."""
    text: str = "by the handbook" if measure.exact else measure.method
    if measure.bounds:
        text += ", {} to {}".format(*shown_ends(measure.bounds, 3))
        text += f" at {100 * measure.confidence:g} %" if measure.method == "sampled" else ""
    if measure.note and not measure.exact and measure.method != "sampled":
        text += f" ({measure.note})"
    for other in filter(None, [measure.exact, measure.simulated]):
        text += f"; {shown(other.value, _DIGITS)} is {_label(other)}"
    return text
