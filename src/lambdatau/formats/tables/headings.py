"""Finds a table's row of headings, and works out the role of each column."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import dropwhile, islice, pairwise
from typing import NamedTuple

from lambdatau.errors import Place, Problem, did_you_mean, place_of
from lambdatau.formats.tables.datetimes import is_clock, split_datetime
from lambdatau.formats.tables.grids import Grid, Lines, tidy
from lambdatau.formats.tables.layout import (
    MOST_SAMPLED,
    Layout,
    Role,
    Sample,
    is_number,
    is_written_date,
)
from lambdatau.formats.tables.options import IGNORE, Condition, TableOptions, matches
from lambdatau.formats.tables.units import plain, split_unit, words_of
from lambdatau.formats.tables.workbook_details import column_letters

_HEADINGS_WITHIN, _ROWS_SAMPLED = 100, 1000
# How sure it is that a column has a role, the surest first. A hint adds its place in its list.
_GIVEN, _OWN_NAME, _SPELLING, _WITH_UNIT, _HINT, _KEYWORD = 0, 1, 2, 3, 4, 1000
_DATE_WORDS = re.compile(r"(?:^|_)(?:date|time|day|datetime|timestamp|utc|local)(?=_|$)")


class _Claim(NamedTuple):
    rank: int
    role: str
    unit: str


def given_role(text: str, layout: Layout) -> tuple[str, str] | None:
    """The role that the user named, and its unit if one follows, as in duration_minutes."""
    if plain(text) in layout.roles:
        return plain(text), ""
    for name, role in layout.roles.items():
        stem, unit = split_unit(text, role.units)
        if unit and stem == split_unit(name, role.units)[0]:
            return name, unit
    return None


def _stem(heading: str) -> str:
    """'start', from 'Start Date' or 'Start Time'."""
    return _DATE_WORDS.sub("", words_of(heading)).strip("_")


class Matcher:
    """Says which roles a heading could have."""

    def __init__(self, layout: Layout, options: TableOptions) -> None:
        self._layout, self._options, self._known = layout, options, dict[str, list[_Claim]]()
        self._ranks = {
            name: {plain(hint): _HINT + i for i, hint in reversed([*enumerate(role.hints)])}
            | dict.fromkeys(map(plain, role.spellings), _SPELLING)
            | {name: _OWN_NAME}
            for name, role in layout.roles.items()
            if not role.on_request
        }

    def claims(self, heading: str) -> list[_Claim]:
        if heading not in self._known:
            self._known[heading] = [*self._claims(heading)] if 0 < len(heading) < 200 else []
        return self._known[heading]

    def _claims(self, heading: str) -> Iterator[_Claim]:
        given = [role for own, role in self._options.columns if same_heading(own, heading)]
        for name, unit in filter(None, (given_role(each, self._layout) for each in given)):
            yield _Claim(
                _GIVEN, name, unit or split_unit(heading, self._layout.roles[name].units)[1]
            )
        if given or (heading.isascii() and not re.search("[A-Za-z]", heading)):
            return
        for name, ranks in self._ranks.items():
            role = self._layout.roles[name]
            stem, unit = split_unit(heading, role.units)
            stem = _stem(heading) if role.kind == "date" else stem
            if (rank := ranks.get(plain(heading))) is not None:
                yield _Claim(rank, name, unit)
            elif (rank := ranks.get(words_of(heading), ranks.get(stem))) is not None:
                yield _Claim(max(rank, _WITH_UNIT), name, unit)
            elif any(f"_{plain(each)}_" in f"_{stem}_" for each in role.keywords):
                yield _Claim(_KEYWORD, name, unit)


def same_heading(given: str, heading: str) -> bool:
    return given == heading or plain(given) == plain(heading) != ""


class HeadingRow:
    """A row of a grid, taken as the headings of a kind of table."""

    def __init__(self, grid: Grid, line: int, cells: Sequence[str], matcher: Matcher) -> None:
        self.grid, self.place, self.cells = grid, Place(grid.name, line), cells
        self.claims = [matcher.claims(cell) for cell in cells]

    def filled(self, layout: Layout, weakest: int = _KEYWORD) -> int:
        """How many of the needed roles its headings could fill."""
        roles = {each.role for claims in self.claims for each in claims if each.rank <= weakest}
        return sum(not roles.isdisjoint(group) for group in layout.needed)

    def lines(self) -> Lines:
        """Those beneath it, untidied."""
        return dropwhile(lambda line: line[0] <= self.place.line, self.grid.lines())


def has_headings(
    grids: Sequence[Grid], layout: Layout, options: TableOptions, *, guessing: bool = False
) -> bool:
    """Whether every needed role has a heading. Hints and keywords count only when `guessing`."""
    weakest = _KEYWORD if guessing else _SPELLING
    rows = best_rows(grids, layout, options)
    return any(row.filled(layout, weakest) == len(layout.needed) for row in rows)


def _is_data(cells: Sequence[str]) -> bool:
    return any(len(cell) < 60 and (is_number(cell) or is_written_date(cell)) for cell in cells)


def best_rows(grids: Sequence[Grid], layout: Layout, options: TableOptions) -> list[HeadingRow]:
    """The likeliest row of headings in each grid, the best first."""
    matcher, found = Matcher(layout, options), []
    for grid in grids:
        first = islice(grid.lines(), _HEADINGS_WITHIN)
        tidied = ((number, [*map(tidy, cells)]) for number, cells in first)
        rows = [(number, cells, _is_data(cells)) for number, cells in tidied if any(cells)]
        rows.append((0, [], False))
        scored = []
        for (line, cells, data), (next_line, below, data_below) in pairwise(rows):
            ways = [(line, cells, data_below)]
            if below and not data_below and _spans_columns(cells, below):
                ways.insert(0, (next_line, _two_rows_as_one(cells, below), True))
            for number, headings, leads_data in ways:
                row = HeadingRow(grid, number, headings, matcher)
                known = sum(map(bool, row.claims))
                # 'Left' in a row of numbers is a value, and no heading.
                filled = 0 if data and known < 3 else row.filled(layout)
                sure = row.filled(layout, _SPELLING) if filled else 0
                width = sum(map(bool, headings))
                score = filled, sure, not data, known, leads_data, min(width, 2)
                scored.append((score, row))
        found += [max(scored, key=lambda each: each[0])] if scored else []
    return [row for _, row in sorted(found, key=lambda each: each[0], reverse=True)]


def _spans_columns(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether a heading stands over a date and a time, or over other headings of its own."""
    pairs = zip(pairwise(upper), pairwise(lower), strict=False)
    return len({*upper} - {""}) > 1 and any(
        a and c and d and c != d and (a == b or (not b and not _stem(c) and not _stem(d)))
        for (a, b), (c, d) in pairs
    )


