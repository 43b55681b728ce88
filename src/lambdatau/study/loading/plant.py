"""Builds a study's plant: its equipment, with the crews, stores and production that tie it."""

from collections.abc import Iterator, Mapping
from typing import Any

from lambdatau.analyses.system_model import SystemModel
from lambdatau.errors import Assumption, Problem, did_you_mean, place_of
from lambdatau.formats.study.plant import ProductionSpec
from lambdatau.model.plant import Equipment, Plant, Production
from lambdatau.solvers.plant.histories import can_be_simulated
from lambdatau.study.loading.items import Checked

_LAST = 2**30  # the priority of what has none


def with_plant(
    system: SystemModel, sections: Mapping[str, Mapping[str, Any]]
) -> Checked[SystemModel]:
    """It needs a system with no errors. A unit that is held failed is left out of the plant."""
    crews, stores, productions = (sections[key] for key in ("crews", "stores", "production"))
    tied = [name for name, spec in system.specs.items() if spec.is_tied]
    if not (tied or crews or stores or productions):
        return Checked(system)
    if errors := [*_unknown_names(system, tied, sections)]:
        return Checked(system, errors)
    used, stopped_by = dict.fromkeys(tied), dict[str, str]()
    for name, spec in productions.items():
        own = [system.spec_of[unit] for stage in _stages(spec, system) for unit in stage]
        used |= dict.fromkeys(own)
        for each in own if spec.units_stop_with_it else ():
            if stopped_by.setdefault(each, name) != name:
                message = f"'{each}' stops with both '{stopped_by[each]}' and '{name}'"
                errors.append(Problem(message, "Keep 'units_stop_with_it' in one.", place_of(name)))
    equipment = {name: _equipment(name, system, stopped_by.get(name, "")) for name in used}
    errors += _beyond_a_plant(system, equipment)
    held = {*system.failed}
    plant = Plant(
        equipment,
        {name: spec.build() for name, spec in crews.items()},
        {name: spec.build() for name, spec in stores.items()},
        {
            name: Production(
                spec.design,
                [
                    {u: x for u, x in stage.items() if u not in held}
                    for stage in _stages(spec, system)
                ],
                spec.units_stop_with_it,
            )
            for name, spec in productions.items()
        },
    )
    marked = {
        u: each.component for each in equipment.values() if each.component.tied for u in each.units
    }
    system = system._with(plant=plant, components={**system.components, **marked})
    return Checked(system, errors, [*_cautions(system, tied)])


def _stages(spec: ProductionSpec, system: SystemModel) -> list[dict[str, float]]:
    return [
        {
            unit: capacity
            for name, capacity in stage.items()
            for unit in system.counted.get(name, [system.unit(name)])
        }
        for stage in spec.stages.values()
    ]


def _unknown_names(
    system: SystemModel, tied: list[str], sections: Mapping[str, Mapping[str, Any]]
) -> Iterator[Problem]:
    for name in tied:
        for key in "crew", "store":
            if (own := getattr(system.specs[name], key)) and own not in sections[f"{key}s"]:
                remedy = did_you_mean(own, sections[f"{key}s"], f"Define it under '{key}s'.")
                yield Problem(f"there is no {key} '{own}'", remedy, place_of(own))
    for spec in sections["production"].values():
        for name in (name for stage in spec.stages.values() for name in stage):
            if name not in system.counted and system.unit(name) not in system.units:
                remedy = did_you_mean(
                    name, system.specs, "A stage lists components, each with its capacity."
                )
                yield Problem(f"'{name}' is not a component that can fail", remedy, place_of(name))


def _equipment(name: str, system: SystemModel, stopped_by: str) -> Equipment:
    spec, every = system.specs[name], system.counted.get(name, [str(name)])
    numbers = [i for i, unit in enumerate(every) if unit not in system.failed]
    standby, component = spec.standby, system.units[every[0]]
    return Equipment(
        str(name),
        tuple(every[i] for i in numbers),
        component._with(tied=spec.is_tied or bool(stopped_by)),
        standby.running if standby else len(every),
        (standby.dormancy or 0.0) if standby else 1.0,
        standby.start_failure if standby else 0.0,
        spec.crew or "",
        spec.store or "",
        spec.priority or _LAST,
        spec.preventive.build(numbers, len(every)) if spec.preventive else None,
        stopped_by,
    )


def _beyond_a_plant(system: SystemModel, equipment: Mapping[str, Equipment]) -> Iterator[Problem]:
    for name, each in equipment.items():
        place = place_of(name)
        if any(unit in system.tree.shared for unit in each.units):
            message = (
                f"'{name}' has a common cause, so it can have no standby, crew, store or place in "
                "a stage"
            )
            yield Problem(
                message, "Write that cause as a component of its own, in series with it.", place
            )
        elif any(unit in system.modes for unit in each.units) or not can_be_simulated(
            each.component
        ):
            message = (
                f"'{name}' has modes, partial tests or a chance on demand, so it can have no "
                "place in a stage"
            )
            yield Problem(message, "Write each way of failing as a component of its own.", place)


def _cautions(system: SystemModel, tied: list[str]) -> Iterator[Problem]:
    for name in tied:
        spec, place = system.specs[name], place_of(name)
        count, work = spec.count or 1, spec.preventive
        if spec.standby and spec.standby.dormancy is None and spec.standby.running < count:
            message = f"the waiting units of '{name}' are taken never to fail while they wait"
            yield Assumption(
                message, "Give 'dormancy' within 'standby': 0 if they are cold.", place
            )
        if work and work.every and count > 1 and work.staggered is None and not work.keeps_running:
            message = f"all units of '{name}' stop for their preventive work at the same time"
            yield Assumption(message, "Give 'staggered: true' if they take turns, or false.", place)
        if work and spec.crew and work.keeps_running is None:
            message = (
                f"'{name}' stops as soon as its preventive work is due, even if its crew is busy "
                "or off shift"
            )
            yield Assumption(
                message, "Give 'keeps_running: true' if it runs on until then, or false.", place
            )
        if spec.standby and (spec.standby.dormancy or 0) > 1:
            message = f"'{name}' has a dormancy above 1, so it wears faster while it waits"
            yield Assumption(message, "Write a percentage as 10 %.", place)
        if work and not spec.build().ages:
            message = (
                f"'{name}' has a constant failure rate, so its preventive work prevents nothing"
            )
            yield Problem(
                message, "It only adds down time. Give it a life that ages, as 'weibull'.", place
            )
