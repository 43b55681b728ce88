"""The report on a study."""

from functools import partial

from lambdatau.analyses.run import Options
from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.model.number_format import shown, shown_ends
from lambdatau.report.details.registry import OF_ANALYSES, OF_THE_WHOLE
from lambdatau.report.document import Document, Fact, Section, shown_fact
from lambdatau.report.exhibits import Exhibit, Note, Table, TreePicture
from lambdatau.report.provenance import tally
from lambdatau.report.study_model import basis, event_notes, model_section
from lambdatau.report.verdict import findings_of, opening, openings, verdict_of
from lambdatau.results.measure import Measure
from lambdatau.study.changes import as_setting
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.results import AnalysisResult, StudyFigures

_MOST_IN_FULL = 4  # subjects without details; more are gathered in one table


def study_document(study: LoadedStudy, results: StudyFigures, options: Options) -> Document:
    settings, analyses = study.settings, results._analyses
    lesser = [each for each in analyses if each.name not in study.detailed]
    lesser = lesser if len(lesser) > _MOST_IN_FULL else []
    firsts = openings(study, results)
    sections = [opening(results, study.system_model.failed)]
    decisions = [
        Section(key.capitalize(), blocks=[*exhibits(study, found)])
        for key, exhibits in OF_THE_WHOLE.items()
        if (found := getattr(results, key))
    ]
    first = 1 if results.alternatives else 0  # what to do about the verdict comes next
    detailed = sum(each.name in study.detailed for each in analyses)
    own = [_section(study, each) for each in analyses[: len(analyses) - len(lesser)]]
    sections += [*decisions[:first], *own[:detailed], *decisions[first:], *own[detailed:]]
    sections += [_others(lesser)] if lesser else []
    data = results._json_fields() | {
        "results": {s.name: {key: m.value for key, m in s.measures.items()} for s in analyses},
        "methods": {s.name: {key: _data(m) for key, m in s.measures.items()} for s in analyses},
        "details": {s.name: s.details for s in analyses if s.details and s.details._json_fields()},
    }
    when = (
        "the long run"
        if settings.mission_time is None
        else f"a mission of {settings.mission_time:g} h"
    )
    timed = [study.analyses[each.name].has_own_time for each in analyses]
    if any(timed):
        when = (
            "the whole life that the study gives"
            if all(timed)
            else f"{when}, unless they say otherwise"
        )
    lead = f"{settings.description.strip()} Figures are for {when}.".lstrip()
    only_logic = analyses and all(each.section in ("gates", "blocks") for each in analyses)
    model = study.system_model
    if (
        only_logic
        and not model.only_probabilities
        and not any(each.timed for each in model.components.values())
    ):
        lead = (
            f"{settings.description.strip()} Every event has a fixed probability, so a gate's "
            "unavailability is its probability, and its frequency and mean times do not apply."
        ).lstrip()
    lead += f" Method: {settings.method}." if settings.method != "exact" else ""
    lead += (
        f" Held failed: {', '.join(study.system_model.failed)}."
        if study.system_model.failed
        else ""
    )
    sections.append(model_section(study, results))
    terms = [("Method", str(settings.method))] if settings.method != "exact" else []
    terms += [("Time", when), ("Seed", str(options.seed))]
    terms += [tally(m.method for each in analyses for m in each.measures.values())]
    terms += [("Samples", f"{options.samples:,}")] if options.samples else []
    terms += [("Changed", as_setting(path, value)) for path, value in study.origin.changes]
    sections.insert(0, Section("Comparison", blocks=[table for _, table in firsts]))
    own_text = settings.report
    sections[:0] = (
        Section(key.capitalize(), blocks=[*map(Note, text)])
        for key, text in (own_text.texts() if own_text else {}).items()
    )
    sections = [section for section in sections if section.facts or section.blocks]
    files = dict(study.files)
    return Document(
        study.title,
        sections,
        data,
        results._warnings,
        files,
        lead,
        terms,
        [*(note for note, _ in firsts), *verdict_of(results)],
        own_text.title_block() if own_text else {},
        [*dict.fromkeys(each.section for each in analyses)],
        findings_of(results),
    )


def _data(measure: Measure) -> dict[str, object]:
    beside = {"exact": measure.exact, "simulated": measure.simulated}
    own: dict[str, object] = {
        "value": measure.value,
        "method": measure.method,
        "note": measure.note,
        "bounds": measure.interval,
    }
    if measure.method in ("approximate", "sampled") and not measure.bounds:
        own["bounds"] = None
        if measure.exact and measure._truth:  # they hold the handbook's figure, and the true one
            own["bounds"] = min(measure.value, *measure._truth), max(measure.value, *measure._truth)
    own |= {"confidence": measure.confidence} if measure.method == "sampled" else {}
    return own | {key: _data(each) for key, each in beside.items() if each}


def method_of(measure: Measure) -> str:
    """In words, with its interval and what stands beside it."""
    text: str = measure.method
    if measure.bounds:
        sampled = measure.method == "sampled"
        low, high = shown_ends(measure.bounds, measure._digits_shown if sampled else 6)
        text += f", {low} to {high}"
        text += f" at {100 * measure.confidence:g} %" if sampled else ""
    text += f" ({measure.note})" if measure.note else ""
    if measure.exact:
        text += f"; {shown(measure.exact.value)} is {method_of(measure.exact)}"
    if measure.simulated:
        text += f"; {shown(measure.simulated.value, 4)} is {method_of(measure.simulated)}"
    return text


def _fact(name: str, measure: Measure, unit: str) -> Fact:
    fact = Fact(name, measure.value, method_of(measure), unit=unit)
    # More digits of a sample would be noise.
    digits = measure._digits_shown
    return fact._replace(shown=shown_fact(fact, digits)) if digits < 9 else fact


def _section(study: LoadedStudy, result: AnalysisResult) -> Section:
    facts = [
        _fact(key, measure, unit_of(result.dimensions[key]))
        for key, measure in result.measures.items()
    ]
    blocks: list[Exhibit] = [Note(f"Source: {result.source}")] if result.source else []
    if result.details:
        for each in OF_ANALYSES[result.section](study.analyses[result.name], result.details):
            if isinstance(each, TreePicture):
                each = each._replace(notes={**event_notes(study), **each.notes})
            blocks.append(each)
    return Section(
        result.name, result.description, facts, blocks, partial(basis, study, result.name)
    )


def _others(results: list[AnalysisResult]) -> Section:
    rows = [
        (f"{each.name}.{key}", measure.value, unit_of(each.dimensions[key]), method_of(measure))
        for each in results
        for key, measure in each.measures.items()
    ]
    table = Table("Other measures", ("Measure", "Value", "Unit", "Method"), rows, brief=20)
    return Section("Lower gates and blocks", blocks=[table])
