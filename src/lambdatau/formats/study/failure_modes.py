"""The `modes` of a component."""

from pydantic import Field

from lambdatau.formats.study.distributions import RepairTimeSpec
from lambdatau.formats.yaml.fields import (
    Duration,
    Item,
    Names,
    Period,
    Probability,
    Rate,
    Words,
    option,
)

REPAIRS = "mttr", "repair_rate", "repair_time"
TESTS = "tested_every", "overhaul_every", "first_test"
REMAINDER = "(other)"  # the mode that has what the shares leave


class ModeSpec(Item):
    """One way in which a component fails. By default it is found and repaired as the whole is."""

    shorthand = "share"
    rivals = (
        (*REPAIRS, "never_repaired"),
        (*TESTS[:2], "monitored", "never_repaired"),
        ("share", "recorded_as"),
    )
    share: Probability | None = option("Of the component's failures; by default from its records.")
    recorded_as: Names | None = option("The descriptions in the records that mean this mode.")
    mttr: Duration | None = option("The mean time to repair this mode, once it is known.")
    repair_rate: Rate | None = option("1 / mttr.")
    repair_time: RepairTimeSpec | None = option("A repair time that is not exponential.")
    tested_every: Period | None = option("Only a test at this interval reveals this mode.")
    first_test: Duration | None = option("The time of the first test; by default one interval.")
    overhaul_every: Period | None = option("Nothing reveals this mode until this overhaul.")
    monitored: bool | None = option("It is known at once, though the component is tested.")
    never_repaired: bool | None = option("Nothing reveals or repairs it.")
    cause: Words = Field("", description="For the FMEA sheet, as are the next four.")
    local_effect: Words = Field("", description="What it does to the item itself.")
    effect: Words = Field("", description="What it does to the system.")
    detection: Words = Field("", description="How it is found, in words.")
    provisions: Words = Field("", description="What makes up for it.")

    def restoration(self) -> dict[str, object]:
        """The keys of the component that this mode replaces."""
        update: dict[str, object] = {}
        given = self.model_fields_set
        if given & {*REPAIRS} or self.never_repaired:
            update |= {key: getattr(self, key) for key in REPAIRS}
        if given & {*TESTS[:2]} or self.monitored or self.never_repaired:
            update |= {key: getattr(self, key) for key in TESTS}
        return update | ({"first_test": self.first_test} if "first_test" in given else {})
