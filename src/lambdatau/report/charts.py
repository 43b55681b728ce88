"""Charts, as Matplotlib figures and as inline SVG."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from lambdatau.report.document import printable
from lambdatau.report.exhibits import (
    Bands,
    Bars,
    Chart,
    Histogram,
    Matrix,
    Scatter,
    Spans,
    Timeline,
)

_COLOURS = "#1f5fa8", "#e08a1e", "#3b8c5a", "#b23a48", "#7a5ca8", "#5b6670"
_STYLE = {
    "svg.fonttype": "none",  # text stays text, in any script
    "svg.hashsalt": "lambdatau",  # same inputs, same bytes
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.prop_cycle": f"cycler(color={list(_COLOURS)})",
    "grid.color": "#e3e6ea",
    "legend.frameon": False,
}
_LONGEST_NAME = 40


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        yield


def as_figure(chart: Chart) -> Figure:
    if isinstance(chart, Bars):
        return _bar_chart(chart.names, chart.series, chart.axis)
    if isinstance(chart, Scatter):
        return _scatter_chart(chart)
    if isinstance(chart, Histogram):
        return _histogram_chart(chart)
    if isinstance(chart, Matrix):
        return _matrix_chart(chart)
    if isinstance(chart, Bands):
        return _band_chart(chart)
    if isinstance(chart, Spans):
        return _span_chart(chart)
    if isinstance(chart, Timeline):
        return _timeline_chart(chart)
    return _line_chart(chart.x, chart.series, chart.axis, chart.logarithmic)


def as_svg(chart: Chart, widest: float = math.inf) -> str:
    """`widest` is in inches. A chart is narrowed to that, and its text keeps its size."""
    text, metadata = io.StringIO(), dict.fromkeys(("Date", "Creator", "Format", "Type"))
    with _styled():
        figure = as_figure(chart)
        figure.set_figwidth(min(figure.get_figwidth(), widest))
        figure.savefig(text, format="svg", metadata=metadata)
    markup = text.getvalue()
    markup = re.sub(r"<style.*?</style>", "", markup[markup.index("<svg") :], count=1, flags=re.S)
    return markup.replace("<svg", '<svg class="chart" role="img"', 1)


def _short(name: str) -> str:
    name = printable(name)
    return name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}"


def _logarithmic(axes: Axes) -> None:
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")  # the default needs mathematical text
    axes.xaxis.set_minor_formatter("")


def _span_chart(picture: Spans) -> Figure:
    with _styled():
        figure = Figure((11, 1.1 + 0.24 * len(picture.names)), layout="constrained")
        axes = figure.subplots()
        colours = "#dce8dc", "#b23a48", "#1f5fa8", "#e08a1e"
        for i, ((label, spans), colour) in enumerate(
            zip(picture.kinds.items(), colours, strict=False)
        ):
            corners = [
                (row, start / 86_400, (start + length) / 86_400) for row, start, length in spans
            ]
            boxes = [
                [(a, y - 0.35), (b, y - 0.35), (b, y + 0.35), (a, y + 0.35)] for y, a, b in corners
            ]
            axes.add_collection(
                PolyCollection(
                    boxes,
                    color=colour,
                    linewidth=0.8 * bool(i),
                    label=label,
                    zorder=1 + (i == 1) + bool(i),
                )
            )
        axes.autoscale_view()
        axes.margins(x=0.005)
        axes.xaxis_date("UTC")
        axes.set_yticks(range(len(picture.names)), [_short(name) for name in picture.names])
        axes.set_ylim(len(picture.names) - 0.5, -0.5)
        figure.legend(loc="outside upper right", ncols=len(picture.kinds))
        return figure


def _timeline_chart(chart: Timeline) -> Figure:
    rows, above = 0.24 * len(chart.names) + 0.2, 1.1 * bool(chart.output)
    colours = "#cfe3cf", "#ececec", "#b23a48", "#e08a1e", "#7a5ca8", "#1f5fa8"
    with _styled():
        figure = Figure((10, 0.9 + rows + above), layout="constrained")
        heights = [above, rows] if above else [rows]
        *top, axes = figure.subplots(
            len(heights), sharex=True, height_ratios=heights, squeeze=False
        )[:, 0]
        for i, ((label, spells), colour) in enumerate(
            zip(chart.spells.items(), colours, strict=True)
        ):
            boxes = [
                [(a, y - 0.35), (b, y - 0.35), (b, y + 0.35), (a, y + 0.35)] for y, a, b in spells
            ]
            if boxes:  # a short stop gets an outline, so that it shows
                axes.add_collection(
                    PolyCollection(boxes, color=colour, linewidth=0.6 * (i > 1), label=label)
                )
        axes.set(xlim=(0, chart.hours), ylim=(len(chart.names) - 0.5, -0.5), xlabel="Time (h)")
        axes.set_yticks(range(len(chart.names)), [_short(name) for name in chart.names])
        for own in top:
            times, levels = zip(*chart.output, strict=True)
            own.stairs(levels, [*times, chart.hours], baseline=None, linewidth=1.1)
            own.set(ylabel="Output", ylim=(-0.04 * max(levels), 1.08 * max(levels) or 1))
        figure.legend(
            loc="outside upper right",
            ncols=len(colours),
            columnspacing=0.9,
            handlelength=1,
            fontsize=8,
        )
        return figure


def _bar_chart(names: Sequence[str], series: Mapping[str, Sequence[float]], axis: str) -> Figure:
    """Horizontal bars, a group for each name, the first on top."""
    with _styled():
        figure = Figure((7.5, 1.0 + 0.15 * (len(series) + 0.3) * len(names)), layout="constrained")
        axes = figure.subplots()
        height = 0.8 / len(series)
        for i, (label, values) in enumerate(series.items()):
            places = [row - 0.4 + (i + 0.5) * height for row in range(len(names))]
            axes.barh(places, values, height, label=label)
        axes.set_yticks(range(len(names)), [_short(name) for name in names])
        axes.set_ylim(len(names) - 0.5, -0.5)
        axes.set_xlabel(axis)
        axes.grid(axis="x")
        axes.axvline(0, color="black", linewidth=0.8)
        if len(series) > 1:
            figure.legend(loc="outside upper right", ncols=len(series))
        return figure


def _histogram_chart(picture: Histogram) -> Figure:
    edges = picture.edges
    with _styled():
        figure = Figure((7.5, 2.8), layout="constrained")
        axes = figure.subplots()
        axes.stairs(picture.counts, edges, fill=True, color="#a9c4e4")
        for (name, value), style in zip(picture.marks.items(), (":", "-", "--"), strict=False):
            axes.axvline(value, linestyle=style, color="#1c2430", linewidth=1, label=name)
        axes.set(xlabel=_short(picture.axis), ylabel="Samples")
        axes.ticklabel_format(scilimits=(-3, 6), useOffset=False)
        if edges[-1] - edges[-2] > 2 * (edges[1] - edges[0]):
            _logarithmic(axes)
        figure.legend(loc="outside upper right", ncols=3)
        return figure


def _line_chart(
    x: Sequence[float], series: Mapping[str, Sequence[float]], axis: str, logarithmic: bool
) -> Figure:
    """A panel for each series, three to a row."""
    with _styled():
        across, down = min(len(series), 3), math.ceil(len(series) / 3)
        figure = Figure((2.2 + 3.3 * across, 2.9 * down), layout="constrained")
        for i, (label, values) in enumerate(series.items(), 1):
            axes = figure.add_subplot(down, across, i)
            axes.plot(x, values, marker="o" if len(x) <= 25 else "", markersize=3, linewidth=1.3)
            axes.set_title(_short(label), loc="right", fontsize=9)
            axes.set_xlabel(_short(axis))
            axes.ticklabel_format(scilimits=(-3, 6), useOffset=False)
            if logarithmic:
                _logarithmic(axes)
            axes.grid()
        return figure


def _band_chart(chart: Bands) -> Figure:
    label, mean = chart.mean
    bottom = 10.0 ** math.floor(math.log10(mean) - 1.5)
    top = 10.0 ** math.ceil(math.log10(max(*chart.y, mean)) + 0.1)
    with _styled():
        figure = Figure((7.5, 3.6), layout="constrained")
        axes = figure.subplots()
        shades = "#fbe3d6", "#fdf3d8", "#e6f1dc", "#dceaf5"
        for (name, (low, high)), shade in zip(chart.bands.items(), shades, strict=False):
            if (low := max(low, bottom)) < (high := min(high, top)):
                axes.axhspan(low, high, color=shade, linewidth=0)
                place = axes.get_yaxis_transform()
                axes.text(1.01, math.sqrt(low * high), name, transform=place, va="center")
        axes.plot(chart.x, [max(each, bottom / 2) for each in chart.y], linewidth=1.1)
        axes.axhline(mean, color=_COLOURS[3], linestyle="--", linewidth=1.2, label=label)
        axes.set(xlabel=chart.axes[0], ylabel=chart.axes[1], yscale="log", ylim=(bottom, top))
        axes.set_xlim(0, chart.x[-1])
        axes.yaxis.set_major_formatter(lambda value, _: f"1e{round(math.log10(value))}")
        axes.yaxis.set_minor_formatter("")
        figure.legend(loc="outside upper right")
        return figure


def _label_points(axes: Axes, points: Sequence[tuple[float, float, str]]) -> None:
    """Each label takes the first place clear of dots and labels, with a line to its own dot."""
    axes.autoscale_view()
    points = sorted(points, reverse=True)  # from the right, so that no line crosses a label
    to_shares = axes.transScale + axes.transLimits
    places = [to_shares.transform(point[:2]) * (480, 230) for point in points]  # about, in points
    taken = [(x - 3, x + 3, y) for x, y in places]
    for (a, b, name), (x, y) in zip(points, places, strict=True):
        if not name:
            continue
        start, end = x + 7, x + 7 + 4.6 * len(_short(name))
        near = [height for left, right, height in taken if left < end and start < right]
        heights = (up for up in (9, -9, 20, -20, 31) if all(abs(y + up - h) > 8 for h in near))
        up = next(heights, 9)
        taken.append((start, end, y + up))
        line = {"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "relpos": (0, 0.5)}
        axes.annotate(
            _short(name),
            (a, b),
            (7, up),
            textcoords="offset points",
            verticalalignment="center",
            fontsize=8,
            arrowprops=line,
        )


def _scatter_chart(picture: Scatter) -> Figure:
    series, names, joined = picture.series, picture.axes, picture.joined
    with _styled():
        figure = Figure((7.5, 4), layout="constrained")
        axes = figure.subplots()
        for label, points in series.items():
            x, y = [point[0] for point in points], [point[1] for point in points]
            limits = label.startswith(f"{joined}: ") and bool(joined)  # of the joined series
            style = "-" if label == joined else "--" if limits else "o"
            axes.plot(x, y, style, label=label, markersize=5)
        axes.set(xlabel=_short(names[0]), ylabel=_short(names[1]))
        axes.ticklabel_format(scilimits=(-3, 7), useOffset=False)
        if picture.logarithmic:
            _logarithmic(axes)
        axes.margins(0.12, 0.1)
        _label_points(axes, [point for points in series.values() for point in points])
        low, high = axes.get_ylim()
        if marks := [mark for mark in picture.marks if low <= mark[0] <= high]:
            axes.set_yticks([place for place, _ in marks], [label for _, label in marks])
        axes.grid()
        figure.legend(loc="outside upper right", ncols=len(series))
        return figure


def _matrix_chart(chart: Matrix) -> Figure:
    across, up = len(chart.columns), len(chart.rows)
    with _styled():
        figure = Figure((7.5, 4.4), layout="constrained")
        axes = figure.subplots()
        shades = [[(i + 1) / up * (j + 1) / across for j in range(across)] for i in range(up)]
        axes.pcolormesh(shades, cmap="OrRd", vmin=0, vmax=1.9, edgecolors="white", linewidth=2)
        for i, row in enumerate(chart.cells):
            for j, entries in enumerate(row):
                lines = textwrap.wrap(printable(", ".join(entries[:60])), 26)
                if lines[3:]:
                    lines = [*lines[:2], f"... {len(entries):,} in all"]
                axes.text(j + 0.5, i + 0.5, "\n".join(lines), ha="center", va="center", size=8)
        axes.set_xticks([j + 0.5 for j in range(across)], chart.columns)
        axes.set_yticks([i + 0.5 for i in range(up)], chart.rows)
        axes.set(xlabel=chart.axes[0], ylabel=chart.axes[1])
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        return figure
