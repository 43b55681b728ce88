"""The sheet that a study's logic implies: one row for each mode of each unit."""

from collections.abc import Iterator
from typing import NamedTuple

from lambdatau.analyses.fmea.effects import Effects
from lambdatau.analyses.fmea.results import FmeaResult, TopTolerance
from lambdatau.analyses.fmea.sheet import SheetAnalysis
from lambdatau.analyses.system_model import SystemModel
from lambdatau.formats.study.failure_modes import ModeSpec
from lambdatau.model.components import Component
from lambdatau.model.fmea import Sheet, SheetRow
from lambdatau.model.number_format import shown

COMMON_CAUSE, NONE = "common cause", "none"
_MOST_NAMED = 6


class Event(NamedTuple):
    """A basic event, with the item and the mode that a sheet would name it by."""

    name: str
    item: str
    mode: str
    component: Component
    spec: ModeSpec | None


def events_of(model: SystemModel, effects: Effects) -> Iterator[Event]:
    for name, component in model.components.items():
        if name in effects.conditions or name in model.negligible or name not in model.spec_of:
            continue
        unit = model.unit_of(name)
        mode = name[len(unit) + 1 :] if name in model.units or unit != name else COMMON_CAUSE
        yield Event(
            name, unit, mode, component, (model.specs[model.spec_of[name]].modes or {}).get(mode)
        )


def _detection(component: Component) -> str:
    if component.test:
        return (
            f"{'overhaul' if component.overhaul else 'test'} every "
            f"{shown(component.test.period, 4)} h"
        )
    if component.per_demand or component.cycle:
        return "when it is called on"
    return "monitored" if component.repair else "none: latent" if component.life else ""


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _row(event: Event, model: SystemModel, effects: Effects) -> SheetRow:
    name, component, words = event.name, event.component, event.spec or ModeSpec.model_construct()
    alone, roles = effects.alone(name), effects.roles.get(name, {})
    lower = [gate for gate in effects.turned.get(name, ()) if gate not in model.tops]
    worst = effects.worst([*(alone or roles)])
    gravest = [top for top in alone if (effects.severities[top] or "") == worst]
    partners = min((role.partners for role in roles.values()), key=len, default=[])
    provisions = f"needs also {_listed([*partners])}" if partners else ""
    whole = model.units.get(event.item) if event.mode != COMMON_CAUSE else None
    rate = component.constant_rate if component.timed else None
    share = component.unit.shares[component.number] if component.unit else None
    return SheetRow(
        None,
        event.item,
        event.mode,
        description=words.description or model.specs[model.spec_of[name]].description,
        cause=words.cause,
        local_effect="; ".join(filter(None, [words.local_effect, *lower[:1]])),
        end_effect=", ".join(alone) if roles else NONE,
        detection_method="; ".join(filter(None, [words.detection, _detection(component)])),
        provisions="; ".join(filter(None, [words.provisions, provisions])),
        single_point=bool(alone),
        severity_class=worst,
        failure_rate=whole.constant_rate if whole and whole.timed and share is not None else rate,
        mode_ratio=1.0 if share is None else share,
        mode_rate=rate,
        effect_probability=max((alone[top] for top in gravest), default=None),
    )


def derived_sheet(model: SystemModel, effects: Effects, time: float | None) -> FmeaResult:
    events = [*events_of(model, effects)]
    result = SheetAnalysis(
        Sheet([_row(each, model, effects) for each in events], [], {}), time
    ).result()
    rows = []
    for event, row in zip(events, result.rows, strict=True):
        roles = effects.roles.get(event.name, {})
        order = min((len(role.partners) + 1 for role in roles.values()), default=None)
        birnbaum = max((role.birnbaum for role in roles.values()), default=0.0)
        rows.append(
            row._with(
                order=order,
                birnbaum=birnbaum,
                with_others=[top for top, role in roles.items() if not role.alone],
            )
        )
    return result._with(rows=rows, tops=tolerances(effects))


def tolerances(effects: Effects) -> list[TopTolerance]:
    def singles(top: str) -> int:
        return sum(top in roles and roles[top].alone for roles in effects.roles.values())

    return [
        TopTolerance(top, effects.severities[top], effects.tolerance[top], singles(top))
        for top in effects.tops
    ]
