"""The tables of failure modes, labour and parts, for each type and for the system."""

import math
from collections import defaultdict

from lambdatau.model.exhibits import Bars, Cell, Exhibit, Table, records
from lambdatau.results.measure import ratio
from lambdatau.solvers.field_data import parts
from lambdatau.solvers.field_data.assessment import LogAssessment
from lambdatau.solvers.field_data.log import DISPOSITIONS

_CHARTED, _MOST_MODES = 15, 1000


def _known(*values: float | None) -> list[Cell]:
    return ["" if value is None or math.isnan(value) else value for value in values]


def work(assessment: LogAssessment) -> tuple[list[Exhibit], dict[str, object]]:
    types, found = assessment.types, parts.repeated_modes(assessment)
    total, so_far, rows = sum(len(group.failures) for group in types.values()), 0, []
    for kind, words, count, downtime in [each for each in found if each[2] > 1][:_MOST_MODES]:
        so_far += count
        rows.append(
            (
                f"{kind}: {words}",
                count,
                100 * so_far / total,
                "" if math.isnan(downtime) else downtime,
            )
        )
    modes = Table(
        "Repeated failure modes",
        ("Mode", "Failures", "Running per cent", "Downtime (h)"),
        rows,
        brief=8,
    )
    names = [f"{row[0][:30]} ({row[2]:.0f} %)" for row in rows[:_CHARTED]]
    note = "In brackets, the running share of all failures."
    pareto: list[Exhibit] = [
        Bars(
            "Pareto chart",
            names,
            {"Failures": [row[1] for row in rows[:_CHARTED]]},
            "Failures",
            note,
        )
    ]

    monthly = parts.monthly(assessment)
    system = [
        math.fsum(types[name].count * row[i] for name, row in monthly.items())
        for i in range(1 + len(DISPOSITIONS))
    ]
    labour = Table(
        "Work in a month",
        ("Type", "Count", "Man-hours", *(word.capitalize() for word in DISPOSITIONS)),
        [
            *((name, types[name].count, *_known(*row)) for name, row in monthly.items()),
            ("whole system", sum(g.count for g in types.values()), *_known(*system)),
        ],
        "For one unit of each type, in 730 h; the system "
        "weights each by its count. Blank where not recorded.",
        brief=41,
    )

    rates, in_system = [], defaultdict[str, list[float]](lambda: [0.0, 0.0])
    for each in parts.part_rates(assessment):
        counts, listed = (each.replacements, each.failures), each.listed
        observed = [
            None if count is None else 1000 * ratio(count, each.part_hours) for count in counts
        ]
        design = listed.design_rate and 1000 * listed.design_rate if listed else None
        rates.append(
            (
                each.part,
                each.group.name,
                *_known(listed and int(listed.per_unit), *counts, *observed, design),
                each.verdict,
            )
        )
        in_system[each.part] = [
            a + each.in_system(b) for a, b in zip(in_system[each.part], counts, strict=True)
        ]
    by_type = Table(
        "Part rates",
        (
            "Part",
            "Type",
            "Per unit",
            "Replaced",
            "Failed",
            "Replacement rate",
            "Failure rate",
            "Design rate",
            "Against design",
        ),
        rates,
        "Estimates for one part in 1000 h of uptime. They need the parts list.",
        brief=12,
    )
    overall = Table(
        "Parts in the system",
        ("Part", "Replacements in 1000 h", "Failures in 1000 h"),
        [(part, *_known(*row)) for part, row in in_system.items()],
        brief=0,
    )

    actions = Table(
        "Actions on parts",
        ("Action", "Taken as", "Times"),
        parts.actions(assessment)[:_MOST_MODES],
        "Only those taken as replaced are in the replacement rates.",
        brief=12,
    )

    def data(table: Table, *keys: str) -> list[dict[str, Cell]]:
        return [
            {key: None if cell == "" else cell for key, cell in row.items()}
            for row in records(table, *keys)
        ]

    *per_type, whole = data(
        labour, "type", "count", "man_hours", *(word.replace(" ", "_") for word in DISPOSITIONS)
    )
    return [*pareto * bool(rows), modes, labour, by_type, actions, overall], {
        "actions": data(actions, "action", "taken_as", "times"),
        "modes": data(modes, "mode", "failures", "running_per_cent", "downtime"),
        "monthly": per_type,
        "parts": data(
            by_type,
            "part",
            "type",
            "per_unit",
            "replaced",
            "failed",
            "replacements_per_1000_h",
            "failures_per_1000_h",
            "design_per_1000_h",
            "verdict",
        ),
        "system": {
            "monthly": whole,
            "parts": data(overall, "part", "replacements_per_1000_h", "failures_per_1000_h"),
        },
    }
