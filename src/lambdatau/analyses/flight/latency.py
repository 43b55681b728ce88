"""The single failures and the latent failures behind a failure condition."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from lambdatau import progress
from lambdatau.analyses.flight.measures import PER_FLIGHT_HOUR, FlightMeasures
from lambdatau.analyses.flight.results import LatentCutSet, LatentFailure
from lambdatau.analyses.gates.causes import all_failed
from lambdatau.analyses.run import AnalysisRun
from lambdatau.model.components import Clock, Component
from lambdatau.model.distributions import AT_ONCE
from lambdatau.solvers.availability.flights import is_evident
from lambdatau.solvers.availability.lambda_tau import cut_sets_of
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily
from lambdatau.solvers.longest_interval import longest_interval

_MOST_SINGLES, _MOST_SEARCHED = 200, 5000


class Latency:
    """The system must have cut sets.

    A chance of each flight, a certain event and the condition of an inhibit gate are no failures.
    """

    def __init__(self, outages: FlightMeasures, run: AnalysisRun) -> None:
        flight = run.study.settings.flight
        assert flight
        self._outages, self._run, self._flight = outages, run, flight
        self._system, self._model = outages.system.merged, run.study.system_model
        self._components = dict(zip(self._system.names, self._system.components, strict=True))
        events = self._model.tree.events
        self._conditions = {
            name
            for name, each in self._components.items()
            if events[name].symbol == "conditioning"
            or self._model.components[name].cycle
            or each.probability == 1
        }
        self.latent = {
            name
            for name, each in self._components.items()
            if each.life and not is_evident(each, flight.duration)
        }

    @cached_property
    def _family(self) -> CutSetFamily:
        """Each event weighs its greatest chance, to first order."""
        life = self._flight.life
        weights = [
            min(c.probability + c.constant_rate * min(c.test.period if c.test else life, life), 1)
            for c in self._system.components
        ]
        sets = cut_sets_of(self._system, self._run.diagram_cache)
        return CutSetFamily(sets, self._system.names, weights)

    def _with_at_most(self, most: int, counted: Sequence[bool]) -> tuple[CutSetFamily, float]:
        """The cut sets with so few of the counted events, and how many they are."""
        sets = self._family.sets.within([*map(int, counted)], most)
        return self._family._with(sets=sets), sets.total([1.0] * len(counted))

    @cached_property
    def single_failures(self) -> tuple[int, list[str]]:
        """How many events need no other failure, and the likeliest of them."""
        failures = [name not in self._conditions for name in self._system.names]
        family, count = self._with_at_most(1, failures)
        found = (e for each in family.leading(int(min(count, 1e6))) for e in each.events)
        names = [*dict.fromkeys(name for name in found if name not in self._conditions)]
        return len(names), names[:_MOST_SINGLES]

    def cut_sets(self, evident: int, count: int) -> tuple[list[LatentCutSet], float]:
        """The leading ones of latent failures with 0 or 1 other event; and how many there are."""
        others = [name not in self.latent for name in self._system.names]
        family, total = self._with_at_most(evident, others)
        if evident:  # less those with no other event, and those with no latent one
            singles = self._family.limited(1, None).sets.total([*map(float, others)])
            total -= (
                self._with_at_most(0, others)[1]
                + singles
                - self._with_at_most(0, [True] * len(others))[1]
            )
        found = (
            each.events
            for each in family.leading(_MOST_SEARCHED if total else 0)
            if len(each.events) > evident == len({*each.events} - self.latent)
        )
        rows = [self._row(events) for events in islice(found, 2 * count)]
        return sorted(rows, key=lambda each: -float(f"{each.per_flight_hour:.8g}"))[:count], total

    def _alone(self, events: Sequence[str]) -> FlightMeasures:
        return self._outages.of(all_failed(events, [self._components[name] for name in events]))

    def _row(self, events: Sequence[str]) -> LatentCutSet:
        latent = [name for name in events if name in self.latent]
        return LatentCutSet(
            latent,
            next((name for name in events if name not in self.latent), None),
            float(self._alone(latent).flights.present.mean()),
            self._alone(events).exact(PER_FLIGHT_HOUR).value,
        )

    def _checked_together(self) -> Iterator[tuple[str, list[int]]]:
        """The events of the whole system that one check finds, by their name in the table.

        These are a component's units, and the members of a common cause that share an interval.
        """
        model, system, groups = self._model, self._outages.system, defaultdict(list)
        group_of = {
            model.spec_of[member]: group
            for group, _, members in model.tree.groups
            for member in members
            if member in model.spec_of
        }
        for i, (name, each) in enumerate(zip(system.names, system.components, strict=True)):
            if each.life and not is_evident(each, self._flight.duration):
                entry, part = model.spec_of[name], model.found_by.get(name, "")
                mode = name.removeprefix(model.unit_of(name)) if each.unit else ""
                label = entry + (mode or (f".{part}" if part and entry in self._split else ""))
                key = group_of.get(entry, entry), mode, part, each.test and each.test.period
                groups[key].append((label, i))
        for own in groups.values():
            yield ", ".join(dict.fromkeys(label for label, _ in own)), [i for _, i in own]

    @cached_property
    def _split(self) -> set[str]:
        return {self._model.spec_of[unit] for unit in self._model.modes}

    def _with_interval(self, events: Sequence[int], flights: int) -> float:
        system, hours = self._outages.system, flights * self._flight.duration
        components = [*system.components]

        def checked(each: Component) -> Component:
            share = min(each.test.first / each.test.period, 1) if each.test else 1
            first = max(round(share * flights), 1) * self._flight.duration
            return each.with_tests([Clock(first, hours)])._with(repair=each.repair or AT_ONCE)

        for i in events:
            if not (unit := components[i].unit):
                components[i] = checked(components[i])
                continue
            number = components[i].number
            modes = tuple(
                checked(each) if n == number else each for n, each in enumerate(unit.modes)
            )
            new = unit._with(modes=modes)
            components = [new.mode(c.number) if c.unit == unit else c for c in components]
        return (
            self._outages.of(system._with(components=components)).exact(PER_FLIGHT_HOUR).interval[1]
        )

    def failures(self, limit: float | None) -> list[LatentFailure]:
        system, flight, rows = self._outages.system, self._flight, []
        for name, events in progress.counted("Latent failures", [*self._checked_together()]):
            first = system.components[events[0]]
            interval = first.test or first.renewal
            longest = None
            if limit and not first.ages:
                now = round(interval.period / flight.duration) if interval else flight.count
                longest = longest_interval(
                    lambda n, own=events: self._with_interval(own, n),  # type: ignore[misc]
                    limit * (1 + 1e-14),
                    flight.count,
                    now,
                )
            chances = (
                self._outages.of(all_failed([name], [each])).flights.present.max()
                for each in {self._whole(system.names[i], system.components[i]) for i in events}
            )
            rows.append(
                LatentFailure(
                    name,
                    interval and interval.period,
                    float(max(chances)),
                    longest and longest * flight.duration,
                )
            )
        return sorted(rows, key=lambda each: -each.probability)

    def _whole(self, name: str, component: Component) -> Component:
        """A member of a common-cause group with all its failures."""
        _, share = self._model.cause_shares.get(name, ((), 1.0))
        return component.share(1 / share)._with(shock="") if 0 < share < 1 else component
