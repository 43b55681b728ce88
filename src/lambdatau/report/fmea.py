"""The report on a failure mode analysis."""

from collections.abc import Iterator, Sequence

from lambdatau.analyses.fmea.comparison import KINDS
from lambdatau.analyses.fmea.results import FmeaResult, Iec61508, Iso26262, ModeRow
from lambdatau.model.fmea import LEVELS, SEVERITY_CLASSES, SheetRow
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.document import Document, Fact, Section
from lambdatau.report.exhibits import Bars, Exhibit, Matrix, Note, Table
from lambdatau.solvers.diagnostics import ASIL_TARGETS
from lambdatau.solvers.field_data.wording import counted

_ON_PAGE, _CHARTED, _FIT = 2000, 15, 1e9
_WORKED_OUT = {
    "RPN": "rpn",
    "Action priority": "action_priority",
    "RPN after action": "rpn_after",
    "Action priority after action": "action_priority_after",
    "Mode rate (/h)": "mode_rate",
    "Mode criticality": "mode_criticality",
    "Level": "level",
    "Single point": "single_point",
}


def fmea_document(name: str, result: FmeaResult, against: str = "") -> Document:
    """`against` names the study that a written sheet was checked against."""
    derived = not result._sheet.headings
    sections = [
        Section("Findings", blocks=[_findings(result)] if result.findings else []),
        Section("Top gates", blocks=[*_logic(result)]),
        Section("Priorities", blocks=[*_priorities(result.rows)]),
        Section("Criticality", "MIL-STD-1629A", blocks=[*_criticality(result)]),
        *([_iec_61508(result.iec_61508)] if result.iec_61508 else []),
        *map(_iso_26262, result.iso_26262),
        Section(
            "The sheet", blocks=[_derived(result) if derived else _written(result), *_roles(result)]
        ),
    ]
    items, modes = (
        ({*keys} for keys in zip(*((r.item, (r.item, r.mode)) for r in result.rows), strict=True))
        if result.rows
        else ((), ())
    )
    lead = f"{counted(len(modes), 'failure mode')} of {counted(len(items), 'item')}."
    if derived:
        lead += " Each is taken to fail while all else works. A workbook or page has every row."
    verdict = []
    if against:
        count = counted(len(result.findings), "finding")
        text = (
            f"The sheet does not agree with the trees of '{against}': {count}."
            if result.findings
            else f"The sheet agrees with the trees of '{against}'."
        )
        verdict = [Note(text, urgent=bool(result.findings))]
    sections = [each for each in sections if each.facts or each.blocks]
    return Document(
        f"Failure modes {'of' if derived else 'in'} {name}",
        sections,
        result,
        lead=lead,
        verdict=verdict,
    )


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str | int | float) else ""


def _name(row: ModeRow) -> str:
    return ": ".join(filter(None, [row.item, row.mode]))


def _numbered(result: FmeaResult) -> list[tuple[str, ModeRow]]:
    """Each row with the sheet's own number for it, or else its line or its place."""
    rows = enumerate(zip(result._sheet.rows, result.rows, strict=True), 1)
    return [(own.number or str(row.line or i), row) for i, (own, row) in rows]


def _findings(result: FmeaResult) -> Table:
    rows = [
        (
            each.line or "",
            each.kind,
            each.item,
            each.mode or "",
            f"{each.message[0].upper()}{each.message[1:]}.",
        )
        for each in result.findings
    ]
    kinds = dict.fromkeys(each.kind for each in result.findings)
    note = f"Kinds: {'; '.join(f'{kind}, {KINDS[kind]}' for kind in kinds)}."
    return Table(
        "What to look into",
        ("Row", "Kind", "Item", "Mode", "Finding"),
        rows,
        note,
        brief=30,
        on_page=_ON_PAGE,
    )


def _logic(result: FmeaResult) -> Iterator[Exhibit]:
    if not result.tops:
        return
    rows = [
        (t.gate, t.severity_class or "", t.single_points, _cell(t.fault_tolerance))
        for t in result.tops
    ]
    note = (
        "The fault tolerance is one less than its smallest cut set, common causes and conditions "
        "aside."
    )
    yield Table(
        "Fault tolerance",
        ("Gate", "Severity", "Single points", "Fault tolerance"),
        rows,
        note,
        brief=10,
    )


