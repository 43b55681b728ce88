"""A study's fault tree as a table of gates and a table of events."""

from collections.abc import Mapping, Sequence
from itertools import count

from lambdatau.errors import InputError, Problem
from lambdatau.model.components import Component
from lambdatau.model.distributions import AT_ONCE, Exponential
from lambdatau.model.fault_tree import Gate, TreeModel
from lambdatau.model.influences import Influences
from lambdatau.model.logic import Formula, any_of, with_plain_connectives
from lambdatau.model.number_format import Cell

Rows = list[Sequence[Cell]]
_GATES = "Gate", "Type", "Inputs", "Description", "Source"
_EVENTS = (
    "Event",
    "Type",
    "Probability",
    "Rate (/h)",
    "MTTR (h)",
    "Test interval (h)",
    "Description",
    "Source",
)


def as_tree_tables(
    tree: TreeModel, components: Mapping[str, Component], sources: Mapping[str, str]
) -> dict[str, Rows]:
    """By the name of each sheet. Raises InputError naming all that the tables cannot hold."""
    if tree.dynamics and (bound := Influences(tree).affected):
        message = (
            "a table cannot hold the spares, priorities or dependencies that bear on "
            f"'{min(bound)}'"
        )
        raise InputError(Problem(message, "Convert it to a Galileo file (.dft)."))
    errors, taken = list[Problem](), {*tree.gates, *tree.events, *tree.houses}
    gates: Rows = [_GATES]
    events: Rows = [_EVENTS]

    def written(name: str) -> str:
        if {*",;|"} & {*name}:
            errors.append(Problem(f"'{name}' cannot be a name in a table", "Leave out , ; and |."))
        return name.replace("[", "-").replace("]", "")

    def new_name(stem: str) -> str:
        taken.add(name := next(each for i in count(1) if (each := f"{stem}-{i}") not in taken))
        return name

    pending = [
        (name, each._with(logic=tree.spelled_out(each.logic))) for name, each in tree.gates.items()
    ]
    for name, gate in pending:
        logic = with_plain_connectives(gate.logic)
        if isinstance(logic, bool) or (
            isinstance(logic, Formula) and logic.connective == "atleast" and not logic.least
        ):
            events.append(
                (written(name), "house", int(logic is not False), None, None, None, gate.label, "")
            )
            continue
        logic = logic if isinstance(logic, Formula) else any_of(logic)
        inputs = [each if isinstance(each, str) else new_name(name) for each in logic.inputs]
        pending += (
            (own, Gate(each))
            for own, each in zip(inputs, logic.inputs, strict=True)
            if not isinstance(each, str)
        )
        kind = {"atleast": f"{logic.least} of {len(inputs)}", "before": "PAND"}.get(
            logic.connective
        )
        kind = kind or (gate.symbol or logic.connective).upper()
        gates.append(
            (
                written(name),
                kind,
                ", ".join(map(written, inputs)),
                gate.label,
                sources.get(name, ""),
            )
        )
    for name, house in tree.houses.items():
        events.append(
            (
                written(name),
                "house",
                int(house.state),
                None,
                None,
                None,
                house.label,
                sources.get(name, ""),
            )
        )
    for name, event in tree.events.items():
        if (figures := _figures(components[name])) is None:
            message = f"a table cannot hold how '{name.partition('[')[0]}' fails or is restored"
            remedy = "It takes a probability; or a constant rate, with an MTTR and a test interval."
            errors.append(Problem(message, remedy, event.place))
        else:
            events.append(
                (
                    written(name),
                    event.symbol or "basic",
                    *figures,
                    event.label,
                    sources.get(name, ""),
                )
            )
    if errors:
        raise InputError(*dict.fromkeys(errors))
    settings = {"Title": tree.title, "Mission time (h)": tree.mission_time}
    study: Rows = [(key, value) for key, value in settings.items() if value]
    return {"Gates": gates, "Events": events} | ({"Study": study} if study else {})


def _figures(own: Component) -> tuple[Cell, ...] | None:
    if own == Component(own.probability):
        return own.probability, None, None, None
    plain = Component(life=own.life, repair=own.repair, test=own.test)
    timed = not isinstance(own.repair, Exponential | None) and own.repair != AT_ONCE
    if own != plain or own.ages or timed or (own.test and own.test.first != own.test.period):
        return None
    mttr = float(f"{own.repair.mean:.15g}") if own.repair else None
    return None, own.constant_rate, mttr, own.test.period if own.test else None
