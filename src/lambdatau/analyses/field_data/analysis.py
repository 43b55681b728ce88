"""Gathers the figures of assessed records into their result."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lambdatau.analyses.field_data.results import (
    DistanceTest,
    FieldResult,
    GroupFigures,
    MonthlyWork,
    PartAction,
    PartRate,
    RepeatedMode,
    ScreenedFailure,
    SpecifiedValue,
    SystemPartRate,
    SystemWork,
)
from lambdatau.errors import Assumption, InputError, Problem
from lambdatau.formats.files import where
from lambdatau.results.measure import ratio
from lambdatau.solvers.field_data import parts
from lambdatau.solvers.field_data.assessment import Assessment, LogAssessment
from lambdatau.solvers.field_data.groups import Group, Totals
from lambdatau.solvers.field_data.log import DISPOSITIONS, STATUSES, when
from lambdatau.solvers.field_data.statistics import DISTRIBUTIONS, Trend, goodness_of_fit

GROUPINGS = "type", "location", "unit"
_MOST_MODES = 1000
_MUCH_CENSORED = 0.2  # of the uptime


def field_result(assessment: Assessment, by: str, fits: bool) -> FieldResult:
    groups = with_overall(assessment)
    cautions = [each for group in groups.values() for each in assessment.cautions[group.name]]
    result = FieldResult(
        confidence=assessment.terms.confidence,
        types=[_figures(group)._with(type=name) for name, group in assessment.types.items()],
        overall=_figures(assessment.overall) if assessment.overall else None,
        specified=[
            SpecifiedValue(name, *each)
            for name, group in assessment.groups.items()
            for each in group.verdicts()
        ],
        skipped_rows=assessment.reading.skipped,
        _assessment=assessment,
        _by=by,
        _groups=groups,
        _warnings=[*assessment.warnings, *cautions],
    )
    if not isinstance(assessment, LogAssessment):
        if by != "type" or fits:
            message = "a table of totals cannot be fitted, or grouped by location or unit"
            raise InputError(Problem(message, "Leave out that option, or give the log itself."))
        return result
    if by != "type":
        groups = assessment.grouped(
            str if by == "unit" else lambda unit: unit.location or "(none)", {}
        )
        figures = [_figures(group)._with(**{by: name}) for name, group in groups.items()]
        result = result._with(**{f"{by}s": figures}, _groups=groups)
    typed = zip(result.types, assessment.types.values(), strict=True)
    result = result._with(
        types=[each._with(goodness_of_fit=[*_distance_tests(group)]) for each, group in typed],
        start=when(assessment.reduction.start),
        end=when(assessment.reduction.end),
        screened=_screened(assessment),
        actions=[PartAction(*each) for each in parts.actions(assessment)[:_MOST_MODES]],
        modes=[*_repeated_modes(assessment)],
    )
    result = _with_work(result, assessment)
    return _with_fits(result, assessment) if fits else result


def with_overall(assessment: Assessment) -> Mapping[str, Totals]:
    """All units together come first, so that they are not cut off; but one unit is shown once."""
    overall = [assessment.overall] if assessment.overall and len(assessment.types) > 1 else []
    return {group.title: group for group in (*overall, *assessment.types.values())}


def _figures(group: Totals) -> GroupFigures:
    figures = GroupFigures(
        **group.sums._asdict(),
        mut=group.mut.value,
        mdt=group.mdt.value,
        availability=group.availability.value,
        failure_rate=ratio(group.sums.failures, group.uptime),
        limits={key: getattr(group, key)[1:] for key in ("mut", "mdt", "availability")},
    )
    if not isinstance(group, Group):
        return figures
    return figures._with(
        status_hours=dict(zip(STATUSES, group.hours.tolist(), strict=True)),
        uptimes=group.uptimes.tolist(),
        censored_uptimes=group.censored.tolist(),
        downtimes=[each.repair_hours for each in group.failures],
        units_alike_p=group.alike,
        trend=Trend(*group.trend),
    )


def _distance_tests(group: Group) -> Iterator[DistanceTest]:
    down = np.array([each.repair_hours for each in group.failures])
    for kind, times, censored in (
        ("uptimes", group.uptimes, group.censored),
        ("downtimes", down, np.empty(0)),
    ):
        for test in filter(None, (goodness_of_fit(times, each) for each in DISTRIBUTIONS)):
            verdict = "rejected" if test.distance > test.limit else "not rejected"
            if censored.sum() > _MUCH_CENSORED * group.uptime:
                verdict += ", but much is censored"
            counts, limits = (len(times), int((censored > 0).sum())), (test.limit, test.known_limit)
            yield DistanceTest(
                kind, test.distribution, *counts, test.distance, *limits, verdict, test
            )


def _screened(assessment: LogAssessment) -> list[ScreenedFailure]:
    units, chosen, files = assessment.log.units, set(assessment.chosen), assessment.reading.files
    return [
        ScreenedFailure(
            str(units[f.unit]), when(f.time), f.description, f.screened, where(f.place, files)
        )
        for f in assessment.reduction.screened
        if f.unit in chosen
    ]


def _repeated_modes(assessment: LogAssessment) -> Iterator[RepeatedMode]:
    total, so_far = sum(len(group.failures) for group in assessment.types.values()), 0
    repeated = [each for each in parts.repeated_modes(assessment) if each[2] > 1]
    for kind, words, count, downtime, wordings in repeated[:_MOST_MODES]:
        so_far += count
        yield RepeatedMode(f"{kind}: {words}", count, 100 * so_far / total, downtime, wordings)


def _with_work(result: FieldResult, assessment: LogAssessment) -> FieldResult:
    def work(name: str, count: int, row: Sequence[float]) -> MonthlyWork:
        return MonthlyWork(name, count, row[0], dict(zip(DISPOSITIONS, row[1:], strict=True)))

    types, monthly = assessment.types, parts.monthly(assessment)
    totals = [
        math.fsum(types[name].count * row[i] for name, row in monthly.items())
        for i in range(1 + len(DISPOSITIONS))
    ]
    rates, in_system = [], defaultdict[str, list[float]](lambda: [0.0, 0.0])
    for each in parts.part_rates(assessment):
        counts, listed = (each.replacements, each.failures), each.listed
        replacing, failing = (
            None if n is None else 1000 * ratio(n, each.part_hours) for n in counts
        )
        per_unit = int(listed.per_unit) if listed else None
        design = listed.design_rate and 1000 * listed.design_rate if listed else None
        rates.append(
            PartRate(
                each.part,
                each.group.name,
                per_unit,
                *counts,
                replacing,
                failing,
                design,
                each.verdict or None,
            )
        )
        in_system[each.part] = [
            a + each.in_system(b) for a, b in zip(in_system[each.part], counts, strict=True)
        ]
    system = SystemWork(
        work("whole system", sum(each.count for each in types.values()), totals),
        [SystemPartRate(part, *row) for part, row in in_system.items()],
    )
    by_type = [work(name, types[name].count, row) for name, row in monthly.items()]
    return result._with(monthly=by_type, parts=rates, system=system)


def _with_fits(result: FieldResult, assessment: LogAssessment) -> FieldResult:
    from lambdatau.analyses.life_data.analysis import analyse_lives
    from lambdatau.solvers.life_data.data import LifeData, Recurrences
    from lambdatau.solvers.life_data.request import LifeRequest

    failing = {name: group for name, group in assessment.types.items() if group.failures}
    request, fits, warnings = LifeRequest(confidence=result.confidence), {}, [*result._warnings]
    for name, group in failing.items():
        fits[name] = analyse_lives(
            LifeData(Recurrences.of(group), "h"), request, brief=len(failing) > 1
        )
        # These bear on the fits alone, and not on the figures that the report opens with.
        warnings += [
            Problem(f"for {group.title}, {w.message}", w.remedy) for w in fits[name]._warnings
        ]
    if failing and {*assessment.reading.words.values()} - {"failure", "up"}:
        message = (
            "in the fits, planned work is taken not to renew a unit: only a failure ends a life"
        )
        remedy = (
            "If it does renew the part, fit the log with `lambdatau fit`, and mark those rows as "
            "censored."
        )
        warnings.append(Assumption(message, remedy))
    return result._with(life=fits, _warnings=warnings)
