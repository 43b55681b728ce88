"""Periodic tests that find only a share of a component's failures."""

from typing import ClassVar, Self

from pydantic import Field

from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Period, Probability, Spec, option, required
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.components import Clock, Component

# The parts of a component's failures, by what finds them.
PARTIAL, PROOF, UNTESTED = "partial_test", "proof_test", "untested"


class ProofTestSpec(Spec):
    shorthand = "every"
    rivals = (("first", "staggered"),)
    spellings: ClassVar = {
        "interval|period|ti|t1": "Write 'every: 1 yr'.",
        "ptc|cpt": "Write 'coverage: 90 %'.",
    }
    every: Period = required("The interval between tests.")
    coverage: Probability = Field(1.0, description="The share of the failures that it finds.")
    first: Period | None = option("The time of the first test; by default one interval.")
    staggered: bool = Field(False, description="Like units are tested in turn, evenly spread.")

    def clock(self, number: int, count: int) -> Clock:
        """Of the unit with this number, from 1 to `count`."""
        first = self.every * (number / count) if self.staggered else self.first or self.every
        return Clock(first, self.every)

    def in_turn(self, number: int, count: int) -> Self:
        """As it is for that unit alone."""
        return self.model_copy(
            update={"first": self.clock(number, count).first, "staggered": False}
        )


class PartialTestSpec(ProofTestSpec):
    shorthand = ""
    coverage: Probability = required("The share of all the failures that it finds.")


def check_coverages(
    proof: ProofTestSpec | None, partial: PartialTestSpec | None, scope: Scope | None
) -> None:
    if not proof or not partial or partial.coverage <= proof.coverage:
        return
    if scope and scope.sampled:
        scope.clipped = True
        return
    raise FieldError(
        f"the partial test finds {100 * partial.coverage:g} % of the failures, "
        f"but the proof test only {100 * proof.coverage:g} %",
        "Both are shares of the same failures, and the proof test finds all that the other does.",
    )


def split_by_tests(
    whole: Component, tests: list[tuple[str, float, Clock]], overhaul: Clock | None
) -> dict[str, Component]:
    """Independent parts, which the component is the OR of.

    `tests` has the name, coverage and clock of each, the least thorough first. Each finds all that
    those before it do. What none finds stays until the `overhaul`, or else for good.
    """
    parts, found, last = {}, 0.0, [overhaul] if overhaul else []
    for i, (name, _, _) in enumerate(tests):
        coverage = min(each[1] for each in tests[i:])
        if coverage > found:
            clocks = [*(clock for _, _, clock in tests[i:]), *last]
            parts[name] = whole.share(coverage - found).with_tests(clocks)._with(overhaul=False)
            found = coverage
    if found < 1:
        rest = whole.share(1 - found).with_tests(last)
        parts[UNTESTED] = rest if overhaul else rest._with(repair=None)
    return parts
