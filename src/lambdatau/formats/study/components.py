"""The `components` section."""

import math
from typing import ClassVar, Self

from pydantic import PrivateAttr, ValidationInfo, model_validator

from lambdatau.errors import place_of
from lambdatau.formats.study.distributions import (
    FittedSpec,
    GammaSpec,
    LognormalSpec,
    MeanAndSpread,
    PriorSpec,
    RepairTimeSpec,
    WeibullSpec,
)
from lambdatau.formats.study.failure_modes import REMAINDER, ModeSpec
from lambdatau.formats.study.plant import Dormancy, PreventiveSpec, StandbySpec
from lambdatau.formats.study.proof_tests import (
    PARTIAL,
    PROOF,
    PartialTestSpec,
    ProofTestSpec,
    check_coverages,
    split_by_tests,
)
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import (
    Amount,
    Count,
    Duration,
    Item,
    Period,
    Probability,
    Rate,
    ShareOfFlight,
    Words,
    option,
)
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.components import Clock, Component, ModesOfUnit
from lambdatau.model.distributions import (
    AT_ONCE,
    Exponential,
    Life,
    Normal,
    Repair,
    Weibull,
    early_shape,
)

_RATES = "failure_rate", "mtbf"
_LAWS = "weibull", "wear_out", "lognormal", "gamma"
_LIVES = *_RATES, *_LAWS, "fitted_life", "from_records"
_OTHERS = "probability", "per_demand", "chance", "house"
_KINDS = *_LIVES, *_OTHERS
_REPAIRS = "mttr", "repair_rate", "repair_time", "fitted_repair"
_SCHEDULES = "tested_every", "overhaul_every", "renewed_every"


