"""The report on life data."""

from collections.abc import Iterator, Mapping, Sequence

from lambdatau.analyses.life_data.analysis import most_lives
from lambdatau.analyses.life_data.comparisons import MOST_FITTED_IN_FULL
from lambdatau.analyses.life_data.results import (
    DemonstrationResult,
    GroupRate,
    LifeResult,
    LifeTableResult,
    RankedFits,
    StressLevel,
)
from lambdatau.model.number_format import shown
from lambdatau.report import life_plots
from lambdatau.report.document import Document, Section
from lambdatau.report.exhibits import Exhibit, Note, Table, table_of
from lambdatau.report.life_fits import cells, fit_tables, part_tables
from lambdatau.solvers.field_data.statistics import LEVEL
from lambdatau.solvers.field_data.wording import counted
from lambdatau.solvers.life_data.data import Recurrences
from lambdatau.solvers.life_data.recurrence import FEW_UNITS

_MOST_LISTED = 2000  # rows of a listing; the JSON has them all


def life_document(
    file: str, result: LifeTableResult, inputs: Mapping[str, str], terms: Sequence[tuple[str, str]]
) -> Document:
    title = "Lives" if result.times == "lives" else "Repeated failures"
    sections = [Section(title, blocks=[*LifeExhibits(result)])]
    return Document(
        f"Life data in {file}",
        sections,
        result,
        (),
        inputs,
        _lead(result),
        terms,
        findings=[*_findings(result)],
    )


def _findings(found: LifeTableResult) -> Iterator[str]:
    if not found.fits or not found.failures:
        return
    best, unit = found.fits[0], f" {found.time_unit}" if found.time_unit else ""
    parameters = " and ".join(
        f"{name} {shown(value, 4)}" for name, value in best.parameters.items()
    )
    yield (
        f"The best fit to {counted(found.failures, 'failure')} is the {best.distribution}, with "
        f"{parameters}. Its mean is {shown(best.mean, 4)}{unit}, and its B10 life "
        f"{shown(best.b10, 4)}{unit}."
    )
    if best.distribution == "weibull" and (ends := best.limits.get("shape")):
        if ends[0] > 1:
            yield "The limits of the shape are above 1, so failures grow likelier with age."
        elif ends[1] < 1:
            yield "The limits of the shape are below 1, so failures grow rarer with age."


def _lead(found: LifeTableResult) -> str:
    """How the table was read."""
    headings = ", ".join(f"'{heading}' as {role}" for role, heading in found.columns.items())
    lead = f"Times are in {found.time_unit or 'the unit of the table'}. Headings taken: {headings}."
    words = [
        f"'{word}' as {meaning}"
        for word, meaning in found.words.items()
        if meaning and word.casefold() != meaning
    ]
    return f"{lead} Words taken: {', '.join(words[:12])}." if words else lead


