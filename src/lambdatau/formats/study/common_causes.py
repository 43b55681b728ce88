"""The `common_causes` section."""

import math
from typing import Self

from pydantic import Field, model_validator

from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Item, Names, Probability, option, required
from lambdatau.model import common_causes
from lambdatau.model.evaluation import ExpressionEvaluator
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import TreeModel

_KEYS = "beta", "mgl", "alpha", "phi"


class CommonCauseSpec(Item):
    rivals = (_KEYS,)
    members: Names = required("Like components, or one that has a 'count'.")
    beta: Probability | None = option("The share of a member's failures that fail all.")
    mgl: list[Probability] | None = option("Multiple Greek letters: beta, gamma and so on.")
    alpha: list[Probability] | None = option("The shares of events that fail 1, 2... members.")
    phi: list[Probability] | None = option("A member's share for each one set of 1, 2... members.")
    staggered: bool = Field(False, description="For 'alpha': the members are tested in turn.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.factors:
            raise FieldError("this group has no factors", f"Give one of {', '.join(_KEYS)}.")
        if self.staggered and not self.alpha:
            raise FieldError("'staggered' is for 'alpha'", "Remove it.")
        if (self.alpha or self.phi) and not math.isclose(sum(self.factors), 1, abs_tol=1e-2):
            raise FieldError(
                f"the factors add up to {sum(self.factors):g}",
                "Make them add up to 1; for uncertain ones, write one as 1 - p.",
            )
        return self

    @property
    def factors(self) -> list[float]:
        return self.mgl or self.alpha or self.phi or ([] if self.beta is None else [self.beta])

    @property
    def kind(self) -> str:
        given = [getattr(self, key) is not None for key in _KEYS]
        return common_causes.MODELS[given.index(True)]

    def shares(self, members: int) -> dict[int, float]:
        wanted = members + 1 - common_causes.first_level(self.kind, members)
        if members < 2 or len(self.factors) != wanted:
            message = f"this has {members} members and {len(self.factors)} factors"
            raise FieldError(message, f"Give two or more members, and for these {wanted} factors.")
        factors, evaluator = (
            [*map(constant, self.factors)],
            ExpressionEvaluator(TreeModel("", {}, {}), 0),
        )
        parts = common_causes.shares(self.kind, members, factors, staggered=self.staggered)
        found = {size: evaluator.value(each).value for size, each in parts.items()}
        found = {size: share for size, share in found.items() if share or size == 1}
        if common_causes.count_causes(members, [*found]) > common_causes.MOST_CAUSES:
            message = f"this has over {common_causes.MOST_CAUSES:,} combinations"
            raise FieldError(message, "Use 'beta', or make the higher factors 0.")
        return found
