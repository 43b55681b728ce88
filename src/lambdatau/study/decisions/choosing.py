"""Which measures a decision looks at."""

import math
from collections.abc import Sequence

from lambdatau.analyses.base import Address, address_of
from lambdatau.errors import InputError, Problem, place_of
from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.study.loading.loaded_study import LoadedStudy

HIGHER_IS_BETTER = (
    *("availability", "mut", "mttf", "protection", "throughput", "rrf", "sil"),
    *(
        "production_availability",
        "mean_output",
        "production_p10",
        "production_p50",
        "production_p90",
    ),
)
_MOST_BY_DEFAULT = 4


def chosen(study: LoadedStudy, names: Sequence[str] | None = None) -> list[Address]:
    """Those named, or under `comparison`, or in the requirements, or else the leading ones."""
    names = names or (study.settings.comparison and study.settings.comparison.measures) or []
    addresses, problems = [], []
    for name in names:
        try:
            addresses.append(address_of(name, study.analyses, study))
        except FieldError as field_error:
            problems += [each._replace(place=place_of(name)) for each in field_error.problems]
    analyses = sorted(
        (each for each in study.analyses.values() if each.name in study.detailed),
        key=lambda each: each.rank,
    )
    required = [
        (name, each)
        for requirement in study.requirements
        for name, key in requirement.measures
        for each in study.analyses[name].compared(key)
    ]
    leading = [(str(each.name), next(iter(each.dimensions()))) for each in analyses]
    addresses = addresses or list(dict.fromkeys(required or leading))[:_MOST_BY_DEFAULT]
    if problems or not addresses:
        raise InputError(
            *problems
            or [Problem("there is no measure to compare", "Add a gate, block or function.")]
        )
    return list(dict.fromkeys(addresses))


def heading(study: LoadedStudy, address: Address) -> str:
    unit = unit_of(study.analyses[address[0]].dimensions()[address[1]])
    return ".".join(address) + (f" ({unit})" if unit else "")


def gain_unit(
    study: LoadedStudy, address: Address, before: float, years: float
) -> tuple[str, float]:
    """What a person would count an improvement in, and how many of those make 1 of the measure."""
    hours, key, over = 8760 * years, address[1], f"in {years:g} years"
    in_the_long_run = study.settings.mission_time is None
    if study.analyses[address[0]].section in ("gates", "blocks", "functions", "facilities"):
        if key in ("criticality", "mean_unavailability") or (
            key.endswith("availability") and in_the_long_run
        ):
            return f"hour of outage avoided {over}", hours
        if key == "hours_per_year":
            return f"hour of outage avoided {over}", years
        if key in ("frequency", "events_per_year"):
            return f"outage avoided {over}", hours if key == "frequency" else years
    if key == "production_availability":
        return f"hour of full output gained {over}", hours
    return "1 % of improvement", 100 / abs(before) if before and math.isfinite(before) else math.nan


def improvement(address: Address, before: float, after: float) -> float:
    if abs(after - before) <= 1e-13 * min(abs(before), abs(after)) or after == before:
        return 0.0
    return after - before if address[1] in HIGHER_IS_BETTER else before - after
