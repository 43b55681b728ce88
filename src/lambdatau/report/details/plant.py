"""The losses, spread and timeline of a production; and the search for the cheapest choice."""

from collections.abc import Iterator

from lambdatau.analyses.gates.plant import PlantGateDetails
from lambdatau.analyses.plant.results import History, ProductionDetails
from lambdatau.model.number_format import Cell, shown, shown_ends
from lambdatau.report.cut_sets import cut_set_remarks
from lambdatau.report.exhibits import Exhibit, Histogram, Note, Table, Timeline
from lambdatau.study.decisions.choosing import heading
from lambdatau.study.decisions.optimum import Choice, Optimum
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.requirements import in_words

_CAUSES = {
    "in_repair": "Repair",
    "awaiting_crew": "Waiting for a crew",
    "awaiting_part": "Waiting for a part",
    "in_preventive_work": "Preventive work",
}
_STATES = {"running": "Running", "waiting": "Standing by", **_CAUSES}


def _rounded(share: float) -> float:
    return float(f"{100 * share:.3g}")


def production_exhibits(_: object, details: ProductionDetails) -> Iterator[Exhibit]:
    yield Note(details._method)
    losses = details.losses
    whole = sum(each.share for each in losses) + details.short_of_capacity
    rows: list[list[Cell]] = [
        [
            each.component,
            _rounded(each.share / whole),
            _rounded(each.share),
            " to ".join(shown_ends((100 * each.bounds[0], 100 * each.bounds[1]), 3))
            if each.bounds
            else "",
            *(_rounded(getattr(each, key)) for key in _CAUSES),
        ]
        for each in losses
    ]
    if short := details.short_of_capacity:
        rows.append(["(too little capacity)", _rounded(short / whole), _rounded(short), *[""] * 5])
    if rows[1:]:
        rows.append(
            [
                "(all)",
                100.0,
                _rounded(whole),
                "",
                *(_rounded(sum(getattr(e, key) for e in losses)) for key in _CAUSES),
            ]
        )
    note = (
        "Sampled. From the third column on, figures are per cents of the design's output. A loss "
        "goes to "
        "the stage that limits the output, and within it to the units that are down. Waiting for "
        "a crew includes the call-out and the hours off shift."
    )
    columns = (
        "Component",
        "Per cent of the loss",
        "Per cent of design",
        "Its 95 % interval",
        *_CAUSES.values(),
    )
    yield Table("Who is to blame for the lost output", columns, rows, note, brief=10, bar=1)
    yield Histogram(
        "The spread of a year's output", "Share of the design's output", *details._years
    )
    yield Note(
        "One year in ten gives less than P10, and one in ten more than P90. Where P90 means the "
        "low case, read P10."
    )
    yield _timeline(details._history)


def plant_gate_exhibits(details: PlantGateDetails) -> Iterator[Exhibit]:
    if (singles := details.single_points) is not None:
        yield from cut_set_remarks({1: len(singles)}, singles, True)
    if details._method:
        yield Note(details._method)
    if details._history:
        yield _timeline(details._history)


def _timeline(history: History) -> Timeline:
    spells = {
        words: [
            (row, start, end)
            for row, own in enumerate(history.spells.values())
            for state, start, end in own
            if state == key
        ]
        for key, words in _STATES.items()
    }
    note = "One history from new, to show how the model behaves. Another seed gives another."
    note += (
        f" {history.units_left_out:,} more units are not drawn." if history.units_left_out else ""
    )
    return Timeline(
        "One simulated history", [*history.spells], spells, history.output, history.hours, note
    )


def _values(choice: Choice) -> str:
    return ", ".join(f"{path} = {value}" for path, value in choice.values.items())


def optimum_advice(found: Optimum) -> Note:
    if not (best := found.best):
        verb = "is shown to meet" if found.rivals else "meets"
        return Note(
            f"None of the {len(found.choices):,} choices {verb} every requirement.", urgent=True
        )
    name, cost = next(iter(best.measures.items()))
    meets = " that meets every requirement" if found._shown[1:] else ""
    text = f"The cheapest choice{meets} has a {name} of {shown(cost, 4)}: {_values(best)}."
    if found.rivals:
        text += f" Not shown to be dearer: {_values(found.rivals[0])}"
        text += f", and {len(found.rivals) - 1:,} more." if found.rivals[1:] else "."
    return Note(text)


def optimum_exhibits(study: LoadedStudy, found: Optimum) -> Iterator[Exhibit]:
    def cell(choice: Choice, key: str) -> Cell:
        if ends := choice.bounds.get(key):
            return f"{shown(choice.measures[key], 4)} ({' to '.join(shown_ends(ends, 4))})"
        return choice.measures[key]

    rows = [
        [
            rank,
            *map(str, each.values.values()),
            *(cell(each, key) for key in each.measures),
            in_words(each.met, each.decided) if study.requirements else "",
        ]
        for rank, each in enumerate(found.choices, 1)
    ]
    columns = (
        "Rank",
        *found.choices[0].values,
        *(heading(study, each) for each in found._shown),
        "Requirements",
    )
    note = (
        "A figure with an interval is sampled. Choices that cannot be the best were simulated "
        "only briefly."
    )
    yield Table("Choices, the cheapest first", columns, rows, note, brief=8)
