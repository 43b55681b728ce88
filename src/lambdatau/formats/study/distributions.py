"""The distributions of a component's life and repair time: written out, fitted, or updated."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from lambdatau.errors import place_of
from lambdatau.formats.tables.settings import TableSettings
from lambdatau.formats.tables.units import HOURS_IN, UNITS
from lambdatau.formats.yaml.arithmetic import RATE
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    SCALAR,
    Duration,
    Period,
    Positive,
    Spec,
    Words,
    between,
    option,
    quantity,
    required,
)
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.model.distributions import Exponential, Fixed, Gamma, Lognormal, Repair, Weibull

_Shape = Annotated[float, between(0.1, 100), SCALAR]
Estimates = Literal["point", "conservative", "optimistic"]


class WeibullSpec(Spec):
    shape: Positive = required("Above 1 it wears out; below 1 it fails young.")
    scale: Period = required("The age by which 63.2 % have failed.")
    shift: Duration | None = option("The age before which none fails.")

    def build(self) -> Weibull:
        return Weibull(self.shape, self.scale, self.shift or 0.0)

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if not 0.1 <= self.shape <= 100:
            raise FieldError(
                f"the shape {self.shape:g} is out of range", "It must be from 0.1 to 100."
            )
        return self


class GammaSpec(Spec):
    shape: _Shape = required("Above 1 it wears out; below 1 it fails young.")
    scale: Period = required("The mean, divided by the shape.")

    def build(self) -> Gamma:
        return Gamma(self.shape, self.scale)


class MeanAndSpread(Spec):
    mean: Period = required("The mean.")
    sd: Period = required("The standard deviation.")


class LognormalSpec(Spec):
    rivals = ("mean", "median", "mu"), ("sd", "sigma")
    mean: Period | None = option("Of the time itself.")
    median: Period | None = option("The time by which half have ended.")
    mu: Annotated[float, between(-200, 200), SCALAR] | None = option(
        "The mean of the logarithm of the time in hours."
    )
    sd: Period | None = option("The standard deviation of the time itself; it goes with 'mean'.")
    sigma: Annotated[float, between(0.001, 20), SCALAR] | None = option(
        "The standard deviation of the logarithm."
    )

    def build(self) -> Lognormal:
        if self.mean and self.sd:
            return Lognormal(self.mean, math.sqrt(math.log1p((self.sd / self.mean) ** 2)))
        median = self.median if self.mu is None else math.exp(self.mu)
        if self.sigma and (mean := self.mean or (median and median * math.exp(self.sigma**2 / 2))):
            return Lognormal(mean, self.sigma)
        remedy = "Give 'mu' and 'sigma', 'median' and 'sigma', or 'mean' and 'sd'."
        raise FieldError("this lognormal distribution is incomplete", remedy)


class RepairTimeSpec(Spec):
    shorthand = "fixed"
    rivals = (("fixed", "exponential", "lognormal", "weibull", "gamma"),)
    exponential: Period | None = option("An exponential time with this mean.")
    fixed: Duration | None = option("Every repair takes this long.")
    lognormal: LognormalSpec | None = option("A lognormal repair time.")
    weibull: WeibullSpec | None = option("A Weibull repair time.")
    gamma: GammaSpec | None = option("A gamma repair time.")

    def build(self) -> Repair:
        if law := self.lognormal or self.weibull or self.gamma:
            return law.build()
        if self.exponential:
            return Exponential(1 / self.exponential)
        if self.fixed is None:
            raise FieldError(
                "'repair_time' is empty", "Give 'fixed', 'lognormal', 'weibull' or 'gamma'."
            )
        return Fixed(self.fixed)


class TimeSpec(RepairTimeSpec):
    """A plain time is a fixed one."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.model_fields_set:
            raise FieldError("this time is empty", "Give a plain time, or a distribution.")
        self.build()
        return self


def _unit_as_time(value: Node) -> Node:
    hours = HOURS_IN.get(UNITS.get(value.casefold(), "")) if isinstance(value, str) else None
    return Text(f"{hours!r} h", place_of(value)) if hours else value


class FittedSpec(TableSettings):
    """A distribution that is fitted to a table, or else to the component's `from_records`."""

    shorthand = "distribution"
    distribution: Literal[
        "best", "weibull", "exponential", "lognormal", "gamma", "normal", "shifted-weibull"
    ] = Field("best", description="'best' is the one of least AIC.")
    path: Words | None = option("A table that `lambdatau fit` reads; by default the records.")
    time_unit: Annotated[Period, BeforeValidator(_unit_as_time)] | None = option(
        "The length of the table's unit, as days or 90 min, if its heading does not say."
    )
    times: Literal["lives", "ages", "gaps"] | None = option("As for `lambdatau fit`.")
    to: Words | None = option("The date to which items that were never removed were watched.")
    shape: _Shape | None = option("A Weibull or gamma shape that is known.")
    estimates: Estimates | None = option(
        "Or its mean at a confidence limit; by default as the records."
    )
    factor: Positive = Field(1, description="Multiplies every time, as for a harsher duty.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        own = {"distribution", "shape", "estimates", "factor", "description", "source"}
        if not self.path and (further := sorted(self.model_fields_set - own)):
            raise FieldError(
                f"'{further[0]}' is for a table, but there is no 'path'", "Add one, or remove it."
            )
        if self.shape and self.distribution not in ("weibull", "gamma"):
            raise FieldError("'shape' needs the distribution weibull or gamma", "Name one.")
        return self


class PriorSpec(Spec):
    """A handbook's failure rate, and how sure it is."""

    shorthand = "failure_rate"
    rivals = ("failure_rate", "mtbf"), ("error_factor", "failures")
    failure_rate: (
        Annotated[float, quantity(RATE, "more than 0", lambda x: x > 0), SCALAR] | None
    ) = option("Its mean.")
    mtbf: Period | None = option("1 / failure_rate.")
    error_factor: Annotated[float, between(1.01, 1000), SCALAR] | None = option(
        "Its 95th percentile over its median."
    )
    failures: Positive | None = option("How many observed failures it is worth; by default 0.5.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.failure_rate and not self.mtbf:
            raise FieldError("this prior has no rate", "Give 'failure_rate' or 'mtbf'.")
        return self
