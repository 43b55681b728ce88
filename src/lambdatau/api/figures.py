"""Gives the figures of a result as attributes, under the keys that they have in its JSON."""

from collections.abc import Iterator, Mapping
from typing import Any

from lambdatau.errors import did_you_mean
from lambdatau.report.data import with_infinity


class Figures(Mapping[str, Any]):
    """A part of a result. Read each figure as an attribute, or by its key.

    >>> Figures({"leading": [{"events": ["a", "b"]}]}).leading[0].events
    ('a', 'b')
    """

    def __init__(self, data: Mapping[str, object]) -> None:
        self._data = data

    def __getitem__(self, key: str) -> Any:
        return read_only(self._data[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return figure(self._data, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self._data)]

    def __repr__(self) -> str:
        return f"Figures({', '.join(f'{key}={each!r}' for key, each in self.items())})"


def figure(data: Mapping[str, object], name: str) -> Any:
    """Raises AttributeError, with the names that there are, if it has none of that name."""
    if name not in data:
        remedy = did_you_mean(name, data, f"There are: {', '.join(data)}.")
        raise AttributeError(f"There is no figure {name!r}. {remedy}")
    return read_only(data[name])


def read_only(value: object) -> Any:
    """A JSON value with tuples for its lists, and with numbers for its infinities."""
    if isinstance(value, dict):
        return Figures(value)
    if isinstance(value, list):
        return tuple(map(read_only, value))
    return with_infinity(value)
