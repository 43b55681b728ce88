"""Checks the arguments of public functions against their annotations, and accepts near kinds.

NumPy numbers become Python's, an array becomes a list, and one value stands for a list of one.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from os import PathLike
from types import UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin

from lambdatau.errors import InputError, Problem, did_you_mean

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")
_WORDS = {
    int: "a whole number",
    float: "a number",
    str: "text",
    PathLike: "a path",
    Mapping: "a dictionary",
    Sequence: "a list",
    Iterable: "a list",
}
_UNSUITABLE = object()


class ArgumentError(InputError, TypeError):
    """A function was called with an argument that it cannot take."""


def checked(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Decorates a public function. It avoids `inspect`, which is slow to import."""
    code, annotations = function.__code__, function.__annotations__
    positional = code.co_varnames[: code.co_argcount]
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    further = iter(code.co_varnames[len(names) :])
    rest = next(further) if code.co_flags & 4 else None  # *arguments
    keywords = next(further) if code.co_flags & 8 else None  # **keywords
    known = {name: annotations.get(name) for name in names if name != "self"}
    for table in get_args(annotations.get(keywords or "")):  # Unpack[a TypedDict]
        known |= dict.fromkeys(table.__annotations__)
    needed = positional[: len(positional) - len(function.__defaults__ or ())]
    title = function.__qualname__.removesuffix(".__init__")

    @wraps(function)
    def call(*values: Any, **named: Any) -> Any:
        if len(values) > len(positional) and not rest:
            remedy = f"Give the others by name: {', '.join(known)}."
            raise ArgumentError(Problem(f"{title} was given too many arguments", remedy))
        for name in named.keys() - known.keys():
            remedy = did_you_mean(name, known, f"It takes {', '.join(known)}.")
            raise ArgumentError(Problem(f"{title} has no argument '{name}'", remedy))
        for name in named.keys() & positional[: len(values)]:
            raise ArgumentError(Problem(f"{title} was given '{name}' twice", "Give it once."))
        for name in (each for each in needed[len(values) :] if each not in named):
            raise ArgumentError(Problem(f"{title} needs the argument '{name}'", "Give it."))
        order = [*positional, *[rest or ""] * len(values)]
        return function(
            *(_suited(n, v, annotations.get(n)) for n, v in zip(order, values, strict=False)),
            **{name: _suited(name, value, known[name]) for name, value in named.items()},
        )

    return call


def _suited(name: str, value: object, annotation: object) -> Any:
    if (found := _converted(value, annotation)) is _UNSUITABLE:
        message = f"'{name}' is {_shortened(value)}"
        raise ArgumentError(Problem(message, f"Give {_wanted(annotation)}."))
    return found


def _shortened(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 and "\n" not in text else f"a {type(value).__name__}"


def _choices(annotation: object) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _wanted(annotation: object) -> str:
    words = []
    for each in _choices(annotation):
        if word := _WORDS.get(get_origin(each) or each):
            inner = get_args(each)[-1] if get_origin(each) not in (None, PathLike) else None
            words.append(f"{word}, with {_WORDS[inner]} for each" if inner in _WORDS else word)
    return " or ".join(dict.fromkeys(words))


def _converted(value: Any, annotation: object) -> object:
    if type(value).__module__ == "numpy":
        value = value.tolist()
    if len(choices := _choices(annotation)) > 1:
        found = (_converted(value, each) for each in choices if value is not None)
        empty = None if value is None and type(None) in choices else _UNSUITABLE
        return next((each for each in found if each is not _UNSUITABLE), empty)
    kind, inner = get_origin(annotation) or annotation, get_args(annotation)
    if kind is type(None):
        return _UNSUITABLE
    if kind in (int, float):
        if isinstance(value, str) or not hasattr(value, "__float__") or hasattr(value, "__len__"):
            return _UNSUITABLE
        number = value if isinstance(value, int) else float(value)
        return int(number) if kind is int and number % 1 == 0 else number
    if kind is Mapping:
        if not hasattr(value, "items"):
            return _UNSUITABLE
        items = {key: _converted(each, inner[1]) for key, each in value.items()}
        return _UNSUITABLE if any(each is _UNSUITABLE for each in items.values()) else items
    if kind in (Sequence, Iterable):
        one = isinstance(value, str) or not isinstance(value, Iterable)
        listed = [_converted(each, inner[0]) for each in ([value] if one else value)]
        return _UNSUITABLE if any(each is _UNSUITABLE for each in listed) else listed
    if kind is str or kind is PathLike:
        return value if isinstance(value, kind) else _UNSUITABLE
    return value  # the function itself checks any other kind
