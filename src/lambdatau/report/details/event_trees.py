"""The drawing of an event tree, and the cut sets of its end states."""

from collections.abc import Iterator

from lambdatau.analyses.event_trees import EventTreeAnalysis, EventTreeDetails
from lambdatau.model.number_format import shown
from lambdatau.report.exhibits import Exhibit, SequencePicture, Table

_DRAWN = {"works": "does not occur", "fails": "occurs"}  # under the name of a failure


def event_tree_exhibits(tree: EventTreeAnalysis, details: EventTreeDetails) -> Iterator[Exhibit]:
    if paths := details.paths:
        gates = tree.study.system_model.tree.gates
        asked = [ask for each in paths for ask, _ in each.path]
        columns = {ask: gates[ask].label if ask in gates else "" for ask in asked}
        rows = [
            (
                [(ask, _DRAWN[state]) for ask, state in each.path],
                each.end,
                shown(each.probability, 3),
            )
            for each in paths
        ]
        yield SequencePicture(f"Event tree of {tree.name}", tree.name, columns, rows)
    note = "Each probability is for the failures of its set alone, without success branches."
    yield Table(
        "Leading cut sets", ("End state", "Probability", "Events"), details._cut_sets, note, 12
    )
