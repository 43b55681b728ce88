"""What moved between two studies, as Markdown to paste in a review."""

import math
import re
from collections.abc import Mapping

from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.document import Document, Section, is_numeric, printable
from lambdatau.report.exhibits import Note, Table
from lambdatau.study.requirements import in_words
from lambdatau.study.results import StudyFigures

RANKED = 50  # cut sets worked out on each side, so that those shown can be found on the other
_SHOWN, _SAME = 10, 1e-9


def _records(table: Table, *keys: str) -> list[dict[str, Cell]]:
    """Its rows for JSON."""
    return [dict(zip(keys, row, strict=True)) for row in table.rows]


def _moved(old: float | None, new: float | None) -> bool:
    if old is None or new is None:
        return old is not new
    return not (math.isclose(old, new, rel_tol=_SAME) or (math.isnan(old) and math.isnan(new)))


def _change(old: float | None, new: float | None, absent: tuple[str, str] = ("new", "gone")) -> str:
    if old is None or new is None:
        return absent[new is None]
    if not 0 < old < math.inf or not math.isfinite(new):
        return "changed"
    return (
        f"×{shown(new / old, 3)}"
        if new > 2 * old or new < old / 100
        else f"{100 * (new / old - 1):+.3g} %"
    )


def _cut_sets(
    name: str, old: Mapping[str, float], new: Mapping[str, float]
) -> list[tuple[Cell, ...]]:
    absent = (
        "new" if len(old) < RANKED else "now leading",
        "gone" if len(new) < RANKED else "no longer leading",
    )
    leading = dict.fromkeys([*list(new)[:_SHOWN], *list(old)[:_SHOWN]])
    pairs = [(events, old.get(events), new.get(events)) for events in leading]
    return [(name, events, a, b, _change(a, b, absent)) for events, a, b in pairs if _moved(a, b)]


def movements(
    old: StudyFigures, new: StudyFigures, names: tuple[str, str]
) -> tuple[Note, Table, Table]:
    """A summary, the verdicts that turned and the measures that moved. `names` head the sides."""
    sides = [
        {(s.name, key): m for s in side._analyses for key, m in s.measures.items()}
        for side in (old, new)
    ]
    units = {
        (s.name, key): unit_of(d)
        for side in (old, new)
        for s in side._analyses
        for key, d in s.dimensions.items()
    }
    rows = []
    for key in sides[1] | sides[0]:
        before, after = (side[key].value if key in side else None for side in sides)
        methods = " → ".join(dict.fromkeys(side[key].method for side in sides if key in side))
        if _moved(before, after) or "→" in methods:
            rows.append(
                (
                    ".".join(key),
                    before,
                    after,
                    units[key],
                    _change(before, after),
                    methods,
                )
            )
    measures = Table("Measures", ("Measure", *names, "Unit", "Change", "Method"), rows)
    verdicts = [
        {v.text: in_words(v.met, v.decided) for v in side.requirements} for side in (old, new)
    ]
    turned = [
        (text, verdicts[0].get(text), verdicts[1].get(text)) for text in verdicts[1] | verdicts[0]
    ]
    requirements = Table(
        "Requirements", ("Requirement", *names), [row for row in turned if row[1] != row[2]]
    )
    shared = len(sides[0].keys() & sides[1].keys())
    added, gone = len(sides[1]) - shared, len(sides[0]) - shared
    summary = f"{len(rows) - added - gone} of {shared} measures moved"
    summary += (f"; {added} new" if added else "") + (f"; {gone} gone" if gone else "")
    return Note(f"{summary}."), requirements, measures


def difference_document(
    names: tuple[str, str], old: StudyFigures, new: StudyFigures, inputs: Mapping[str, str]
) -> Document:
    summary, requirements, measures = movements(old, new, ("Old", "New"))
    earlier = {s.name: s.details._causes for s in old._analyses if s.details and s.details._causes}
    moved = [
        row
        for s in new._analyses
        if s.name in earlier and s.details
        for row in _cut_sets(s.name, earlier[s.name], s.details._causes)
    ]
    cut_sets = Table(
        "Leading cut sets",
        ("Of", "Cut set", "Old", "New", "Change"),
        moved,
        "Each set's own unavailability, or its criticality for a function.",
    )
    data = {
        "measures": _records(measures, "measure", "old", "new", "unit", "change", "method"),
        "requirements": _records(requirements, "text", "old", "new"),
        "cut_sets": _records(cut_sets, "name", "events", "old", "new", "change"),
    }
    section = Section("Changes", blocks=[summary, requirements, measures, cut_sets])
    return Document(
        f"{names[0]} → {names[1]}",
        [section],
        data,
        [*dict.fromkeys([*old._warnings, *new._warnings])],
        inputs,
    )


def as_markdown(document: Document) -> str:
    def text(cell: Cell) -> str:
        # An underscore within a word is no markup, and names are full of them.
        return re.sub(
            r"([\\`*|<>&@~$]|(?<![^\W_])_|_(?![^\W_])|\](?=[(\[:]))",
            r"\\\1",
            printable(shown(cell)),
        )

    lines = [f"### {text(document.title)}"]
    for block in (block for section in document.sections for block in section.blocks):
        if isinstance(block, Note):
            lines += ["", text(block.text)]
        elif isinstance(block, Table) and block.rows:
            rules = ["---:" if is_numeric(block, i) else "---" for i in range(len(block.columns))]
            rows = [block.columns, rules, *([text(cell) for cell in row] for row in block.rows)]
            lines += ["", f"**{block.title}**", "", *(f"| {' | '.join(row)} |" for row in rows)]
            lines += ["", block.note] if block.note else []
    return "\n".join(lines) + "\n"
