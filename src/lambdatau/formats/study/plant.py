"""The sections `crews`, `stores` and `production`, and a component's keys that go with them."""

from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from lambdatau.errors import place_of
from lambdatau.formats.study.distributions import TimeSpec
from lambdatau.formats.yaml.arithmetic import NUMBER, TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    MOST_COUNT,
    SCALAR,
    Amount,
    Count,
    Item,
    Period,
    Positive,
    Probability,
    Rate,
    Spec,
    Words,
    option,
    quantity,
    required,
    whole_number,
)
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.model.components import Clock
from lambdatau.model.distributions import AT_ONCE
from lambdatau.model.plant import Crew, Preventive, Shift, Store


def _cold_or_hot(value: Node) -> Node:
    number = {"cold": "0", "hot": "1"}.get(value.lower()) if isinstance(value, str) else None
    return Text(number, place_of(value)) if number else value


Dormancy = Annotated[Amount, BeforeValidator(_cold_or_hot)]
_Stock = Annotated[int, whole_number(0, MOST_COUNT), SCALAR]
_Days = Annotated[int, whole_number(1, 7), SCALAR]
_InADay = Annotated[float, quantity(TIME, "from 0 to 24 h", lambda x: 0 <= x <= 24), SCALAR]
_StartFailure = Annotated[
    float, quantity(NUMBER, "from 0 to 0.99", lambda x: 0 <= x <= 0.99), SCALAR
]


class StandbySpec(Spec):
    shorthand = "running"
    spellings: ClassVar = {
        "fail(ure)?(to|on)(start|demand)|switch.*": "Write 'start_failure', with a probability.",
        "duty|active|needed|required|operating": "Write 'running', with the number of units.",
    }
    running: Count = required("How many of the units run; the others wait.")
    dormancy: Dormancy | None = option("How fast a waiting unit wears, as a share; by default 0.")
    start_failure: _StartFailure = Field(
        0, description="The chance that a unit fails as it starts."
    )


