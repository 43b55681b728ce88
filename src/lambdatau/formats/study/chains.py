"""The `chains` section."""

import math
import re
from typing import Self

import numpy as np
from pydantic import Field, model_validator
from scipy import sparse

from lambdatau.errors import place_of
from lambdatau.formats.assist.models import NamedStates
from lambdatau.formats.assist.typecheck import BOOLEAN, INTEGER, REAL, Scalar, TypeChecker
from lambdatau.formats.yaml.arithmetic import UNITS
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    AnyQuantity,
    Count,
    Duration,
    Item,
    Period,
    Probability,
    Rate,
    Spec,
    Words,
    option,
    required,
)
from lambdatau.model.components import Component
from lambdatau.model.distributions import Exponential
from lambdatau.model.plant import Crew, Equipment, Plant, Store
from lambdatau.solvers.markov.chain import Census, Chain
from lambdatau.solvers.plant.chains import Takeover, chain_of

_MOST_GROUP_STATES = 2_000_000


class GroupSpec(Spec):
    """The units that are needed run, and the rest stand by."""

    units: Count = required("How many like units.")
    needed: Count = Field(1, description="How many must work.")
    failure_rate: Rate = required("Of a unit that runs.")
    standby_rate: Rate | None = option(
        "Of a spare: 0 /h if cold. By default that of a running unit."
    )
    mttr: Period | None = option("Leave it out if nothing is repaired.")
    crews: Count | None = option("How many repairs can go on at once; by default all.")
    delay: Period | None = option("The mean wait before a repair can start.")
    coverage: Probability = Field(
        1, description="The chance that a spare takes over from a running unit."
    )
    recovery: Period | None = option("The mean time to recover when it does not; by default never.")

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if self.needed > self.units:
            raise FieldError(f"this needs {self.needed} of {self.units} units", "Correct one.")
        return self

    def values(self) -> dict[str, float]:
        idle = self.failure_rate if self.standby_rate is None else self.standby_rate
        rates = {
            name: 1 / mean if mean else 0
            for name, mean in {
                "MU": self.mttr,
                "NOTICE": self.delay,
                "RESET": self.recovery,
            }.items()
        }
        counts = {"N": self.units, "K": self.needed, "CREWS": self.crews or self.units}
        return {
            "LAMBDA": self.failure_rate,
            "IDLE": idle,
            "COVERAGE": self.coverage,
            **rates,
            **counts,
        }

    def states(self) -> NamedStates:
        """As a small plant, in which a delay is the wait for a part that is never in stock."""
        values = self.values()
        rate = self.failure_rate or values["IDLE"] * 1e-200  # since a dormancy is a share of it
        unit = Component(life=Exponential(rate), repair=Exponential(values["MU"]))
        crews = {"crew": Crew(self.crews)} if self.crews else {}
        stores = {"store": Store(0, Exponential(values["NOTICE"]))} if self.delay else {}
        dormancy = values["IDLE"] / rate if rate else 0
        units = Equipment(
            "", ("",) * self.units, unit, self.needed, dormancy, 0, "".join(crews), "".join(stores)
        )
        takeover = Takeover(self.coverage, values["RESET"])
        if not (
            built := chain_of([units], Plant({}, crews, stores, {}), takeover, _MOST_GROUP_STATES)
        ):
            raise FieldError(
                f"this group has over {_MOST_GROUP_STATES:,} states", "Leave out its 'delay'."
            )
        names, scope, chain = ["WORKING", "WAITING", "UNCOVERED"], TypeChecker(), built.chain
        vectors = np.array(
            [self.units - built.down[0], built.figures["awaiting_part"][0], built.uncovered],
            dtype=int,
        )
        scope.names |= {name: Scalar(INTEGER, ("state", i)) for i, name in enumerate(names)}
        scope.names |= {
            name: Scalar(REAL if x % 1 else INTEGER, float(x)) for name, x in values.items()
        }
        return NamedStates(
            Chain(chain.rates, chain.start, names, vectors, chain.kinds, chain.census), scope
        )


class ChainSpec(Item):
    rivals = (("file", "rates", "group"),)
    file: Words | None = option("An ASSIST or SURE file.")
    set: dict[Words, AnyQuantity] = Field(
        {}, description="Its INPUTs and constants. Units are converted."
    )
    time_unit: Words = Field("h", description="That of the file.")
    average_over: dict[Words, dict[Words, Probability]] = Field(
        {}, description="Constants, each with the chance of each value."
    )
    rates: dict[Words, Rate] | None = option("'a -> b: rate'. It starts in the first state named.")
    group: GroupSpec | None = option("A ready-made chain of like units.")
    at: Duration | None = option("The time of its probabilities; leave it out for the long run.")
    modes: dict[Words, Words] = Field(
        {}, description="ASSIST conditions, or 'otherwise'. The first match wins."
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.rates or self.group or (self.file and self.modes)):
            raise FieldError(
                "this chain is incomplete", "Give 'rates', or 'group', or 'file' with 'modes'."
            )
        if not self.file and self.model_fields_set & {"set", "time_unit", "average_over"}:
            raise FieldError("'set', 'time_unit' and 'average_over' are for a file", "Remove them.")
        if self.time_unit not in UNITS or UNITS[self.time_unit].dimension != 1:
            raise FieldError(
                f"'{self.time_unit}' is not a unit of time", "Use s, min, h, d, wk, mo or yr."
            )
        for name, chances in self.average_over.items():
            if not math.isclose(total := sum(chances.values()), 1, abs_tol=1e-9):
                raise FieldError(
                    f"the chances of {name} add up to {total:g}", "Make them add up to 1."
                )
        for text in self.rates or ():
            if not re.fullmatch(r"[^\W\d_]\w*\s*->\s*[^\W\d_]\w*", text):
                raise FieldError(
                    f"'{text}' is not a transition",
                    "Write 'a -> b', with plain names.",
                    place_of(text),
                )
        return self

    def states(self) -> list[str]:
        return list(
            dict.fromkeys(name.strip() for text in self.rates or () for name in text.split("->"))
        )

    def conditions(self) -> dict[str, str]:
        if self.group and not self.modes:
            return {"up": "WORKING >= K AND UNCOVERED = 0", "down": "otherwise"}
        return dict(self.modes) or {name: name for name in self.states()}

    def inline(self) -> NamedStates:
        """Each state's name is true in that state alone."""
        names, scope = self.states(), TypeChecker()
        pairs = np.array(
            [[names.index(name.strip()) for name in text.split("->")] for text in self.rates or ()],
            dtype=np.int32,
        )
        size, numbers = len(names), np.arange(len(names))
        rates = sparse.csr_array(
            (list((self.rates or {}).values()), tuple(pairs.T)), shape=(size, size)
        )
        scope.names |= {
            name.upper(): Scalar(BOOLEAN, ("=", ("state", 0), float(i)))
            for i, name in enumerate(names)
        }
        if len(scope.names) != len(TypeChecker().names) + size:
            raise FieldError(
                "two states differ only in case, or one is 'true' or 'false'", "Rename it."
            )
        return NamedStates(
            Chain(
                rates,
                np.eye(1, size)[0],
                ["state"],
                numbers[None],
                0 * numbers,
                Census(size, len(pairs), numbers),
            ),
            scope,
        )
