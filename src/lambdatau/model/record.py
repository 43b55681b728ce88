"""Frozen data classes that cost nothing to define.

Importing `dataclasses` and decorating these classes took a third of a small tree's whole run.
"""

from operator import attrgetter
from types import MappingProxyType
from typing import ClassVar, NoReturn, Self, dataclass_transform


@dataclass_transform(frozen_default=True)
class Record:
    """Fields are the class's annotations. `place` and private fields do not count in equality."""

    __match_args__: ClassVar[tuple[str, ...]] = ()
    _field_names: ClassVar[frozenset[str]]
    _needed_fields: ClassVar[frozenset[str]]
    _key_of: ClassVar["attrgetter[object]"]

    def __init_subclass__(cls) -> None:
        fields = tuple(dict.fromkeys((*cls.__match_args__, *cls.__annotations__)))
        public = [name for name in fields if name[0] != "_" and name != "place"]
        cls.__match_args__ = fields  # type: ignore[misc]
        cls._field_names = frozenset(fields)
        cls._needed_fields = frozenset(name for name in fields if not hasattr(cls, name))
        cls._key_of = attrgetter("__class__", *public)

    def __init__(self, *values: object, **named: object) -> None:
        fields, own = self.__match_args__, self.__dict__
        own.update(zip(fields, values, strict=False), **named)
        if len(own) != len(values) + len(named) or not (
            self._needed_fields <= own.keys() <= self._field_names
        ):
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
        return type(other) is type(self) and self._key_of(self) == self._key_of(other)

    def __hash__(self) -> int:
        return hash(self._key_of(self))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._public().items())
        return f"{type(self).__name__}({fields})"
