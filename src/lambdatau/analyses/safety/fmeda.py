"""A device's rates from its FMEDA sheet."""

from collections.abc import Sequence
from typing import NamedTuple

from lambdatau.analyses.fmea.sheet import SheetAnalysis
from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.files import beside, read_bytes
from lambdatau.formats.tables.settings import TableFile

_MOST_KEPT = 100


class SheetRates(NamedTuple):
    path: str
    du: float
    dd: float
    safe: float
    warnings: Sequence[Problem]


_kept: dict[tuple[str, bytes, str], SheetRates] = {}  # every sample of a study asks again


def rates_from(table: TableFile) -> SheetRates:
    """Raises InputError."""
    from lambdatau.formats.fmea.reader import has_modes, read_sheet

    path = beside(table.path)
    if (key := (path, read_bytes(path), repr(table))) not in _kept:
        options = table.table_options(in_study=True)
        sheet = read_sheet(path, options, for_components=not has_modes(path, options))
        analysis = SheetAnalysis(sheet, None)
        result = analysis.result()
        if not (own := result.iec_61508):
            reasons = [each for each in result.findings if each.kind == "unknown"]
            message = reasons[0].message if reasons else "no column says which failures are safe"
            remedy = "Run 'lambdatau fmea' on the sheet, and complete it until it gives the rates."
            place = reasons[0]._place if reasons else Place(path)
            raise InputError(Problem(f"this FMEDA gives no rates: {message}", remedy, place))
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        safe, warnings = (
            own.safe_detected + own.safe_undetected,
            [*sheet.warnings, *analysis.warnings],
        )
        _kept[key] = SheetRates(
            path, own.dangerous_undetected, own.dangerous_detected, safe, warnings
        )
    return _kept[key]
