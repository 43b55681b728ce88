"""Tables, remarks and pictures of a report, apart from how they will look."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias, TypeVar

from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import Logic
from lambdatau.model.networks import Network
from lambdatau.model.number_format import Cell

_Item = TypeVar("_Item")
ColumnReaders: TypeAlias = Mapping[str, str | Callable[[_Item], Cell]]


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
    main: bool = False  # it is the first sheet of a workbook, laid out to be worked on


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


class Bands(NamedTuple):
    """A curve and its mean on a logarithmic scale, against named bands or limits."""

    title: str
    axes: tuple[str, str]
    x: Sequence[float]
    y: Sequence[float]
    mean: tuple[str, float]
    bands: Mapping[str, tuple[float, float]]  # the bottom and the top of each
    note: str = ""


class Scatter(NamedTuple):
    title: str
    axes: tuple[str, str]
    series: Mapping[str, Sequence[tuple[float, float, str]]]  # each point with its label, or ""
    note: str = ""
    joined: str = ""  # the series that is drawn as a line
    logarithmic: bool = False  # across
    marks: Sequence[tuple[float, str]] = ()  # up the side, in place of plain numbers


class Matrix(NamedTuple):
    """A grid with text in its cells. The rows run upward, and the worst is at the top right."""

    title: str
    axes: tuple[str, str]
    columns: Sequence[str]
    rows: Sequence[str]
    cells: Sequence[Sequence[Sequence[str]]]  # by row and column, the entries
    note: str = ""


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


class Timeline(NamedTuple):
    """The states of some units through time, beneath the output that they give."""

    title: str
    names: Sequence[str]
    spells: Mapping[str, Sequence[tuple[int, float, float]]]  # a name's place, from and to, in h
    output: Sequence[tuple[float, float]]  # each time at which it changes, with its new value
    hours: float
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
    marked: Collection[str] = ()  # the leading cut set, and the gates that it fails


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
    separation: Sequence[float]  # at each step of the span, the least as a share of its minimum
    opens_at: float
    note: str = ""


class BlockPicture(NamedTuple):
    title: str
    diagram: Logic | Network  # success logic
    notes: Mapping[str, str]


Chart: TypeAlias = Bands | Bars | Plot | Scatter | Spans | Histogram | Matrix | Timeline
Drawing: TypeAlias = StatePicture | TreePicture | BlockPicture | SequencePicture | TrackPicture
Exhibit: TypeAlias = Table | Note | Chart | Drawing


def table_of(
    title: str,
    items: Iterable[_Item],
    columns: ColumnReaders[_Item],
    note: str = "",
    **layout: Any,
) -> Table:
    """One row for each item. `columns` maps each heading to an attribute's name, or a function."""
    readers = [attrgetter(each) if isinstance(each, str) else each for each in columns.values()]
    rows = [[read(item) for read in readers] for item in items]
    return Table(title, [*columns], rows, note, **layout)


def numbered_rows(table: Table) -> Table:
    """With a first column that gives each row's rank."""
    rows = [[rank, *row] for rank, row in enumerate(table.rows, 1)]
    return table._replace(columns=["Rank", *table.columns], rows=rows)
