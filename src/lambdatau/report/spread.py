"""The table and charts of an uncertainty analysis."""

from collections.abc import Iterator, Mapping

from lambdatau.model.number_format import Cell
from lambdatau.report.exhibits import Bars, Exhibit, Histogram, Table
from lambdatau.results.spread import Spread

_DRIVERS_SHOWN = 12


def spread_table(spreads: Mapping[str, Spread]) -> Table:
    columns = "Measure", "Mean", "Its standard error", "5 %", "Median", "95 %", "Driven most by"
    rows: list[tuple[Cell, ...]] = [
        (
            name,
            each.mean,
            float(f"{each.standard_error:.2g}"),
            *(each.percentiles[p] for p in (5, 50, 95)),
            ", ".join(list(each.drivers)[:3]),
        )
        for name, each in spreads.items()
    ]
    samples = max((each.samples for each in spreads.values()), default=0)
    return Table("Uncertainty", columns, rows, f"Sampled: {samples:,} Latin hypercube draws.", 30)


def spread_pictures(name: str, spread: Spread) -> Iterator[Exhibit]:
    if spread.histogram["edges"]:
        marks = {"5 %": spread.percentiles[5], "mean": spread.mean, "95 %": spread.percentiles[95]}
        edges, counts = spread.histogram.values()
        yield Histogram(f"The spread of {name}", name, edges, counts, marks)
    if names := list(spread.drivers)[:_DRIVERS_SHOWN]:
        series = {"Correlation": [spread.drivers[each] for each in names]}
        yield Bars(f"What drives {name}", names, series, "Rank correlation")
