"""The `component_tables` section: components that a study takes from a parts list or an FMEA."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, WithJsonSchema

from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.tables.settings import TableFile
from lambdatau.formats.yaml.fields import checked
from lambdatau.formats.yaml.nodes import Node, Text, from_python
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.fmea import SheetRow

_RESTORATION = "mttr", "repair_rate", "tested_every"
_UNITS = {"mttr": "h", "repair_rate": "/h", "tested_every": "h", "failure_rate": "/h"}


class ComponentTableSpec(TableFile):
    defaults: Annotated[dict[Any, Any], WithJsonSchema({"type": "object"})] = Field(
        {}, description="Keys for each of its components that the table does not give."
    )


def _with_keys(base: Node, own: Node) -> Node:
    """The keys of `own` outrank those of `base`, and those that say the same in another way."""
    rivals = {other for keys in ComponentSpec.rivals if own.keys() & {*keys} for other in keys}
    result = {key: each for key, each in base.items() if key not in rivals - own.keys()} | own
    if isinstance(modes := base.get("modes"), dict) and isinstance(own.get("modes"), dict):
        result["modes"] = modes | {
            name: modes.get(name, {}) | each if isinstance(each, dict) else each
            for name, each in own["modes"].items()
        }
    return result


def _text(key: str, value: float) -> str:
    return f"{value:.15g} {_UNITS.get(key, '')}".strip()


def _component(rows: Sequence[SheetRow]) -> Node:
    """From the rows of one item. Those of one mode differ only in their causes and effects."""
    first, modes = rows[0], {row.mode: row for row in reversed(rows)}
    modes = {row.mode: modes[row.mode] for row in rows}
    if "" in modes and (len(modes) > 1 or (rows[1:] and not rows[1].cause)):
        message = f"'{first.item}' is listed again, and not for another failure mode"
        raise InputError(
            Problem(message, "Merge the rows, or name each one's mode.", rows[1].place)
        )
    rates = [row.mode_rate for row in modes.values()]
    if None in rates and first.probability is None:
        row = [*modes.values()][rates.index(None)]
        message = f"'{row.name}' has no failure rate" + (", or no share of one" if row.mode else "")
        raise InputError(
            Problem(message, "Fill it in, or leave the row out with 'where'.", row.place)
        )
    rate = first.failure_rate or math.fsum(each or 0 for each in rates)
    node: dict[str, Any] = {"failure_rate": _text("failure_rate", rate)}
    if first.probability is not None and None in rates:
        node = {"probability": _text("", first.probability)}
    node |= {"count": _text("", first.quantity)} if first.quantity != 1 else {}
    node |= {"description": text} if (text := first.description or first.function) else {}
    differ = [key for key in _RESTORATION if len({getattr(row, key) for row in modes.values()}) > 1]
    node |= {
        k: _text(k, v)
        for k in _RESTORATION
        if k not in differ and (v := getattr(first, k)) is not None
    }
    result = from_python(node, first.place)
    for name, row in modes.items() if first.mode else ():
        share = row.mode_rate / rate if row.mode_rate is not None and rate else row.mode_ratio
        words = {"cause": row.cause, "local_effect": row.local_effect, "effect": row.end_effect}
        words |= {"detection": row.detection_method, "provisions": row.provisions}
        own = {"share": _text("", 1 / len(modes) if share is None and not rate else share or 0)}
        own |= {
            key: _text(key, value) for key in differ if (value := getattr(row, key)) is not None
        }
        mode = from_python(own | {key: text for key, text in words.items() if text}, row.place)
        result.setdefault(Text("modes", first.place), {})[Text(name, row.place)] = mode
    return result


def read_component_tables(raw_study: Node, warnings: list[Problem]) -> dict[str, Node]:
    """Each item of the tables, as a study would write it."""
    from lambdatau.formats.fmea.reader import read_sheet

    written, found, errors = (
        raw_study.get("component_tables") or [],
        dict[str, Node](),
        list[Problem](),
    )
    tables = written if isinstance(written, list) else [written]
    for i in range(len(tables)):
        spec = checked(
            TypeAdapter(ComponentTableSpec), ComponentTableSpec, tables, i, Scope(), errors
        )
        if not spec:
            raise InputError(*errors)
        sheet = read_sheet(
            beside(spec.path), spec.table_options(in_study=True), for_components=True
        )
        warnings += sheet.warnings
        items = defaultdict(list)
        for row in sheet.rows:
            items[row.item].append(row)
        for name, rows in items.items():
            if name in found:
                message = f"'{name}' is in two tables of components"
                raise InputError(
                    Problem(message, "Keep one, or leave it out with 'where'.", rows[0].place)
                )
            found[Text(name, rows[0].place)] = _with_keys(spec.defaults, _component(rows))
    return found


def with_table_components(components: Node, rows: dict[str, Node]) -> Node:
    """A component of the study takes its keys from the row of its name, or that of its `part`.

    Units of a row that no component has taken stand as a component of the row's own name.
    """
    result, taken = dict(components), Counter[str]()
    for name, node in components.items():
        part = node.get("part") if isinstance(node, dict) else None
        if isinstance(part, str):
            if part not in rows:
                remedy = did_you_mean(part, rows, "Name a row of a table under 'component_tables'.")
                raise InputError(Problem(f"there is no part '{part}'", remedy, place_of(part)))
            if not str(count := node.get("count", "1")).isdecimal():
                message = "the count of a component that names a 'part' must be a plain number"
                raise InputError(Problem(message, "Write it out.", place_of(count)))
            taken[part] += int(count)
            result[name] = _with_keys({k: v for k, v in rows[part].items() if k != "count"}, node)
    for name, node in rows.items():
        installed = int(node.get("count", 1))
        if taken[name] > installed and "count" in node:
            message = f"the study uses {taken[name]} of '{name}', but its table has {installed}"
            raise InputError(Problem(message, "Correct the one or the other.", place_of(name)))
        if taken[name] >= installed:
            continue
        if taken[name]:
            node = node | {
                Text("count", place_of(name)): Text(str(installed - taken[name]), place_of(name))
            }
        own = components.get(name) or {}
        result[name] = _with_keys(node, own) if isinstance(own, dict) else own
    return result
