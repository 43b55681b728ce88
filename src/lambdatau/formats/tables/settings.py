"""The table options as keys of a settings file or a study, and as keywords in Python."""

from collections.abc import Collection, Mapping
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, Field, TypeAdapter, WithJsonSchema

from lambdatau.errors import InputError, Problem
from lambdatau.formats.tables.options import Condition, TableOptions
from lambdatau.formats.yaml.fields import Item, Names, Words, checked, option, required
from lambdatau.formats.yaml.nodes import Node, Text, from_python, read_yaml
from lambdatau.formats.yaml.scope import Scope


def _as_conditions(value: Node) -> Node:
    """One condition, or a mapping of columns to values, stands for a list of conditions."""
    if not isinstance(value, dict):
        return [value] if isinstance(value, str) else value
    return [
        Text(f"{column}={each or ''}", column.place)
        for column, values in value.items()
        for each in (values if isinstance(values, list) else [values])
    ]


_Conditions = Annotated[
    list[Words],
    BeforeValidator(_as_conditions),
    WithJsonSchema({"type": ["string", "array", "object"]}),
]


class TableSettings(Item):
    columns: dict[Words, Names] = Field({}, description="Each heading, and the role that it has.")
    words: dict[Words, Words] = Field(
        {}, description="Each word of the status column, and its meaning. * and ? are wildcards."
    )
    where: _Conditions = Field([], description="The rows to keep: COLUMN=VALUE or COLUMN!=VALUE.")
    sheet: Words | None = option("The only sheet of a workbook to read.")
    encoding: Words | None = option("Of a text file that is not Unicode, as cp1251 or shift_jis.")
    dates: Literal["day-first", "month-first", "year-first"] | None = option(
        "Needed only if the dates do not show it."
    )
    skip_bad_rows: bool = Field(False, description="Leave out, and list, rows that have errors.")
    decimal: Literal["point", "comma"] | None = option("Needed only if no number shows it.")

    def table_options(
        self, required_headings: Collection[str] | None = None, *, in_study: bool = False
    ) -> TableOptions:
        """By default, every heading under `columns` must be in the table."""
        return TableOptions(
            [(heading, role) for heading, roles in self.columns.items() for role in roles],
            dict(self.words),
            [Condition.parse(each) for each in self.where],
            self.sheet,
            self.encoding,
            self.dates,
            self.skip_bad_rows,
            self.decimal,
            list(self.columns) if required_headings is None else required_headings,
            in_study,
        )


class TableFile(TableSettings):
    """A table that a study names."""

    shorthand = "path"
    path: Words = required("The table's file, from the folder of the study.")


_Settings = TypeVar("_Settings", bound=TableSettings)


def read_settings(
    kind: type[_Settings],
    file: str | None,
    warnings: list[Problem],
    replaced: Node = None,
    added: Mapping[str, object] | None = None,
) -> _Settings:
    """The settings in a file, if there is one, with some keys `replaced` and others `added`.

    Columns, words and conditions that are added join the file's own. A value of None adds nothing.
    """
    problems: list[Problem] = []
    draft = (read_yaml(file, problems, warnings) if file else None) or {}
    if isinstance(draft, dict):
        draft = draft | (replaced or {})
        for key, value in from_python(added or {}).items():
            if value not in (None, {}, []):
                draft[key] = _joined(key, draft.get(key), value)
    name = "the settings"
    settings = checked(TypeAdapter(kind), kind, {name: draft}, name, Scope(), problems)
    if problems or settings is None:
        raise InputError(*problems)
    return settings


def _joined(key: str, old: Node, new: Node) -> Node:
    if key == "where" and old:
        return [*_as_conditions(old), *_as_conditions(new)]
    if not isinstance(old, dict) or not isinstance(new, dict):
        return new
    if key == "columns":  # a role that is given again moves to its new heading
        roles = [r for each in new.values() for r in (each if isinstance(each, list) else [each])]
        old = {heading: role for heading, role in old.items() if role not in roles}
    if key == "types":
        return old | {name: _joined(name, old.get(name), each) for name, each in new.items()}
    return old | new