def _priorities(rows: Sequence[ModeRow]) -> Iterator[Exhibit]:
    rated = sorted(
        (r for r in rows if r.rpn),
        key=lambda r: ("HML".find(r.action_priority or ""), -(r.rpn or 0)),
    )
    if not rated:
        return
    counts = [sum(row.action_priority == letter for row in rated) for letter in "HML"]
    unrated = (
        f" {counted(len(rows) - len(rated), 'row lacks', 'rows lack')} a rating."
        if len(rated) < len(rows)
        else ""
    )
    yield Note(
        "Action priority: {:,} high, {:,} medium and {:,} low.".format(*counts) + unrated,
        urgent=bool(counts[0]),
    )
    columns = (
        "Row",
        "Failure mode",
        "S",
        "O",
        "D",
        "RPN",
        "Action priority",
        "RPN after",
        "Priority after",
    )
    cells = [
        [
            *map(
                _cell,
                (
                    r.line,
                    _name(r),
                    r.severity,
                    r.occurrence,
                    r.detection,
                    r.rpn,
                    r.action_priority,
                    r.rpn_after,
                    r.action_priority_after,
                ),
            )
        ]
        for r in rated
    ]
    note = "By action priority, and then by the risk priority number (RPN), which is S × O × D."
    yield Table("What to act on first", columns, cells, note, brief=10, on_page=50)
    first = sorted(rated, key=lambda row: -(row.rpn or 0))[:_CHARTED]
    series = {"RPN": [float(row.rpn or 0) for row in first]}
    if all(row.rpn_after for row in first):
        series["After action"] = [float(row.rpn_after or 0) for row in first]
    yield Bars("The highest risk priority numbers", [*map(_name, first)], series, "RPN")


def _criticality(result: FmeaResult) -> Iterator[Exhibit]:
    numbered = _numbered(result)
    grave = [(n, r) for n, r in numbered if r.severity_class in ("I", "II") or r.single_point]
    grave.sort(
        key=lambda each: (
            not each[1].single_point,
            each[1].severity_class or "V",
            -(each[1].mode_criticality or 0),
        )
    )
    columns = (
        "Number",
        "Failure mode",
        "Severity",
        "Single point",
        "Level",
        "Mode criticality",
        "End effect",
    )
    rows = [
        [
            *map(
                _cell,
                (
                    n,
                    _name(r),
                    r.severity_class,
                    r.single_point,
                    r.level,
                    r.mode_criticality,
                    r.end_effect,
                ),
            )
        ]
        for n, r in grave
    ]
    if rows:
        note = (
            "Mode criticality is β × α × λ × t × the quantity, as a plain number and not times a "
            "million."
        )
        note = note if any(r.mode_criticality is not None for _, r in grave) else ""
        yield Table(
            "Single points and severe modes",
            columns,
            rows,
            note,
            brief=15,
            on_page=_ON_PAGE,
        )
    placed = [(n, r) for n, r in numbered if r.level and r.severity_class]
    if placed:
        classes, levels = [*SEVERITY_CLASSES][::-1], [*LEVELS][::-1]
        cells = [[list[str]() for _ in classes] for _ in levels]
        for number, row in placed:
            cells[levels.index(row.level or "")][classes.index(row.severity_class or "")].append(
                number
            )
        note = (
            "Each mode stands by its number. Unless the sheet gives its level, that follows from "
            "its share of "
            "the sheet's summed α λ t: above 20 % is A, above 10 % B, above 1 % C, and above 0.1 "
            "% D."
        )
        across, up = (
            [f"{key} {words[key]}" for key in keys]
            for keys, words in ((classes, SEVERITY_CLASSES), (levels, LEVELS))
        )
        yield Matrix("Criticality matrix", ("Severity", "Level"), across, up, cells, note)
        counts: list[list[Cell]] = [
            [level, *(len(each) or "" for each in row)]
            for level, row in zip(up, cells, strict=True)
        ]
        yield Table("Modes by level and severity", ["Level", *across], counts[::-1], folded=True)
    if result.item_criticality:
        items = [
            (e.item, e.phase or "", e.severity_class, e.criticality)
            for e in result.item_criticality
        ]
        note = (
            "The sum over an item's modes of one severity. Figures of different severities are "
            "not comparable. A sum is left out if the criticality of one of its modes is unknown."
        )
        yield Table(
            "Item criticality",
            ("Item", "Phase", "Severity", "Criticality"),
            items,
            note,
            brief=10,
            on_page=_ON_PAGE,
        )


def _in_fit(rates: dict[str, float]) -> list[Fact]:
    return [Fact(name, float(f"{rate * _FIT:.12g}"), unit="FIT") for name, rate in rates.items()]


def _per_cent(name: str, share: float, note: str = "") -> Fact:
    return Fact(name, share, note, f"{shown(100 * share, 6)} %" if share == share else "")


