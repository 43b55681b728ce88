"""The spread of any measure, from the distributions of the inputs and the limits of the records."""

import math
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field, WithJsonSchema

from lambdatau.analyses.base import Decision, Details
from lambdatau.errors import InputError, Problem
from lambdatau.formats.yaml.arithmetic import NUMBER
from lambdatau.formats.yaml.fields import Item, Words, option, quantity
from lambdatau.formats.yaml.nodes import place_at
from lambdatau.model.exhibits import Exhibit, Note, Table
from lambdatau.model.spread import (
    FEWEST_SAMPLES,
    MOST_SAMPLES,
    Hypercube,
    spread_of,
    spread_pictures,
    spread_table,
)
from lambdatau.results.measure import weakest
from lambdatau.study.decisions.choosing import chosen, heading
from lambdatau.study.trials import Trial, run_trials
from lambdatau.study.uncertain_inputs import uncertain_inputs

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel
    from lambdatau.study.study_run import StudyRun

_Samples = Annotated[
    int,
    quantity(
        NUMBER,
        f"a whole number from {FEWEST_SAMPLES} to {MOST_SAMPLES:,}",
        lambda x: FEWEST_SAMPLES <= x <= MOST_SAMPLES,
        whole=True,
    ),
    WithJsonSchema({"type": ["string", "number"]}),
]


class UncertaintySpec(Item):
    shorthand = "samples"
    samples: _Samples = Field(1000, description="How many; --samples outranks it.")
    measures: list[Words] | None = option("By default those that alternatives are compared by.")


def _check(study: "StudyModel", spec: UncertaintySpec) -> None:
    chosen(study, spec.measures)
    if not uncertain_inputs(study):
        remedy = "Write a value as lognormal(1e-5 /h, 3) or the like, or use 'from_records'."
        place = place_at(study.raw_study, ["uncertainty"], key=True)
        raise InputError(Problem("no input is uncertain", remedy, place))


def _run(run: "StudyRun", spec: UncertaintySpec) -> Details:
    study, options = run.study, run.options
    samples = (not options.simulate and options.samples) or spec.samples
    addresses, cube = chosen(study, spec.measures), Hypercube(samples, options.seed)
    shares = np.array([cube.shares(name).values for name in uncertain_inputs(study)]).T
    outcomes = run_trials(run, [Trial(shares=row) for row in shares], addresses, "Sample")
    spreads = {
        address: spread_of([each.measures[i].value for each in outcomes], cube)
        for i, address in enumerate(addresses)
    }
    if clipped := sum(each.clipped for each in outcomes):
        message = f"in {clipped:,} samples, a value was out of its range"
        run.warn(message, "The nearest value allowed is taken, which shifts the mean.")
    rows = []
    for i, requirement in enumerate(study.requirements):
        verdicts = [each.met[i] for each in outcomes]
        chance, undecided = verdicts.count(True) / samples, verdicts.count(None) / samples
        error = math.sqrt(max(chance * (1 - chance), 1 / samples) / samples)
        rows.append((requirement.text, chance, error, undecided))
        if undecided:
            message = f"'{requirement.text}' is undecided in {verdicts.count(None):,} samples"
            run.warn(message, "The chance that it holds is only a lower limit.")
    columns = "Requirement", "Chance that it holds", "Its standard error", "Undecided"
    method = weakest(measure for each in outcomes for measure in each.measures)
    exhibits: list[Exhibit] = [
        spread_table({heading(study, address): each for address, each in spreads.items()}),
        Table(
            "Requirements",
            columns,
            [(t, c, float(f"{e:.1g}"), u or "") for t, c, e, u in rows],
            "Sampled.",
        ),
        *[Note(f"Within each sample, some figures are {method}.")] * (method != "exact"),
        *(picture for a, each in spreads.items() for picture in spread_pictures(".".join(a), each)),
    ]
    data = {
        "samples": samples,
        "measures": {".".join(address): each._public() for address, each in spreads.items()},
        "requirements": [
            dict(zip(("text", "chance", "standard_error", "undecided"), r, strict=True))
            for r in rows
        ],
    }
    return Details(exhibits, {"uncertainty": data})


UNCERTAINTY = Decision(
    "uncertainty", "Samples the uncertain inputs.", UncertaintySpec, _check, _run
)
