"""Streams every cut set to a CSV file."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from lambdatau.errors import LimitError
from lambdatau.model.number_format import Cell
from lambdatau.report.files import check_output, write_whole
from lambdatau.report.spreadsheet import write_rows
from lambdatau.results.fault_tree import CutSets

_LEAST_BYTES_A_ROW, _LEAST_BYTES_AN_EVENT = 20, 2


def export_cut_sets(families: Mapping[str, CutSets], path: str, inputs: Sequence[str]) -> None:
    check_output(path, inputs, [".csv"])
    if any(each.count is None for each in families.values()):
        raise LimitError("Only the leading cut sets were found. Raise --memory or --budget.")
    orders = [item for family in families.values() for item in family.by_order.items()]
    least = sum(n * (_LEAST_BYTES_A_ROW + order * _LEAST_BYTES_AN_EVENT) for order, n in orders)
    if least > shutil.disk_usage(Path(path).resolve().parent).free:
        raise LimitError(
            f"{path}: {sum(n for _, n in orders):,} cut sets need over {least // 10**9:,} GB, "
            "more than the disk has free. Limit them with --max-order or --cutoff."
        )
    longest = max((order for order, _ in orders), default=0)

    def rows() -> Iterator[Sequence[Cell]]:
        yield "top", "order", "probability", *(f"event {i + 1}" for i in range(longest))
        for top, family in families.items():
            for cut_set in family:
                order = len(cut_set.events)
                yield top, order, cut_set.probability, *cut_set.events, *[None] * (longest - order)

    write_whole(path, lambda file: write_rows(file, rows()))