def _iec_61508(own: Iec61508) -> Section:
    rates = {
        "Safe detected": own.safe_detected,
        "Safe undetected": own.safe_undetected,
        "Dangerous detected": own.dangerous_detected,
        "Dangerous undetected": own.dangerous_undetected,
        "No effect": own.no_effect,
    }
    facts = [
        _per_cent(
            "Safe failure fraction", own.safe_failure_fraction, "failures of no effect are left out"
        ),
        _per_cent("Diagnostic coverage", own.diagnostic_coverage),
        *_in_fit(rates),
    ]
    rows = [
        [f"Type {kind}", *(f"SIL {n}" if n else "none" for n in each)]
        for kind, each in own.highest_sil.items()
    ]
    note = (
        "By route 1H, for each hardware fault tolerance (HFT). A claim is also limited by the "
        "chance of failure and by the "
        "systematic capability, which are not checked here."
    )
    table = Table(
        "The highest SIL that the architecture allows",
        ("Element", "HFT 0", "HFT 1", "HFT 2"),
        rows,
        note,
    )
    return Section("IEC 61508", facts=facts, blocks=[table])


def _iso_26262(own: Iso26262) -> Section:
    rates = {
        "Safety-related": own.total,
        "Single-point": own.single_point,
        "Residual": own.residual,
        "Latent multi-point": own.latent,
        "Detected multi-point": own.detected,
        "Safe": own.safe,
    }
    facts = [
        _per_cent("Single-point fault metric (SPFM)", own.spfm),
        _per_cent("Latent fault metric (LFM)", own.lfm),
    ]
    facts += [] if own.pmhf is None else [Fact("PMHF", own.pmhf * _FIT, "approximate", unit="FIT")]
    met = f"those of ASIL {own.asil}" if own.asil else "those of no ASIL from B to D"
    rows = [
        (f"ASIL {level}", 100 * a, 100 * b, round(most * _FIT))
        for level, (a, b, most) in ASIL_TARGETS.items()
    ]
    targets = Table(
        "Targets",
        ("Level", "SPFM at least (%)", "LFM at least (%)", "PMHF below (FIT)"),
        rows,
        brief=0,
    )
    note = Note(
        f"The highest targets that these metrics meet are {met}. Nothing else of the standard is "
        "checked."
    )
    return Section("ISO 26262", own.safety_goal or "", [*facts, *_in_fit(rates)], [note, targets])


def _as_written(text: str) -> Cell:
    """A number where that loses nothing, so that 007 and 1.10 stay as they are."""
    for kind in (int, float) if text[:1].isdecimal() else ():
        try:
            if repr(number := kind(text)) == text:
                return number
        except ValueError:
            continue
    return str(text)


def _written(result: FmeaResult) -> Table:
    sheet = result._sheet
    added = {
        h: key
        for h, key in _WORKED_OUT.items()
        if any(getattr(row, key) is not None for row in result.rows)
    }
    known = {text: _as_written(text) for text in {text for row in sheet.rows for text in row.cells}}
    rows = [
        [*map(known.__getitem__, own.cells), *(_cell(getattr(row, key)) for key in added.values())]
        for own, row in zip(sheet.rows, result.rows, strict=True)
    ]
    columns = [*sheet.headings, *(f"Worked out: {heading}" for heading in added)]
    return Table("FMEA", columns, rows, brief=0, on_page=_ON_PAGE, main=True)


def _derived(result: FmeaResult) -> Table:
    def cells(number: str, own: SheetRow, row: ModeRow) -> dict[str, object]:
        return {
            "Number": int(number),
            "Item": own.item,
            "Failure mode": own.mode,
            "Description": own.description,
            "Cause": own.cause,
            "Local effect": own.local_effect,
            "End effect": own.end_effect,
            "Top gates with other failures": ", ".join(row.with_others or ()),
            "Severity class": own.severity_class,
            "Single point": own.single_point,
            "Detection method": own.detection_method,
            "Compensating provisions": own.provisions,
            "Failure rate (/h)": own.failure_rate,
            "Mode ratio": own.mode_ratio,
            "Failure effect probability": own.effect_probability,
            "Mode criticality": row.mode_criticality,
            "Level": row.level,
            "Size of smallest cut set": row.order,
            "Birnbaum importance": row.birnbaum,
        }

    rows = [
        cells(n, own, row)
        for (n, row), own in zip(_numbered(result), result._sheet.rows, strict=True)
    ]
    note = (
        "The end effects are the top gates that it fails alone. The severity is the worst of "
        "theirs, or if there are none, "
        "of those that it fails with others."
    )
    values = [[*map(_cell, each.values())] for each in rows]
    return Table(
        "FMEA", [*rows[0]] if rows else ["Item"], values, note, brief=0, on_page=_ON_PAGE, main=True
    )


def _roles(result: FmeaResult) -> Iterator[Exhibit]:
    if result.columns:
        taken = "; ".join(f"'{heading}' as {role}" for role, heading in result.columns.items())
        yield Note(f"Columns were read so: {taken}.")
