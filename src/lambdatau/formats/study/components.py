"""The `components` section."""

import math
from typing import Self

from pydantic import model_validator

from lambdatau.formats.study.fields import (
    Count,
    Duration,
    Item,
    Period,
    Positive,
    Probability,
    Rate,
    Spec,
    Words,
    option,
    required,
)
from lambdatau.formats.study.slips import Slip
from lambdatau.model.components import Clock, Component
from lambdatau.model.distributions import (
    AT_ONCE,
    Exponential,
    Fixed,
    Life,
    Lognormal,
    Normal,
    Repair,
    Weibull,
)

_LIVES = "failure_rate", "mtbf", "weibull", "wear_out", "from_records"
_OTHERS = "probability", "per_demand", "chance", "house"
_KINDS = *_LIVES, *_OTHERS
_REPAIRS = "mttr", "repair_rate", "repair_time"
_SCHEDULES = "tested_every", "overhaul_every", "renewed_every"


class WeibullSpec(Spec):
    shape: Positive = required("Above 1 it wears out; below 1 it fails young.")
    scale: Period = required("The age by which 63.2 % have failed.")
    shift: Duration | None = option("The age before which none fails.")

    def build(self) -> Weibull:
        return Weibull(self.shape, self.scale, self.shift or 0.0)

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if not 0.1 <= self.shape <= 100:
            raise Slip(f"the shape {self.shape:g} is out of range", "It must be from 0.1 to 100.")
        return self


class MeanAndSpread(Spec):
    mean: Period = required("The mean.")
    sd: Period = required("The standard deviation.")


class RepairTimeSpec(Spec):
    rivals = (("fixed", "lognormal", "weibull"),)
    fixed: Duration | None = option("Every repair takes this long.")
    lognormal: MeanAndSpread | None = option("Of the repair time itself, not of its logarithm.")
    weibull: WeibullSpec | None = option("A Weibull repair time.")

    def build(self) -> Repair:
        if self.lognormal:
            mean, sd = self.lognormal.mean, self.lognormal.sd
            return Lognormal(mean, math.sqrt(math.log1p((sd / mean) ** 2)))
        if self.weibull:
            return self.weibull.build()
        if self.fixed is None:
            raise Slip("'repair_time' is empty", "Give 'fixed', 'lognormal' or 'weibull'.")
        return Fixed(self.fixed)


class ComponentSpec(Item):
    rivals = (*_LIVES[:4], *_OTHERS), (*_LIVES[2:], *_OTHERS), _REPAIRS, _SCHEDULES[:2]
    count: Count | None = option("How many independent, like units: name[1], name[2] and so on.")
    failure_rate: Rate | None = option("A constant failure rate.")
    mtbf: Period | None = option("The mean up time: 1 / failure rate.")
    weibull: WeibullSpec | None = option("A Weibull life.")
    wear_out: MeanAndSpread | None = option("A normally distributed life.")
    from_records: Words | None = option("A type in the records, whose MUT and MDT it takes.")
    probability: Probability | None = option("Failed throughout with this chance.")
    per_demand: Probability | None = option("Fails with this chance each time it is called on.")
    chance: Probability | None = option("Occurs for an instant, with this chance, once each cycle.")
    every: Period | None = option("The cycle of a 'chance'.")
    house: bool | None = option("A switch in the logic: true or false for certain.")
    mttr: Duration | None = option("The mean time to repair, once the failure is known.")
    repair_rate: Rate | None = option("1 / mttr.")
    repair_time: RepairTimeSpec | None = option("A repair time that is not exponential.")
    tested_every: Period | None = option("Only a test at this interval reveals a failure.")
    first_test: Duration | None = option("The time of the first test; by default one interval.")
    overhaul_every: Period | None = option("Nothing reveals a failure until this overhaul.")
    renewed_every: Period | None = option("Replaced by a new one at this interval, failed or not.")
    failed_at_start: Probability | None = option("The chance of being failed at time 0.")
    undeveloped: bool | None = option("Its causes are not analysed; drawn as a diamond.")
    conditioning: bool | None = option("A condition of an inhibit gate; drawn as an oval.")
    negligible: bool | None = option("Taken never to occur, and listed as such.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = self.model_fields_set
        if not given & {*_KINDS} and not self.negligible:
            raise Slip("this does not say how it fails", f"Give one of {', '.join(_KINDS)}.")
        needs = dict.fromkeys((*_REPAIRS, *_SCHEDULES, "failed_at_start"), _LIVES)
        for key, others in (
            needs | {"chance": ("every",), "every": ("chance",), "first_test": ("tested_every",)}
        ).items():
            if key in given and not given & {*others}:
                raise Slip(
                    f"'{key}' has no meaning here", f"Remove it, or give {' or '.join(others)}."
                )
        if self.from_records and given & {"renewed_every", "failed_at_start"}:
            raise Slip(
                "records give a constant rate from a working start",
                "Remove the key that says otherwise.",
            )
        component = self.build()
        if (
            self.weibull
            and self.weibull.shape < 1
            and (self.weibull.shift or (component.renewal and not component.repair))
        ):
            remedy = "Its failure rate would be infinite in mid-mission; remove that key."
            raise Slip("a Weibull shape below 1 cannot have a 'shift' or be renewed", remedy)
        if component.renewal and not component.ages:
            remedy = "With a constant rate, write 'overhaul_every'."
            raise Slip("'renewed_every' is for 'weibull' and 'wear_out'", remedy)
        if (
            component.probability
            and component.life
            and (component.clocks or component.ages or component.repair == AT_ONCE)
        ):
            message = "'failed_at_start' is for a constant rate, with no test and no instant repair"
            raise Slip(message, "Give that chance as a component of its own.")
        if component.test and component.repair is None:
            raise Slip(
                "it is tested but never repaired", "Remove the test or the repair rate of 0."
            )
        return self

    def build(self) -> Component:
        if self.negligible:
            return Component()
        if self.chance is not None and self.every:
            return Component(cycle=Clock(self.every, self.every), chance=self.chance)
        if self.per_demand is not None:
            return Component(self.per_demand, per_demand=True)
        life, start = self._life(), self.probability or self.failed_at_start or 0.0
        if life is None or (life == Exponential(0) and not start):
            return Component(start)
        interval = self.tested_every or self.overhaul_every
        test = Clock(self.first_test or interval, interval) if interval else None
        return Component(
            start,
            life=life,
            repair=self._repair() or (AT_ONCE if test and self.repair_rate is None else None),
            test=test,
            overhaul=self.overhaul_every is not None,
            renewal=Clock(self.renewed_every, self.renewed_every) if self.renewed_every else None,
        )

    def _life(self) -> Life | None:
        if self.weibull:
            return self.weibull.build()
        if self.wear_out:
            return Normal(self.wear_out.mean, self.wear_out.sd)
        rate = 1 / self.mtbf if self.mtbf else self.failure_rate
        return None if rate is None else Exponential(rate)

    def _repair(self) -> Repair | None:
        if self.repair_time:
            return self.repair_time.build()
        if self.mttr is not None:
            return Exponential(1 / self.mttr) if self.mttr else AT_ONCE
        return Exponential(self.repair_rate) if self.repair_rate else None