def _two_rows_as_one(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    joined, over = [], ""
    for top, bottom in zip([*upper, *[""] * len(lower)], lower, strict=False):
        over = top or (over if bottom and not _stem(bottom) else "")
        joined.append(" ".join(dict.fromkeys(filter(None, (over, bottom)))))
    return joined


class Columns:
    """The role of each column under a row of headings.

    `positions` has the columns of each role. A date whose time of day stands in a column of its
    own has that under the role '<role> clock'. `problems` says why the table cannot be read.
    """

    def __init__(self, row: HeadingRow, layout: Layout, options: TableOptions) -> None:
        self.row, self.layout, self._options = row, layout, options
        self.positions: dict[str, list[int]] = {}
        self.units: dict[str, str] = {}
        self.given: set[str] = set()  # the roles that the user gave
        self._guessed: set[str] = set()
        self.problems: list[Problem] = []
        self._samples: dict[bool, list[Sample]] = {}
        self._assign_by_heading()
        self._attach_clocks()
        self._assign_by_contents()
        self.problems += [
            self._missing(group)
            for group in layout.needed
            if self.positions.keys().isdisjoint(group)
        ]

    @cached_property
    def headings(self) -> list[str]:
        """A column that has values but no heading is known by its letter."""
        cells = self.row.cells
        return [cell or f"column {column_letters(i)}" for i, cell in enumerate(cells)]

    def heading(self, role: str) -> str:
        return " + ".join(dict.fromkeys(self.headings[i] for i in self.positions[role]))

    def sample(self, role: str, *, thorough: bool = False) -> Sample:
        return self.samples(thorough=thorough)[self.positions[role][0]]

    def assign(self, role: str, position: int) -> None:
        self.positions[role], self.units[role] = [position], ""

    def release(self, role: str) -> None:
        """Leaves the role's column unused, if it has one."""
        self.positions.pop(role, None)
        self.positions.pop(f"{role} clock", None)

    def position_of(self, column: str) -> int | None:
        """Of a column that the user names by its heading or its role."""
        named = (i for i, each in enumerate(self.headings) if same_heading(column, each))
        return next(named, self.positions.get(plain(column), [None])[0])

    def conditions(self) -> dict[int, list[Condition]]:
        """Those that concern this table, by the position of their column."""
        found = defaultdict(list)
        for each in self._options.where:
            if (position := self.position_of(each.column)) is not None:
                found[position].append(each)
        return dict(found)

    def unused(self, *, thorough: bool = False) -> list[Sample]:
        """The columns with no role that the user has not named. `thorough` looks at every row."""
        used = {i for positions in self.positions.values() for i in positions}
        named = [heading for heading, _ in self._options.columns]
        free = [
            i
            for i, heading in enumerate(self.headings)
            if i not in used and not any(same_heading(each, heading) for each in named)
        ]
        samples = self.samples(thorough=thorough) if free else []
        return [samples[i] for i in free if self.row.cells[i] or samples[i].values]

    def is_ignored(self, sample: Sample) -> bool:
        """Whether a pattern such as `ignore=*` says that it need not be mentioned."""
        return sample.position in self.conditions() or any(
            role == IGNORE and matches(pattern, sample.heading)
            for pattern, role in self._options.columns
        )

    def samples(self, *, thorough: bool = False) -> list[Sample]:
        if thorough not in self._samples:
            self._samples[thorough] = self._sampled(None if thorough else _ROWS_SAMPLED)
        return self._samples[thorough]

    def _sampled(self, most_rows: int | None) -> list[Sample]:
        width, lines = len(self.headings), islice(self.row.lines(), most_rows)
        seen, repeats = [dict[str, None]() for _ in range(width)], [False] * width
        conditions = self.conditions().items() if most_rows is None else ()
        while chunk := list(islice(lines, _ROWS_SAMPLED)):
            rows = [[*cells, *[""] * (width - len(cells))] for _, cells in chunk if any(cells)]
            rows = [cells for cells in rows if cells != self.row.cells]
            for i, own in conditions:
                kept = {text for text in {r[i] for r in rows} if is_kept(own, tidy(text))}
                rows = [cells for cells in rows if cells[i] in kept]
            for i, texts in enumerate(islice(zip(*rows, strict=False), width)):
                if len(seen[i]) <= MOST_SAMPLED:
                    before = len(seen[i])
                    seen[i] |= dict.fromkeys(texts)
                    repeats[i] |= len(seen[i]) - before < len(texts)
        samples = []
        for i, distinct in enumerate(seen):
            values = dict.fromkeys(map(tidy, islice(distinct, MOST_SAMPLED + 1)))
            filled = [text for text in values if text]
            samples.append(Sample(i, self.headings[i], filled, "" in values, repeats[i]))
        return samples

    def _assign_by_heading(self) -> None:
        claims = defaultdict(list)
        order = list(self.layout.roles)
        for position, own in enumerate(self.row.claims):
            for rank, name, unit in own:
                claims[rank, order.index(name)].append((position, unit))
        taken: set[int] = set()
        undecided: set[str] = set()
        for (rank, index), claimants in sorted(claims.items()):
            name, role = order[index], self.layout.roles[order[index]]
            if name in self.positions or name in undecided:
                continue
            found = {i: unit for i, unit in claimants if rank == _GIVEN or i not in taken}
            if rank > _SPELLING:
                found = {i: found[i] for i in found if self._could_be(role, i)}
            if role.kind == "date" and len(found) > 1:
                found = {i: found[i] for i in found if not self._holds_clocks(i)} or found
            if not found:
                continue
            merged = not self.row.grid.separator and len({self.headings[i] for i in found}) == 1
            if len(found) > 1 and not merged and not (rank == _GIVEN and role.joins):
                undecided.add(name)
                self.problems += [self._doubled(name, list(found))] if rank <= _SPELLING else []
                continue
            self.positions[name], self.units[name] = list(found), next(iter(found.values()))
            self.given |= {name} if rank == _GIVEN else set()
            self._guessed |= {name} if rank > _SPELLING else set()
            taken |= found.keys()

    def _could_be(self, role: Role, position: int) -> bool:
        wanted = self.positions.keys().isdisjoint(role.unless)
        return wanted and role.suits(self.samples()[position])

    def _holds_clocks(self, position: int) -> bool:
        return self.samples()[position].mostly(is_clock)

    def _attach_clocks(self) -> None:
        """Joins 'Start Date' and 'Start Time', and a date and the times of day next to it."""
        dates = [name for name in self.positions if self.layout.roles[name].kind == "date"]
        for name in dates:
            first = self.positions[name][0]
            heading, rivals = self.row.cells[first], self.positions.get("time", [])
            candidates = [each.position for each in self.unused()] + [
                i for i in rivals if "time" in dates and name not in ("time", "date")
            ]
            candidates += [i for i, own in enumerate(self.row.claims) if (_GIVEN, name, "") in own]
            # Beside 'Down Date', 'Down Time' is a time of day and no length of time.
            guessed = {
                own[0]: role
                for role, own in self.positions.items()
                if role in self._guessed and role not in dates and _stem(self.row.cells[own[0]])
            }
            candidates += guessed
            for i in sorted({*candidates} - {first}, key=lambda i: (i != first + 1, i)):
                other = self.row.cells[i]
                alike = (
                    bool(other and _stem(other) == _stem(heading))
                    or (i == first + 1 and not _stem(other))
                    or (_GIVEN, name, "") in self.row.claims[i]
                )
                if alike and self._holds_clocks(i) and self._lacks_clocks(first):
                    self.positions[f"{name} clock"] = [i]
                    self.release(guessed.get(i, ""))
                    break

    def stray_clocks(self) -> Iterator[tuple[str, Sample]]:
        """Each date that has no times of day, with an unused column that holds some."""
        roles = self.layout.roles
        dates = [name for name in self.positions if name in roles and roles[name].kind == "date"]
        clocks = [s for s in self.unused() if s.mostly(lambda text: ":" in text and is_clock(text))]
        for name in [each for each in dates if each != "date" or not dates[1:]]:
            own = self.positions[name][0]
            if clocks and f"{name} clock" not in self.positions and self._lacks_clocks(own):
                yield name, min(clocks, key=lambda each: abs(each.position - own - 0.5))

    def _lacks_clocks(self, position: int) -> bool:
        parts = map(split_datetime, self.samples()[position].values)
        return all(day and not clock.strip("0:") for day, clock in parts)

    def _assign_by_contents(self) -> None:
        for name, role in self.layout.roles.items():
            if role.recognises and self.positions.keys().isdisjoint([name, *role.unless]):
                found = [each for each in self.unused(thorough=True) if role.recognises(each)]
                varied = [each for each in found if each.is_category] or found[:1]
                if len(varied) > 1:
                    self.problems.append(self._doubled(name, [each.position for each in varied]))
                elif varied:
                    self.assign(name, varied[0].position)

    def _doubled(self, name: str, positions: Sequence[int]) -> Problem:
        headings = dict.fromkeys(self.headings[i] for i in positions)
        choices = " or ".join(self._options.spell_column(name, each) for each in headings)
        remedy = f"Choose one with {choices}." if len(headings) > 1 else "Rename one of them."
        return Problem(f"two columns are '{name}'", remedy, self.row.place)

    def _missing(self, group: Sequence[str]) -> Problem:
        name, role, free = group[0], self.layout.roles[group[0]], self.unused()
        if _is_data(self.row.cells) and not any(self.row.claims):
            remedy = f"Add a first row that names the columns, such as '{name}'."
            return Problem("the table has no headings", remedy, self.row.place)
        suited = [each for each in free if role.suits(each)]
        if role.kind == "date":
            suited = [each for each in suited if each.mostly(is_written_date)] or suited
        elif role.kind != "number":
            suited = [each for each in suited if not each.mostly(is_written_date)]
        for each in self.samples() if name == "time" else ():
            if (
                re.match("(?i)susp|censor", each.heading)
                and each.values[2:]
                and each.mostly(is_number)
            ):
                message = f"the survivors' times stand in a column of their own, '{each.heading}'"
                remedy = "Put all the times in one column, beside another that says F or S."
                return Problem(message, remedy, self.row.place)
        dates = [each for each in free if each.mostly(is_written_date)]
        if "removed" in group and dates:
            spell = self._options.spell_column
            remedy = (
                f"If each row is a replacement, give {spell('removed', dates[0].heading)}, and "
                f"{spell('unit')} for the machine in which it was made. If a column holds ages, "
                f"give {spell(name)}."
            )
            return Problem(f"there is no column '{name}'", remedy, self.row.place)
        if 0 < len(suited) <= 3:
            choices = " or ".join(self._options.spell_column(name, s.heading) for s in suited)
            remedy = f"Say which it is, with {choices}."
        else:
            listed = ", ".join(each.heading for each in suited or free)[:400] or "none"
            remedy = f"Say which it is, with {self._options.spell_column(name)}. "
            remedy += f"The headings that have no role are: {listed}."
        remedy += (
            f" A column {' or '.join(map(repr, group[1:]))} will also do." if group[1:] else ""
        )
        return Problem(f"there is no column '{name}'", remedy, self.row.place)


def is_kept(conditions: Sequence[Condition], text: str) -> bool:
    """Whether a cell has one of the values wanted, and none of those to be left out."""
    wanted = [matches(each.value, text) for each in conditions if each.equal]
    unwanted = (matches(each.value, text) for each in conditions if not each.equal)
    return (not wanted or any(wanted)) and not any(unwanted)


def unknown_roles(layouts: Mapping[str, Layout], options: TableOptions) -> Iterator[Problem]:
    """Of the roles that the user gave, those that no kind of table has."""
    known = dict.fromkeys(name for layout in layouts.values() for name in layout.roles)
    for heading, role in options.columns:
        if role != IGNORE and not any(given_role(role, each) for each in layouts.values()):
            remedy = did_you_mean(role, known, f"The roles are {', '.join(known)} and {IGNORE}.")
            if plain(heading) in known:
                remedy = f"Write it the other way round, as {options.spell_column(heading, role)}."
                remedy += (
                    "" if options.in_study else f" In Python: columns={{{role!r}: {heading!r}}}."
                )
            yield Problem(f"there is no column '{role}' in such a table", remedy, place_of(role))