class ComponentSpec(Item):
    rivals = (
        (*_RATES, *_LAWS, "fitted_life", "prior", *_OTHERS),
        (*_LAWS, "from_records", *_OTHERS),
        _REPAIRS,
        _SCHEDULES[:2],
        ("tested_every", "proof_test"),
    )
    spellings: ClassVar = {
        "(lambda|λ|l)?(du|dd|sd|su|safe)|(lambda|λ)[ds]": (
            "Give a channel's rates under 'safety_functions', as 'du: 150 FIT', 'dd' and 'safe'. "
            "A component has one 'failure_rate'."
        ),
        "evident|active|latent|dormant|hidden|checked.*": (
            "An evident failure has 'tested_every: 1 flight'. A latent one has the interval of its "
            "check, as in 'tested_every: 500 FH'."
        ),
        "dorm|dormancyfactor": "Write 'dormancy': 0 for a cold spare, and 1 for a hot one.",
        "standbyrate|dormant(failure)?rate": "Write 'dormancy', as a share of its failure rate.",
        "pm|maintenance|preventative|replace.*": (
            "Write 'preventive: {after: 8000 h, takes: 24 h}'."
        ),
        "spares?|stock|leadtime": "Define a store under 'stores', and name it here with 'store'.",
        "capacity|throughput": "Give it in a stage under 'production', as 'pumping: {pump: 50}'.",
        "lambda|λ|rate": "Write 'failure_rate: 1e-6 /h'.",
        "exposure(time|period)?|latency(time|period)?|dormancy(time|period)|timeatrisk": (
            "For the part of each flight in which it can fail, write 'at_risk: 1 min'. For a "
            "failure that stays hidden until a check, write 'tested_every: 200 flights'."
        ),
        "(proof|test|prooftest)?coverage|ptc|tests": (
            "Write 'proof_test: {every: 1 yr, coverage: 90 %}'. A more frequent test is a "
            "'partial_test', with the same keys."
        ),
        "(test|check|prooftest|inspection)interval": "Write 'tested_every', with the interval.",
    }
    count: Count | None = option("How many independent, like units: name[1], name[2] and so on.")
    failure_rate: Rate | None = option("A constant failure rate.")
    mtbf: Period | None = option("The mean up time: 1 / failure rate.")
    weibull: WeibullSpec | None = option("A Weibull life.")
    wear_out: MeanAndSpread | None = option("A normally distributed life.")
    lognormal: LognormalSpec | None = option("A lognormal life.")
    gamma: GammaSpec | None = option("A gamma life.")
    from_records: Words | None = option("A type in the records, whose MUT and MDT it takes.")
    prior: PriorSpec | None = option("A handbook's rate, which the records update by Bayes' rule.")
    fitted_life: FittedSpec | None = option("A life fitted to the records, or to a table.")
    probability: Probability | None = option("Failed throughout with this chance.")
    per_demand: Probability | None = option("Fails with this chance each time it is called on.")
    chance: Probability | None = option("Occurs for an instant, with this chance, once each cycle.")
    every: Period | None = option("The cycle of a 'chance'.")
    house: bool | None = option("A switch in the logic: true or false for certain.")
    mttr: Duration | None = option("The mean time to repair, once the failure is known.")
    repair_rate: Rate | None = option("1 / mttr.")
    repair_time: RepairTimeSpec | None = option("A repair time that is not exponential.")
    fitted_repair: FittedSpec | None = option("A repair time fitted to the records, or to a table.")
    tested_every: Period | None = option("Only a test at this interval reveals a failure.")
    first_test: Duration | None = option("The time of the first test; by default one interval.")
    proof_test: ProofTestSpec | None = option("As 'tested_every', with a coverage or staggered.")
    partial_test: PartialTestSpec | None = option("A further test, which finds a smaller share.")
    at_risk: ShareOfFlight | None = option("The time in each flight during which it can fail.")
    overhaul_every: Period | None = option("Nothing reveals a failure until this overhaul.")
    renewed_every: Period | None = option("Replaced by a new one at this interval, failed or not.")
    failed_at_start: Probability | None = option("The chance of being failed at time 0.")
    dormancy: Dormancy | None = option("Its share of its rate while a spare gate keeps it waiting.")
    standby: StandbySpec | None = option("Only some of its units run; the others wait.")
    crew: Words | None = option("The crew that repairs and maintains it.")
    priority: Count | None = option("In its crew's queue, 1 goes first; without one it goes last.")
    store: Words | None = option("The store from which each repair takes a part.")
    preventive: PreventiveSpec | None = option("Planned work that makes it as new.")
    repair_cost: Amount | None = option("Of each repair, apart from its part and its crew.")
    modes: dict[Words, ModeSpec] | None = option(
        "The ways in which it fails, which exclude each other."
    )
    part: Words | None = option("The row of a table of components that it is a unit of.")
    undeveloped: bool | None = option("Its causes are not analysed; drawn as a diamond.")
    conditioning: bool | None = option("A condition of an inhibit gate; drawn as an oval.")
    negligible: bool | None = option("Taken never to occur, and listed as such.")
    _fitted_life: Life | None = PrivateAttr(None)
    _fitted_repair: Repair | None = PrivateAttr(None)

    def with_fits(self, life: Life | None, repair: Repair | None) -> Self:
        """Raises FieldError if they do not go with its other keys."""
        filled = self.model_copy()
        filled._fitted_life, filled._fitted_repair = life, repair
        filled._check_component()
        return filled

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = self.model_fields_set
        if not given & {*_KINDS} and not self.negligible:
            raise FieldError("this does not say how it fails", f"Give one of {', '.join(_KINDS)}.")
        needs = dict.fromkeys((*_REPAIRS, *_SCHEDULES, "failed_at_start", "dormancy"), _LIVES)
        for key, others in (
            needs | {"chance": ("every",), "every": ("chance",), "first_test": ("tested_every",)}
        ).items():
            if key in given and not given & {*others}:
                raise FieldError(
                    f"'{key}' has no meaning here", f"Remove it, or give {' or '.join(others)}."
                )
        for key in "prior", "fitted_life", "fitted_repair":
            if (
                key in given
                and not self.from_records
                and not getattr(getattr(self, key), "path", None)
            ):
                remedy = "Give 'from_records'" + (
                    "." if key == "prior" else ", or a table's 'path'."
                )
                raise FieldError(f"'{key}' has no data", remedy)
        if (
            self.from_records
            and not self.fitted_life
            and given & {"renewed_every", "failed_at_start"}
        ):
            raise FieldError(
                "records give a constant rate from a working start",
                "Remove the key that says otherwise.",
            )
        self._check_component()
        return self

    @model_validator(mode="after")
    def _tests_and_risk(self, info: ValidationInfo) -> Self:
        given = self.model_fields_set
        for key in (each for each in ("proof_test", "partial_test", "at_risk") if each in given):
            if not given & {*_RATES, "from_records"} or given & {"fitted_life", "failed_at_start"}:
                remedy = "Give a 'failure_rate' or an 'mtbf', from a working start."
                raise FieldError(f"'{key}' needs a constant rate", remedy)
            if self.modes and key != "at_risk":
                remedy = "Give each mode its own 'tested_every'."
                raise FieldError(f"'{key}' does not go with 'modes'", remedy)
        staggered = any(each and each.staggered for each in (self.proof_test, self.partial_test))
        if staggered and not self.count:
            remedy = "For single components, give each test the time of its 'first'."
            raise FieldError("'staggered' is for a component with a 'count'", remedy)
        check_coverages(self.proof_test, self.partial_test, info.context)
        return self

    @property
    def is_tied(self) -> bool:
        """Whether its units depend on each other, on a crew or a store, or on planned work."""
        return bool(self.standby or self.crew or self.store or self.preventive)

    @model_validator(mode="after")
    def _in_a_plant(self) -> Self:
        given = self.model_fields_set
        if self.priority and not self.crew:
            raise FieldError("'priority' is a place in a crew's queue", "Give its 'crew'.")
        if not (key := min(given & {"standby", "crew", "store", "preventive"}, default="")):
            return self
        others = (
            "modes",
            "proof_test",
            "partial_test",
            "at_risk",
            "renewed_every",
            "negligible",
            "dormancy",
        )
        for other in given & {*others, *_OTHERS}:
            remedy = {
                "dormancy": "Write it within 'standby'.",
                "renewed_every": "Write 'preventive'.",
            }
            raise FieldError(
                f"'{key}' does not go with '{other}'", remedy.get(other, "Remove one.")
            )
        if (self.crew or self.store) and not given & {*_REPAIRS, *_SCHEDULES, "from_records"}:
            raise FieldError("it has a crew or a store, but is never repaired", "Give its 'mttr'.")
        if self.standby and self.standby.running > (self.count or 1):
            message = f"{self.standby.running} units are to run, but there are {self.count or 1}"
            raise FieldError(message, "Raise its 'count', or lower 'running'.")
        return self

    @property
    def is_one_event(self) -> bool:
        """Whether each of its units is one event, all alike, with the very numbers written."""
        return not (self.modes or self.proof_test or self.partial_test) and self.at_risk is None

    def build_parts(self, number: int) -> dict[str, Component]:
        """The failures of the unit with this number, by the test that finds them."""
        whole, count = self.build(), self.count or 1
        if not whole.life or not (self.proof_test or self.partial_test):
            return {PROOF: whole}
        tests = [
            (name, each.coverage, each.clock(number, count))
            for name, each in ((PARTIAL, self.partial_test), (PROOF, self.proof_test))
            if each
        ]
        if period := self.tested_every:
            tests.append((PROOF, 1.0, Clock(self.first_test or period, period)))
        overhaul = Clock(self.overhaul_every, self.overhaul_every) if self.overhaul_every else None
        return split_by_tests(whole, tests, overhaul)

    def shares(self) -> dict[str, float]:
        """Of each mode, and of the remainder if there is one."""
        shares = {str(name): mode.share or 0.0 for name, mode in (self.modes or {}).items()}
        rest = 1 - math.fsum(shares.values())
        if shares and rest < 0:  # by rounding, or in a sample
            return {name: share / (1 - rest) for name, share in shares.items()}
        return shares | ({REMAINDER: rest} if shares and rest > 1e-9 else {})

    def of_mode(self, name: str) -> Self:
        """The component, were it always restored as this mode is."""
        mode = (self.modes or {}).get(name)
        own = self.model_copy(update=(mode.restoration() if mode else {}) | {"modes": None})
        if mode and "mttr" in mode.restoration():
            own._fitted_repair = None
        return own

    def build_modes(self, unit: str) -> dict[str, Component]:
        """By the name of each mode."""
        shares = self.shares()
        alone = tuple(self.of_mode(name).build().share(share) for name, share in shares.items())
        whole = ModesOfUnit(unit, self.build(), (*shares.values(),), alone)
        return {
            name: whole.mode(i) if alone[i] != Component() else alone[i]
            for i, name in enumerate(shares)
        }

    @model_validator(mode="after")
    def _shares_within_the_whole(self, info: ValidationInfo) -> Self:
        total = math.fsum(mode.share or 0 for mode in (self.modes or {}).values())
        if total > 1 + 1e-9 and isinstance(scope := info.context, Scope):
            if not scope.sampled:
                message = f"the shares of the modes add up to {100 * total:.10g} %"
                raise FieldError(
                    message,
                    "Make them add up to 100 % at most.",
                    place_of(next(iter(self.modes or ()))),
                )
            scope.clipped = True
        return self

    def _check_modes(self, life: Life | None) -> None:
        if self.model_fields_set & {"per_demand", "chance", "house", "failed_at_start"} or not (
            life is None or isinstance(life, Exponential | Weibull)
        ):
            raise FieldError(
                "'modes' need a constant rate, a Weibull life or a 'probability'",
                "Write each way of failing as a component of its own.",
            )
        for name, mode in (self.modes or {}).items():
            own, place = self.of_mode(name), place_of(name)
            if not name or {*"`[]"} & {*name} or name == REMAINDER:
                raise FieldError(
                    f"'{name}' cannot be the name of a mode", "Leave out ` and [.", place
                )
            if mode.share is None and not self.from_records:
                raise FieldError(
                    f"the mode '{name}' has no share", "Give one, as 'share: 60 %'.", place
                )
            if mode.restoration() and self.probability is not None:
                message = f"the mode '{name}' has a fixed probability, so nothing restores it"
                raise FieldError(message, "Remove its test or repair.", place)
            if mode.first_test is not None and not own.tested_every:
                raise FieldError("'first_test' has no meaning here", "Give 'tested_every'.", place)
            if mode.monitored and not own.build().repair and not self.from_records:
                raise FieldError(
                    f"the mode '{name}' is never repaired", "Give it an 'mttr'.", place
                )
            own._check_component()

    def _check_component(self) -> None:
        component = self.build()
        if self.modes:
            self._check_modes(component.life)
        shifted = isinstance(component.life, Weibull) and component.life.shift
        young = component.life and early_shape(component.life) < 1
        if young and (shifted or (component.renewal and not component.repair)):
            remedy = "Its failure rate would be infinite in mid-mission; remove that key."
            raise FieldError(
                f"a {type(component.life).__name__} shape below 1 cannot have a 'shift' "
                "or be renewed",
                remedy,
            )
        if component.renewal and not component.ages:
            remedy = "With a constant rate, write 'overhaul_every'."
            raise FieldError("'renewed_every' is for a life that ages", remedy)
        if (
            component.probability
            and component.life
            and (component.clocks or component.ages or component.repair == AT_ONCE)
        ):
            message = "'failed_at_start' is for a constant rate, with no test and no instant repair"
            raise FieldError(message, "Give that chance as a component of its own.")
        if component.test and component.repair is None:
            raise FieldError(
                "it is tested but never repaired", "Remove the test or the repair rate of 0."
            )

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
        periodic = self.proof_test or self.partial_test
        interval = self.tested_every or (periodic.every if periodic else self.overhaul_every)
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
        if self._fitted_life:
            return self._fitted_life
        if law := self.weibull or self.lognormal or self.gamma:
            return law.build()
        if self.wear_out:
            return Normal(self.wear_out.mean, self.wear_out.sd)
        rate = 1 / self.mtbf if self.mtbf else self.failure_rate
        share = 1 if self.at_risk is None else self.at_risk
        return None if rate is None else Exponential(rate * share)

    def _repair(self) -> Repair | None:
        if self._fitted_repair:
            return self._fitted_repair
        if self.repair_time:
            return self.repair_time.build()
        if self.mttr is not None:
            return Exponential(1 / self.mttr) if self.mttr else AT_ONCE
        return Exponential(self.repair_rate) if self.repair_rate else None
