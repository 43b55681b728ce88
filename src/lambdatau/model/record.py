"""Frozen data classes that cost nothing to define.

Importing `dataclasses` and decorating these classes took a third of a small tree's whole run.
"""

from types import MappingProxyType
from typing import ClassVar, NoReturn, Self, dataclass_transform


@dataclass_transform(frozen_default=True)
class Record:
    """Fields are the class's annotations. `place` and private fields do not count in equality."""

    __match_args__: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        fields = dict.fromkeys((*cls.__match_args__, *cls.__annotations__))
        cls.__match_args__ = tuple(fields)  # type: ignore[misc]

    def __init__(self, *values: object, **named: object) -> None:
        fields = self.__match_args__
        vars(self).update(zip(fields, values, strict=False), **named)
        if named or len(values) != len(fields):
            rest = fields[len(values) :]
            missing = [name for name in rest if name not in named and not hasattr(self, name)]
            if missing or len(values) > len(fields) or named.keys() - rest:
                raise TypeError(f"{type(self).__name__} takes {', '.join(fields)}")

    def _with(self, **changes: object) -> Self:
        return type(self)(**{name: getattr(self, name) for name in self.__match_args__} | changes)

    def _public(self) -> dict[str, object]:
        fields = (name for name in self.__match_args__ if name[0] != "_" and name != "place")
        return {name: getattr(self, name) for name in fields}

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} cannot be changed")

    def __getstate__(self) -> dict[str, object]:
        """A read-only view of a dictionary cannot be pickled, so a copy of it is."""
        return {k: dict(v) if isinstance(v, MappingProxyType) else v for k, v in vars(self).items()}

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._public() == other._public()

    def __hash__(self) -> int:
        return hash(tuple(self._public().values()))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._public().items())
        return f"{type(self).__name__}({fields})"
