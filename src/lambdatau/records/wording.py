"""Counts and lists of rows, as messages give them."""

from collections.abc import Iterable

from lambdatau.errors import Place, Problem

_MOST_NAMED = 30


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or f'{one}s'}"


def about_rows(places: Iterable[Place], message: str, remedy: str) -> list[Problem]:
    """One warning for a fault that many rows may share, so that it does not bury the others."""
    if not (rows := sorted(set(places))):
        return []
    first, *others = rows
    if others:
        named = ", ".join(str(each.line) for each in others[:_MOST_NAMED])
        more = f" and {len(others) - _MOST_NAMED:,} more" * (len(others) > _MOST_NAMED)
        message += f" (likewise row{'s' * (len(others) > 1)} {named}{more})"
    return [Problem(message, remedy, first)]