class LifeExhibits:
    """If `brief`, only the best fit is plotted, and the long listings are left out."""

    def __init__(self, result: LifeResult, *, brief: bool = False) -> None:
        self._result, self._life, self._brief = result, result._data, brief
        self._limits = f"{100 * result.confidence:g} %"
        self._in_unit = f" ({self._life.unit})" if self._life.unit else ""
        self._axis = f"Age{self._in_unit}"

    def __iter__(self) -> Iterator[Exhibit]:
        result = self._result
        if use := result.use:
            at = " and ".join(f"{each.heading} {use[each.role]:g}" for each in self._life.stresses)
            yield Note(f"Figures and plots are for {at}.")
        yield from self._recurrences()
        yield Note(
            f"{counted(result.failures, 'failure')} among {counted(result.lives, 'life', 'lives')}."
        )
        yield from fit_tables(result.fits, self._in_unit) if result.fits else ()
        yield from [self._levels(result.levels)] if result.levels else ()
        for each in result.demonstrations or ():
            yield from self._demonstration(each)
        yield from self._groups()
        yield from self._modes()
        yield from self._observed() if result.failures and result.fits else ()

    def _recurrences(self) -> Iterator[Exhibit]:
        result, record = self._result, self._life.given
        if trend := result.trend:
            text = (
                f"Laplace's trend test: U = {shown(trend.laplace, 3)}, "
                f"p = {shown(trend.p_value, 2)}."
            )
            yield Note(text, trend.p_value < LEVEL)
        if result.mean_cumulative and isinstance(record, Recurrences):
            steps = [(each.age, each.mean, each.low, each.high) for each in result.mean_cumulative]
            drawn = life_plots.thinned(steps, 60 if self._brief else 500)
            yield life_plots.mean_cumulative_plot(drawn, max(record.ends), self._limits, self._axis)
            note = f"For one unit; {self._limits} limits, approximate."
            if len(record.ends) < FEW_UNITS:
                note += " With so few units, they are no narrower than for Poisson counts."
            columns = self._axis, "Mean", "Low", "High"
            if not self._brief:
                yield _shortened(Table("Mean cumulative failures", columns, steps, note, 0, True))
        if growth := result.crow_amsaa:
            method = "exact" if result._exact_growth else "approximate"
            note = f"A shape below 1 is growth in reliability; {self._limits} limits, {method}."
            row = (
                growth.shape,
                growth.shape_low,
                growth.shape_high,
                growth.scale,
                growth.present_mtbf,
            )
            yield Table(
                "Crow-AMSAA", ("Shape", "Low", "High", "Scale", "Present MTBF"), [row], note
            )

    def _levels(self, levels: Sequence[StressLevel]) -> Table:
        columns = {each.heading: each.role for each in self._life.stresses}
        columns |= {"Lives": "lives", "Failures": "failures"}
        columns |= {"Acceleration factor": "acceleration_factor", f"B10{self._in_unit}": "b10"}
        note = f"By the {self._result.fits[0].distribution} fit. An activation energy is in eV."
        return _shortened(table_of("Each level of stress", levels, columns, note, brief=20))

    def _demonstration(self, test: DemonstrationResult) -> Iterator[Exhibit]:
        verdict = "shown" if test.shown else "not yet shown"
        text = f"{test.target} is {verdict}, at {self._limits} one-sided confidence."
        if test.further_time > 0:
            survivors = self._result.lives - self._result.failures
            further = f"{shown(test.further_time)} {self._life.unit}".strip()
            text += (
                f" It will be if each of the {survivors:,} survivors runs {further} more "
                "with no failure."
            )
        yield Note(text)
        yield Table(
            f"A new test to show {test.target}",
            ("Units", "No failure allowed", "1 allowed", "2 allowed", "3 allowed"),
            [(each.units, *cells(*each.times)) for each in test.new_test],
            f"The time{self._in_unit} for each unit, at {self._limits} one-sided confidence and a "
            f"Weibull shape of {test.shape:g}. A unit that fails is repaired and runs on.",
        )

    def _groups(self) -> Iterator[Exhibit]:
        groups, tests = self._result.groups or (), self._result.group_tests or ()
        if rates := [each for each in groups if isinstance(each, GroupRate)]:
            columns = ["Group", "Units", "Failures", f"Time{self._in_unit}", "MTBF", "Low", "High"]
            rows = [
                (
                    g.group,
                    g.units,
                    g.failures,
                    g.time,
                    *cells(g.mtbf, g.mtbf_low, g.mtbf_high, g.laplace, g.trend_p_value),
                )
                for g in rates
            ]
            note = f"{self._limits} limits, which assume a constant rate."
            yield Table("Each group", [*columns, "Trend: U", "Trend: p"], rows, note)
            yield Note(f"Test of one rate for all groups: p = {shown(tests[0].p_value, 2)}.")
        if parts := [each for each in groups if isinstance(each, RankedFits)]:
            yield from part_tables("group", parts, self._in_unit)
            note = (
                "Below 0.05, p speaks against one distribution for all. The tests are approximate."
            )
            yield table_of(
                "Whether the groups differ",
                tests,
                {"Test": "test", "Statistic": "statistic", "p": "p_value"},
                note,
            )
            points = {
                str(each.group): life_plots.observed_points(
                    each._lives, self._result.confidence, 100
                )
                for each in parts[:MOST_FITTED_IN_FULL]
            }
            yield from [life_plots.groups_plot(points, self._axis)] if any(points.values()) else ()

    def _modes(self) -> Iterator[Exhibit]:
        if modes := self._result.modes:
            yield Note(
                "For each mode, a failure by another is a life cut short. "
                "The modes are taken as independent."
            )
            yield from part_tables("mode", modes, self._in_unit)
        if item := self._result.modes_together:
            rows = [(f"Reliability at {r.time:g}", r.value, *r.limits) for r in item.reliability]
            rows += [(f"B{b.percent:g}{self._in_unit}", b.value, *b.limits) for b in item.b_lives]
            note = "From the best fit of each mode. The limits are sampled."
            yield Table("All modes together", ("Figure", "Value", "Low", "High"), rows, note)

    def _observed(self) -> Iterator[Exhibit]:
        """What the lives show with no distribution assumed, and each fit against that."""
        result, brief = self._result, self._brief
        lives, scaled = most_lives(result), bool(result.use)
        for each in result.fits[:1] if brief else result.fits:
            yield from life_plots.probability_plot(
                each._fit,
                each._fit.at_reference if scaled else lives,
                self._axis,
                60 if brief else 300,
                with_limits=each is result.fits[0] and not brief,
                scaled=scaled,
            )
        if steps := result.kaplan_meier:
            title = "Kaplan-Meier"
            note = (
                f"It assumes no distribution. {self._limits} limits by Greenwood's "
                "formula, approximate."
            )
            if lives.has_intervals:
                title, note = (
                    "Turnbull's estimate",
                    "It is Kaplan and Meier's, extended to intervals.",
                )
            rows = [
                (s.time, s.at_risk, s.failures, *cells(s.reliability, s.low, s.high)) for s in steps
            ]
            columns = self._axis, "At risk", "Failed", "Reliability", "Low", "High"
            yield _shortened(Table(title, columns, rows, note, 12, len(rows) > 30))


def _shortened(table: Table) -> Table:
    if len(table.rows) <= _MOST_LISTED:
        return table
    note = (
        f"{table.note} Only {_MOST_LISTED:,} of the {len(table.rows):,} rows are listed; "
        "the JSON has all."
    )
    return table._replace(rows=life_plots.thinned(table.rows, _MOST_LISTED), note=note)
