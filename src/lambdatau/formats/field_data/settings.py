"""How a site's records are to be read and assessed."""

from collections.abc import Mapping
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field

from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.tables.datetimes import parse_year_first
from lambdatau.formats.tables.settings import TableSettings, read_settings
from lambdatau.formats.yaml.fields import (
    Duration,
    Names,
    Period,
    Probability,
    Spec,
    Whole,
    Words,
    option,
)
from lambdatau.formats.yaml.nodes import Node
from lambdatau.solvers.field_data.assessment import Terms
from lambdatau.solvers.field_data.groups import Specification

FILE_NAME = "records.yaml"


class TypeSpec(Spec):
    count: Whole | None = option("How many the system has; by default as many as the records.")
    watched: Whole | None = option("How many a log of outages covers, named in it or not.")
    mut: Period | None = option("The least MUT specified.")
    mdt: Duration | None = option("The greatest MDT specified.")
    availability: Probability | None = option("The least availability specified.")


class RecordSettings(TableSettings):
    start: Words | None = option("The start of the period, the year first.", "from")
    end: Words | None = option("Its end. A date alone means the start of that day.", "to")
    timezone: Words | None = option("Of times without an offset, as Europe/Paris; by default UTC.")
    timezones: dict[Words, Words] = Field({}, description="By location, where they differ.")
    watched: Whole | None = option("How many units a log of outages covers, named in it or not.")
    register_file: Words | None = option(
        "A table of the units and their dates of service.", "register"
    )
    first_to_last: bool = Field(
        False, description="Watch each unit from its first row to its last."
    )
    count_rows: bool = Field(False, description="Rows of one unit and day are separate failures.")
    statuses: dict[Words, Literal["U", "C", "E", "O"]] = Field(
        {}, description="The site's status words."
    )
    decade: Whole | None = option("Of a card deck that has no failure card, as 1970.")
    descriptions: dict[Words, Names] = Field(
        {}, description="For each failure mode, its wordings; * is any text."
    )
    confidence: Probability = Field(0.9, description="Of the two-sided limits.")
    types: dict[Words, TypeSpec] = Field({}, description="Counts and specified values, by type.")

    @property
    def says_how_many(self) -> bool:
        """Whether the number watched is given, for all or for some type."""
        return bool(self.watched) or any(each.watched for each in self.types.values())

    def zone(self, location: str = "") -> tzinfo:
        name = self.timezones.get(location) or self.timezone
        try:
            return ZoneInfo(str(name)) if name and name != "UTC" else UTC
        except (KeyError, ValueError, OSError):
            remedy = did_you_mean(
                str(name), sorted(available_timezones()), "Name one as Europe/Paris."
            )
            raise InputError(
                Problem(f"there is no time zone '{name}'", remedy, place_of(name))
            ) from None

    def terms(self, only: Mapping[str, str]) -> Terms:
        ends = [
            None if text is None else parse_year_first(text, self.zone())
            for text in (self.start, self.end)
        ]
        for text, end in zip((self.start, self.end), ends, strict=True):
            if text is not None and end is None:
                remedy = "Write the year first, as 2024-03-01 or 2024-03-01 06:00."
                raise InputError(Problem(f"'{text}' is not a date", remedy, place_of(text)))
        if not 0.5 <= self.confidence <= 0.9999:
            raise InputError(
                Problem(f"the confidence is {self.confidence:g}", "Give 0.5 to 0.9999.")
            )
        specified = {
            name: Specification(t.count, t.mut, t.mdt, t.availability)
            for name, t in self.types.items()
        }
        return Terms(ends[0], ends[1], self.confidence, specified, only, self.descriptions)


def settings_for(
    path: str,
    file: str | None,
    replaced: Node,
    added: Mapping[str, object] | None,
    warnings: list[Problem],
) -> RecordSettings:
    """From `file`, or the one in the folder or beside the file."""
    beside = (Path(path) if Path(path).is_dir() else Path(path).parent) / FILE_NAME
    file = file or (str(beside) if beside.is_file() else None)
    return read_settings(RecordSettings, file, warnings, replaced, added)
