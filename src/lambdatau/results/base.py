"""The base classes of every result."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple, dataclass_transform

from lambdatau.model.record import Record


class Result(Record):
    """A frozen result, whose public fields are also its keys in the JSON.

    A field whose default is None is left out of the JSON while it is None. A field whose name
    starts with an underscore is only for the report.
    """

    def _json_fields(self) -> dict[str, object]:
        return {
            name: value
            for name, value in self._public().items()
            if value is not None or not hasattr(type(self), name)
        }


class Drivers(NamedTuple):
    """The causes that explain a measure, each with its share of the measure `of`."""

    of: str
    shares: Mapping[str, float]
    when: str = ""  # the time that they are for, as "in the long run"


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Details(Result):
    """What an analysis finds beyond its measures. Each analysis has a subclass of its own."""

    _drivers: Mapping[str, Drivers] = MappingProxyType({})  # by measure
    _causes: Mapping[str, float] = MappingProxyType({})  # the leading cut sets, for `diff`
