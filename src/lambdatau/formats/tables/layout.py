"""Describes a kind of table: the roles that its columns can have, and how each is recognised."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Literal, NamedTuple

from lambdatau.formats.tables.datetimes import is_clock, is_datetime
from lambdatau.formats.tables.units import HOURS_IN, in_hours

SUMMARY = re.compile(r"(grand |sub-?)?(totals?|sum|mean|average)\W*", re.IGNORECASE)
MOST_SAMPLED = 50  # distinct values of a column
_NUMBER = re.compile(r"[-+−$€£¥]? ?[\d.,]*\d[\d.,' ’]*([eE][-+]?\d+)? ?€?|\d+:\d\d(:\d\d)?")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


class Sample(NamedTuple):
    """A column's heading and first few distinct values, by which its role can be guessed."""

    position: int
    heading: str
    values: Sequence[str]  # without the empty one
    has_blanks: bool
    repeats: bool  # whether some value stands in more than one row

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(each)) for each in self.values) > len(self.values)

    @property
    def is_category(self) -> bool:
        """Whether it sorts the rows into a few kinds."""
        return 1 < len(self.values) + self.has_blanks <= 12 and not self.mostly(is_written_date)

    def examples(self) -> str:
        shown = [each[:20] for each in self.values[:4]]
        return ", ".join([*shown, "..."] if self.values[4:] else shown)


def is_written_date(text: str) -> bool:
    """A date that could not as well be a plain number."""
    return is_datetime(text) and not re.fullmatch(r"[\d.,]{1,7}|\d+[.,]\d+", text)


class Role(NamedTuple):
    """What a column can be used for.

    A heading that is the role's name, or one of its `spellings`, settles it. Otherwise a column
    whose cells suit the role is taken: by one of the `hints`, the earliest first; by one of the
    `keywords` anywhere in its heading; or last, because `recognises` knows its contents.
    """

    spellings: Sequence[str] = ()
    kind: Literal["text", "name", "note", "number", "date"] = "text"
    hints: Sequence[str] = ()
    keywords: Sequence[str] = ()
    units: Collection[str] = ()  # that its heading may name
    recognises: Callable[[Sample], bool] | None = None
    unless: Collection[str] = ()  # it is not guessed at if one of these roles is filled
    on_request: bool = False  # only the user can give a column this role

    @property
    def joins(self) -> bool:
        """Whether the user may give it to several columns, whose texts are then joined."""
        return self.kind in ("name", "note", "date")

    def suits(self, sample: Sample) -> bool:
        if self.kind == "date":
            return sample.mostly(lambda text: is_datetime(text) or (":" in text and is_clock(text)))
        if self.units is HOURS_IN and sample.mostly(in_hours):
            return True
        return sample.mostly(is_number) if self.kind == "number" else bool(sample.values)


class Layout(NamedTuple):
    """A kind of table. Each entry of `needed` lists roles of which one must be filled."""

    roles: Mapping[str, Role]
    needed: Sequence[Sequence[str]]
    nameless: bool = False  # its rows have no names, so a total may be labelled in any column