class PreventiveSpec(Spec):
    rivals = (("after", "every"),)
    spellings: ClassVar = {
        "interval|age": "Write 'after' for running hours, or 'every' for the calendar.",
        "duration|time|downtime": "Write 'takes', with the time.",
    }
    after: Period | None = option("So many running hours since it was new.")
    every: Period | None = option("Or at this interval by the calendar.")
    first: Period | None = option("With 'every': the first time; by default one interval.")
    staggered: bool | None = option("With 'every': the units take turns, evenly spaced.")
    keeps_running: bool | None = option(
        "It runs on until its crew is ready; by default it stops and waits."
    )
    takes: TimeSpec = required("How long the unit is down for it.")
    cost: Amount = Field(0, description="Of each.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.after and not self.every:
            raise FieldError("this does not say when", "Give 'after' running hours, or 'every'.")
        if self.after and self.model_fields_set & {"first", "staggered"}:
            raise FieldError("'first' and 'staggered' go with 'every'", "Remove them.")
        return self

    def build(self, numbers: list[int], count: int) -> Preventive:
        """For the units with these numbers, counted from 0, among so many."""
        work = Preventive(self.takes.build(), self.after, keeps_running=bool(self.keeps_running))
        if not self.every:
            return work
        step = self.every / count if self.staggered else 0
        first = self.first or step or self.every
        return work._with(calendar=tuple(Clock(first + i * step, self.every) for i in numbers))


class ShiftSpec(Spec):
    start: _InADay = Field(8, description="The time of day at which it begins; 8 h.")
    length: _InADay = required("How long it lasts.")
    days: _Days = Field(7, description="How many days in a row, of each week.")

    @model_validator(mode="after")
    def _long_enough(self) -> Self:
        if self.length < 0.1:
            raise FieldError("this shift has no length", "Give its hours, as in 'length: 8 h'.")
        return self


class CrewSpec(Item):
    spellings: ClassVar = {
        "count|number|members|people": "Write 'size': how many jobs it can do at once.",
        "delay|mobili[sz]ation|travel.*|response.*": "Write 'call_out', with the time.",
        "cost|rate|wages?": "Write 'member_cost: 90000 /yr', or 'work_cost: 80 /h'.",
    }
    size: Count = required("How many jobs it can do at once.")
    call_out: TimeSpec | None = option("From when a member takes a job until the work begins.")
    shift: ShiftSpec | None = option("It works only then; by default always.")
    member_cost: Rate = Field(0, description="Money for each member, busy or not, as in 90000 /yr.")
    work_cost: Rate = Field(0, description="Money for the time spent on jobs, as in 80 /h.")

    def build(self) -> Crew:
        shift = Shift(self.shift.start, self.shift.length, self.shift.days) if self.shift else None
        return Crew(self.size, self.call_out.build() if self.call_out else AT_ONCE, shift)


class StoreSpec(Item):
    spellings: ClassVar = {
        "reorder.*|min(imum)?|max(imum)?|batch.*|order.*": (
            "Each failure orders one part; 'stock' is the level that this restores."
        ),
        "cost|price|unitcost": "Write 'part_cost', or 'holding_cost: 200 /yr'.",
        "quantity|count|spares": "Write 'stock', with the number of parts.",
    }
    stock: _Stock = required("The parts on its shelf at the start.")
    lead_time: TimeSpec | None = option("From the order of a new part until it arrives.")
    turnaround: TimeSpec | None = option("From a failure until that part is back, repaired.")
    scrap: Probability | None = option("With both: the share of parts that cannot be repaired.")
    part_cost: Amount = Field(0, description="Of each part that is used.")
    holding_cost: Rate = Field(0, description="For each part of its stock, as in 200 /yr.")

    @model_validator(mode="after")
    def _refilled(self) -> Self:
        if not self.lead_time and (self.scrap or not self.turnaround):
            remedy = "Give the 'lead_time' of a new part" + (
                "." if self.scrap else ", or the 'turnaround' of a repaired one."
            )
            raise FieldError("this store can never be refilled", remedy)
        if self.lead_time and (self.scrap is None) != (self.turnaround is None):
            raise FieldError(
                "'scrap' goes with both 'lead_time' and 'turnaround'",
                "Give all three, or one time alone.",
            )
        return self

    def build(self) -> Store:
        times = (each.build() if each else AT_ONCE for each in (self.lead_time, self.turnaround))
        lead_time, turnaround = times
        return Store(
            self.stock, lead_time, turnaround, (self.scrap or 0.0) if self.turnaround else 1.0
        )


class ProductionSpec(Item):
    spellings: ClassVar = {
        "capacity|demand|target|nameplate": "Write 'design', with a plain number.",
        "value|price|revenue|cost": (
            "Write 'downtime_cost: 5000 /h': the loss while nothing is produced."
        ),
    }
    design: Positive = required("The full output, as a plain number in any unit.")
    stages: dict[Words, dict[Words, Positive]] = required(
        "In series. Each has components, with what one running unit gives."
    )
    downtime_cost: Rate = Field(0, description="Money lost while the output is 0, as in 5000 /h.")
    units_stop_with_it: bool = Field(
        False, description="While the output is 0, its units do not wear."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.stages or not all(self.stages.values()):
            raise FieldError(
                "a stage is empty, or there is none", "Write each as 'pumping: {pump: 50}'."
            )
        return self


class SimulationSpec(Spec):
    precision: Annotated[
        float, quantity(NUMBER, "from 0.01 % to 50 %", lambda x: 1e-4 <= x <= 0.5), SCALAR
    ] = Field(0.02, description="Half the 95 % interval of a loss, as a share of that loss; 2 %.")
    effort: Annotated[
        float, quantity(NUMBER, "from 0.01 to 1000", lambda x: 0.01 <= x <= 1000), SCALAR
    ] = Field(1, description="Multiplies the most work that is done to reach it.")
    timeline: Period | None = option("How much of one history is drawn; by default a year.")
