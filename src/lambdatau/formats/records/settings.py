"""How a site's records are to be read and assessed."""

from datetime import UTC, tzinfo
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, TypeAdapter

from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.study.draft import Node, read_yaml
from lambdatau.formats.study.fields import (
    Duration,
    Item,
    Period,
    Probability,
    Spec,
    Whole,
    Words,
    checked,
    option,
)
from lambdatau.formats.study.scope import Scope
from lambdatau.formats.tables.moments import moment
from lambdatau.records.assessment import Terms
from lambdatau.records.groups import Specification

FILE_NAME = "records.yaml"


class TypeSpec(Spec):
    count: Whole | None = option("How many the system has; by default as many as the records.")
    mut: Period | None = option("The least MUT specified.")
    mdt: Duration | None = option("The greatest MDT specified.")
    availability: Probability | None = option("The least availability specified.")


class RecordSettings(Item):
    start: Words | None = option("The start of the period, the year first.", "from")
    end: Words | None = option("Its end. A date alone means the start of that day.", "to")
    timezone: Words | None = option("Of times without an offset, as Europe/Paris; by default UTC.")
    timezones: dict[Words, Words] = Field({}, description="By location, where they differ.")
    dates: Literal["day-first", "month-first"] | None = option("Needed only if no date shows it.")
    columns: dict[Words, Words] = Field(
        {}, description="Each of the site's headings, and the column it is."
    )
    statuses: dict[Words, Literal["U", "C", "E", "O"]] = Field(
        {}, description="The site's status words."
    )
    decade: Whole | None = option("Of a card deck that has no failure card, as 1970.")
    confidence: Probability = Field(0.9, description="Of the two-sided limits.")
    types: dict[Words, TypeSpec] = Field({}, description="Counts and specified values, by type.")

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

    def terms(self, only: dict[str, str]) -> Terms:
        ends = [
            None if text is None else moment(text, self.zone()) for text in (self.start, self.end)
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
        return Terms(ends[0], ends[1], self.confidence, specified, only)


def settings_for(
    path: str, file: str | None, overrides: Node, warnings: list[Problem]
) -> RecordSettings:
    """From `file`, or the one in the folder or beside the file."""
    beside = (Path(path) if Path(path).is_dir() else Path(path).parent) / FILE_NAME
    file = file or (str(beside) if beside.is_file() else None)
    problems: list[Problem] = []
    draft = (read_yaml(file, problems, warnings) if file else None) or {}
    whole = {FILE_NAME: draft | overrides if isinstance(draft, dict) else draft}
    settings = checked(
        TypeAdapter(RecordSettings), RecordSettings, whole, FILE_NAME, Scope(), problems
    )
    if problems or settings is None:
        raise InputError(*problems)
    return settings
