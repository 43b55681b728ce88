"""The report on a study."""

from collections.abc import Iterator

from lambdatau.model.exhibits import Cell, Exhibit, Note, Table, shown, shown_ends
from lambdatau.model.measure import Measure
from lambdatau.report.document import Document, Fact, Section, shown_fact
from lambdatau.report.study_model import model_section
from lambdatau.study.description import Description
from lambdatau.study.evaluation import Options
from lambdatau.study.findings import Finding, Findings
from lambdatau.study.requirements import Verdict

_UNITS = {0: "", 1: "h", -1: "/h"}
_MOST_IN_FULL = 4  # subjects without details; more are gathered in one table


def study_document(study: Description, findings: Findings, options: Options) -> Document:
    settings, subjects = study.settings, findings.subjects
    lesser = [each for each in subjects if not study.in_detail(each.name)]
    lesser = lesser if len(lesser) > _MOST_IN_FULL else []
    sections = [_verdicts(findings)] if findings.verdicts else []
    decisions = [
        Section(key.capitalize(), blocks=each.exhibits) for key, each in findings.decisions.items()
    ]
    first = int("alternatives" in findings.decisions)  # what to do about the verdict comes next
    detailed = sum(study.in_detail(each.name) for each in subjects)
    sections += [*decisions[:first], *map(_section, subjects[:detailed]), *decisions[first:]]
    sections += map(_section, subjects[detailed : len(subjects) - len(lesser)])
    sections += [_others(lesser)] if lesser else []
    data = {
        "title": study.title,
        "method": settings.method,
        "mission_time": settings.mission_time,
        "seed": options.seed,
        "results": {s.name: {key: m.value for key, m in s.measures.items()} for s in subjects},
        "requirements": [verdict._public() for verdict in findings.verdicts],
        "methods": {s.name: {key: _data(m) for key, m in s.measures.items()} for s in subjects},
        "details": {s.name: s.details.data for s in subjects if s.details.data},
        **{key: each.data[key] for key, each in findings.decisions.items()},
        "flags": study.plant.flags,
        "negligible": [name for name, spec in study.plant.specs.items() if spec.negligible],
    }
    when = (
        "long run" if settings.mission_time is None else f"mission time {settings.mission_time:g} h"
    )
    lead = " ".join(
        filter(None, [settings.description.strip(), f"Method: {settings.method}; {when}."])
    )
    sections.append(model_section(study))
    return Document(study.title, sections, data, findings.warnings, study.files, lead)


def _data(measure: Measure) -> dict[str, object]:
    beside = {"exact": measure.exact, "simulated": measure.simulated}
    own: dict[str, object] = {
        "value": measure.value,
        "method": measure.method,
        "note": measure.note,
        "bounds": measure.interval,
    }
    if measure.method == "approximate" or (measure.method == "sampled" and not measure.bounds):
        own["bounds"] = None
    own |= {"confidence": measure.confidence} if measure.method == "sampled" else {}
    return own | {key: _data(each) for key, each in beside.items() if each}


def method_of(measure: Measure) -> str:
    """In words, with its interval and what stands beside it."""
    text: str = measure.method
    if measure.bounds:
        sampled = measure.method == "sampled"
        low, high = shown_ends(measure.bounds, 3 if sampled else 6)
        text += f", {low} to {high}" + f" at {100 * measure.confidence:g} %" * sampled
    text += f" ({measure.note})" if measure.note else ""
    if measure.exact:
        text += f"; {shown(measure.exact.value)} is {method_of(measure.exact)}"
    if measure.simulated:
        text += f"; {shown(measure.simulated.value, 4)} is {method_of(measure.simulated)}"
    return text


def _fact(name: str, measure: Measure, unit: str) -> Fact:
    fact = Fact(name, measure.value, method_of(measure), unit=unit)
    # More digits of a sample would be noise.
    return fact._replace(shown=shown_fact(fact, 3)) if measure.method == "sampled" else fact


def _section(finding: Finding) -> Section:
    facts = [
        _fact(key, measure, _UNITS[finding.dimensions[key]])
        for key, measure in finding.measures.items()
    ]
    source: list[Exhibit] = [Note(f"Source: {finding.source}")] if finding.source else []
    return Section(finding.name, finding.description, facts, source + finding.details.exhibits)


def _others(findings: list[Finding]) -> Section:
    rows = [
        (f"{each.name}.{key}", measure.value, _UNITS[each.dimensions[key]], method_of(measure))
        for each in findings
        for key, measure in each.measures.items()
    ]
    table = Table("Other measures", ("Measure", "Value", "Unit", "Method"), rows, brief=20)
    return Section("Lower gates and blocks", blocks=[table])


def _verdicts(findings: Findings) -> Section:
    missed = [verdict for verdict in findings.verdicts if not verdict.met]
    worst = "; ".join(f"{each.text} (it is {shown(each.value)})" for each in missed[:3])
    count = len(findings.verdicts)
    summary = f"Not met, {len(missed)} of {count}: {worst}." if missed else "All are met."
    columns = "Requirement", "Verdict", "Value", "Limit", "Unit", "Method", "Description"
    rows = [tuple(_verdict_cells(verdict)) for verdict in findings.verdicts]
    return Section(
        "Requirements",
        blocks=[Note(summary, urgent=bool(missed)), Table("Verdicts", columns, rows)],
    )


def _verdict_cells(verdict: Verdict) -> Iterator[Cell]:
    yield verdict.text
    yield "met" if verdict.met else "MISSED" if verdict.decided else "NOT SHOWN TO BE MET"
    yield from (verdict.value, verdict.limit, _UNITS.get(verdict._dimension, ""))
    yield from (verdict.method, verdict.description)
