"""The latent failures of a failure condition, its flights, and what was and was not checked."""

from collections.abc import Iterator, Sequence

from lambdatau.analyses.flight.analysis import CLASSES, FailureCondition
from lambdatau.analyses.flight.results import FailureConditionDetails, LatentCutSet
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.details.gates import gate_exhibits
from lambdatau.report.exhibits import Bands, Exhibit, Note, Table

_NOT_CHECKED = (
    "Not checked: the class itself, the failure data, independence beyond the common causes that "
    "are written, any limit on latency or on the risk left after a latent failure, and development "
    "assurance. The rules follow public descriptions of AC 25.1309 and ARP4761, not their own "
    "texts. This is no certification."
)


def flight_exhibits(
    analysis: FailureCondition, details: FailureConditionDetails
) -> Iterator[Exhibit]:
    flight, spec = analysis.flight, analysis.spec
    text = f"The figures are over {flight.count:,} flights of {flight.duration:g} h. "
    if spec.limit:
        single = (
            ", and that no single failure causes it"
            if spec.classification == "catastrophic"
            else ""
        )
        text += (
            f"Checked, as it is {spec.classification}: a mean of at most {shown(spec.limit)} per "
            f"flight hour{single}. "
        )
    yield Note(text + _NOT_CHECKED)
    if (
        details.single_failures
        and details.cut_sets
        and {*details.single_failures} != {*details.cut_sets.single_points}
    ):
        names = ", ".join(details.single_failures)
        yield Note(
            f"These need no other failure, though some need a condition: {names}.", urgent=True
        )
    yield _latent_failures(analysis, details)
    all_away, all_alone = details._counts
    note = (
        "Once the latent failures have happened, the evident one is enough. Their chance is the "
        f"mean at the end of a flight. Such cut sets in all: {all_away:,.0f}."
    )
    yield _cut_sets("One evident failure away", details.one_failure_away, note)
    note = (
        "Such a cut set can persist over many flights, but is counted only in the one in which it "
        "arises. Counted in every flight, the whole condition has "
        f"{shown(details.counted_in_every_flight, 4)} "
        f"per flight hour. Such cut sets in all: {all_alone:,.0f}."
    )
    yield _cut_sets("Cut sets of latent failures alone", details.latent_only, note)
    if details._mean > 0 and details.latent_failures:
        limits = [limit for limit, _ in CLASSES.values()]
        bands = {
            f"allowed if {name}": (low, high)
            for name, low, high in zip(CLASSES, [0, *limits], limits, strict=False)
        }
        yield Bands(
            "Flight by flight",
            ("Flight hours", "Probability per flight hour"),
            *details._by_flight,
            (f"The mean, {shown(details._mean, 3)}", details._mean),
            dict(reversed(bands.items())),
            "Each flight's chance over its duration. The bands are for the mean.",
        )
    yield from gate_exhibits(analysis, details)


def _latent_failures(analysis: FailureCondition, details: FailureConditionDetails) -> Table:
    flight = analysis.flight
    life = flight.count * flight.duration

    def cells(hours: float | None) -> list[Cell]:
        return ["", ""] if hours is None else [hours, round(hours / flight.duration)]

    rows = []
    for each in details.latent_failures:
        remarks = ["latent for the aircraft's life"] if each.interval is None else []
        if each.longest_interval is None and analysis.spec.limit:
            remarks.append("no interval of its own would do")
        elif (each.longest_interval or 0) >= life:
            remarks.append("this limit holds even with no check")
        own = [*cells(each.interval), each.probability, *cells(each.longest_interval)]
        rows.append([each.name, *own, "; ".join(remarks)])
    columns = (
        "Failure",
        "Interval (FH)",
        "Interval (flights)",
        "Greatest chance",
        "Longest (FH)",
        "Longest (flights)",
        "Remark",
    )
    note = (
        "The longest interval meets this condition's limit on the mean with no margin, if every "
        "other interval stays as it is. Run the study with the one you choose: checks that fall "
        "together are a little worse, and other conditions may need more. "
        f"The figures are {details._method}."
    )
    return Table("Latent failures", columns, rows, note if analysis.spec.limit else "")


def _cut_sets(title: str, sets: Sequence[LatentCutSet], note: str) -> Table:
    rows = [
        (", ".join(e.latent), e.evident or "", e.latent_probability, e.per_flight_hour)
        for e in sets
    ]
    return Table(
        title, ("Latent", "Evident", "Chance of the latent ones", "Per flight hour"), rows, note
    )
