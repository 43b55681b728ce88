"""Numbers as people read them, for messages and reports."""

from typing import TypeAlias

Cell: TypeAlias = str | int | float | None


def shown(cell: Cell, digits: int = 6) -> str:
    """A cell as people read it. A number just short of 1 is never rounded up to it."""
    if cell is None or isinstance(cell, str):
        return "-" if cell is None else cell
    if isinstance(cell, int):
        return f"{cell:,}"
    if cell != cell:
        return "undefined"
    if cell == float("inf"):
        return "infinite"
    if 0 < abs(float(f"{cell:.{digits}g}")) < 1e-3:
        mantissa, exponent = f"{cell:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    if 10**digits - 0.5 <= abs(cell) < 1e7:
        return f"{float(f'{cell:.{digits}g}'):.0f}"
    text = f"{cell:.{digits}g}".replace("e+0", "e").replace("e+", "e")
    return shown(cell, digits + 1) if text == "1" and cell < 1 - 1e-14 else text


def shown_ends(ends: tuple[float, float], digits: int = 6) -> list[str]:
    """Rounded outwards, and to enough digits to tell them apart."""
    from decimal import ROUND_CEILING, ROUND_FLOOR, Context

    digits = next((n for n in range(digits, 15) if len({shown(e, n) for e in ends}) > 1), digits)
    return [
        shown(float(Context(digits, way).create_decimal(repr(float(end)))), digits)
        for end, way in zip(ends, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    ]


def money(amount: float) -> int | float:
    """Whole, and so with separators, once the fractions no longer matter."""
    return round(amount) if 1000 <= abs(amount) < 1e14 else amount
