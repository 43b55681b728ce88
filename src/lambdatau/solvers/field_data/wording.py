"""Counts and lists of rows, as messages give them."""

from collections.abc import Iterable, Sequence

from lambdatau.errors import Place, Problem

_MOST_NAMED = 30


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or f'{one}s'}"


def line_numbers(lines: Sequence[int]) -> str:
    """As 'row 4' or 'rows 4, 9 and 12 more'."""
    named = ", ".join(map(str, lines[:_MOST_NAMED]))
    more = f" and {len(lines) - _MOST_NAMED:,} more" if len(lines) > _MOST_NAMED else ""
    return f"{'rows' if len(lines) > 1 else 'row'} {named}{more}"


def about_rows(
    places: Iterable[Place], message: str, remedy: str, kind: type[Problem] = Problem
) -> list[Problem]:
    """One warning for a fault that many rows may share, so that it does not bury the others."""
    if not (rows := sorted(set(places))):
        return []
    first, *others = rows
    if others:
        message += f" (likewise {line_numbers([each.line for each in others])})"
    return [kind(message, remedy, first)]
