"""Tables, remarks and pictures that an analysis offers, apart from how they will look."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import Logic

Cell: TypeAlias = str | int | float | None
NO_FAILURE = "(no further failure)"  # the empty cut set


class Table(NamedTuple):
    """The first column tells the rows apart."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    brief: int | None = None  # how many rows the terminal shows; None for all
    folded: bool = False  # in a page, until it is opened
    defines: int | None = None  # the column whose names the rest of a page links to
    bar: int | None = None  # a column of per cents, which a page also draws
    on_page: int | None = None  # how many rows a page shows; None for all


class Note(NamedTuple):
    text: str
    urgent: bool = False


class Bars(NamedTuple):
    title: str
    names: Sequence[str]
    series: Mapping[str, Sequence[float]]
    axis: str
    note: str = ""


class Plot(NamedTuple):
    """One panel for each series, over a shared axis."""

    title: str
    axis: str
    x: Sequence[float]
    series: Mapping[str, Sequence[float]]
    note: str = ""
    logarithmic: bool = False


class Scatter(NamedTuple):
    title: str
    axes: tuple[str, str]
    series: Mapping[str, Sequence[tuple[float, float, str]]]  # each point with its label, or ""
    note: str = ""
    joined: str = ""  # the series that is drawn as a line
    logarithmic: bool = False  # across
    marks: Sequence[tuple[float, str]] = ()  # up the side, in place of plain numbers


class Histogram(NamedTuple):
    title: str
    axis: str
    edges: Sequence[float]
    counts: Sequence[float]
    marks: Mapping[str, float]


class SequencePicture(NamedTuple):
    """An event tree. Each path is its functional events and their states, its end, and a remark."""

    title: str
    start: str
    columns: Mapping[str, str]  # with their labels
    paths: Sequence[tuple[Sequence[tuple[str, str]], str, str]]
    note: str = ""


class Spans(NamedTuple):
    """Stretches of time. The first kind is the background."""

    title: str
    names: Sequence[str]
    kinds: Mapping[str, Sequence[tuple[int, int, int]]]  # the name's place, start and length, in s
    note: str = ""


class StatePicture(NamedTuple):
    title: str
    labels: Sequence[str]
    ends: Sequence[bool]  # death and prune states
    start: int
    arrows: Sequence[tuple[int, int, str]]
    note: str = ""


class TreePicture(NamedTuple):
    model: TreeModel
    tops: Sequence[str]
    notes: Mapping[str, str]  # written under the names


class Mark(NamedTuple):
    start: float
    end: float
    at: complex
    text: str
    kind: str  # separation or height


class TrackPicture(NamedTuple):
    """Places are east + north * 1j, in miles. Times are in seconds."""

    title: str
    runways: Sequence[tuple[str, complex, float]]  # with their courses
    posts: Sequence[tuple[str, complex]]
    tracks: Sequence[tuple[str, float, Sequence[tuple[complex, float]]]]  # start; places, altitudes
    marks: Sequence[Mark]
    span: tuple[float, float]
    step: float
    note: str = ""


class Link(NamedTuple):
    start: str
    end: str
    through: Logic  # success logic
    one_way: bool


class Network(NamedTuple):
    start: str
    end: str
    links: Sequence[Link]


class BlockPicture(NamedTuple):
    title: str
    diagram: Logic | Network  # success logic
    notes: Mapping[str, str]


Chart: TypeAlias = Bars | Plot | Scatter | Spans | Histogram
Drawing: TypeAlias = StatePicture | TreePicture | BlockPicture | SequencePicture | TrackPicture
Exhibit: TypeAlias = Table | Note | Chart | Drawing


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


def records(table: Table, *keys: str) -> list[dict[str, Cell]]:
    """Its rows for JSON."""
    return [dict(zip(keys, row, strict=True)) for row in table.rows]
