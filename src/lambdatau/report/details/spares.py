"""Spares lists as tables and a chart."""

import math

from lambdatau.analyses.spares.results import SparesDetails
from lambdatau.model.number_format import Cell, money, shown
from lambdatau.report.document import Document, Fact, Section
from lambdatau.report.exhibits import Exhibit, Note, Scatter, Table
from lambdatau.solvers.spares.provision import Provision, Stock

_LISTED = 30


def _by_case(details: SparesDetails) -> Table:
    cases = details.grid
    columns = ["Part", "Critical", *(f"{each.days:g} d, {100 * each.target:g} %" for each in cases)]
    rows: list[list[Cell]] = [
        [
            part.name,
            "yes" if part.critical else "",
            *(each.spares_with_critical[i] for each in cases),
        ]
        for i, part in enumerate(details._provision.parts)
    ]
    rows.append(["All parts", "", *(each.total_with_critical for each in cases)])
    note = "The procedure's spares, with at least one of each critical part."
    return Table(
        "Each part for each period and target",
        columns,
        rows if cases else [],
        note,
        brief=0,
        folded=True,
    )


def spares_exhibits(_: object, details: SparesDetails) -> list[Exhibit]:
    provision = details._provision
    lists: dict[str, tuple[str, Stock | None]] = {}
    if provision.steps:
        lists["without_critical"] = "Procedure", provision.steps[-1][1]
        lists["with_critical"] = "With critical parts", provision.with_critical
    lists["least_cost"] = "Least cost", provision.cheapest
    lists["best_for_budget"] = "Best for the budget", provision.best_for_budget
    listed = {key: (title, stock) for key, (title, stock) in lists.items() if stock}
    if provision.with_critical and not any(part.critical for part in provision.parts):
        listed["without_critical"] = "Procedure", listed.pop("with_critical")[1]
    bare = provision.bare
    level = (
        shown(bare.protection)
        if bare.protection > 1e-300
        else f"10^{bare.log_protection / math.log(10):.1f}"
    )
    summary = Table(
        "Lists",
        ("List", "Spares", "Part types", "Protection", "Cost", "Standing"),
        [
            (
                t,
                s.total,
                s.types,
                s.protection,
                "" if s.cost is None else money(s.cost),
                _standing(k, s),
            )
            for k, (t, s) in listed.items()
        ],
        "Protection is the exact Poisson chance of not running out of any part. "
        "The procedure adds one spare at a time, to the part that is least protected.",
    )
    steps = Table(
        "Steps of the procedure",
        ("Step", "Spares", "Part types", "Protection"),
        [(f"{100 * target:g} %", s.total, s.types, s.protection) for target, s in provision.steps],
    )
    grid = Table(
        "Periods and targets",
        ("Days", "Target", "Spares", "Part types", "Protection", "With critical parts"),
        [
            (s.days, s.target, s.total, s.types, s.protection, s.total_with_critical)
            for s in details.grid
        ],
    )
    chosen, cheapest = provision.chosen, provision.cheapest
    advice = f"Hold {chosen.total:,} spares for a protection of {shown(chosen.protection, 4)}"
    advice += f" over {provision.period}; with none it is {level}."
    if cheapest and cheapest.cost is not None and cheapest.cost < (chosen.cost or 0):
        advice += f" The least-cost list meets the target for {shown(money(cheapest.cost))}."
    exhibits: list[Exhibit] = [Note(advice)]
    if provision.by_lead_time:
        exhibits.append(
            Note(
                "A part with a lead time is taken to be ordered again as soon as one is used. "
                "The protection is then the chance that, at any one moment, "
                "no unit waits for a part."
            )
        )
    exhibits += [summary, _parts(provision, dict(listed.values())), steps, grid, _by_case(details)]
    if details.curve:
        series = {"Best possible": [(each.cost, each.protection, "") for each in details.curve]}
        series |= {
            title: [(stock.cost or 0, stock.protection, "")] for title, stock in listed.values()
        }
        exhibits.insert(
            2,
            Scatter("Cost and protection", ("Cost", "Protection"), series, joined="Best possible"),
        )
    return exhibits


def _standing(key: str, stock: Stock) -> str:
    if not stock.gap:
        return "" if stock.gap is None else "proven optimal"
    best = "least cost" if key == "least_cost" else "best protection"
    return f"within {shown(stock.gap, 3)} of the {best}"


def _parts(provision: Provision, stocks: dict[str, Stock]) -> Table:
    chosen = provision.chosen
    rows: list[list[Cell]] = [
        [
            part.name,
            "" if part.lead_time is None else part.lead_time,
            float(provision.means[i]),
            "yes" if part.critical else "",
            *(s.spares[i] for s in stocks.values()),
            chosen.protections[i],
        ]
        for i, part in enumerate(provision.parts)
    ]
    order = sorted(range(len(rows)), key=lambda i: (-chosen.spares[i], -provision.means[i]))
    title = next(title for title, stock in stocks.items() if stock is chosen)
    columns = "Part", "Lead time (days)", "Expected failures", "Critical", *stocks, "Protection"
    note = f"Each part's protection is for the list '{title}'."
    return Table(
        "Spares by part",
        columns,
        [rows[i] for i in order],
        note,
        max(min(chosen.types, _LISTED), 1),
    )


def spares_document(file: str, details: SparesDetails) -> Document:
    """The report of `lambdatau spares`."""
    facts = [Fact("Spares", details.total), Fact("Protection", details.protection, "exact")]
    facts += [] if details.cost is None else [Fact("Cost", details.cost)]
    title, blocks = details._provision.period.capitalize(), spares_exhibits(None, details)
    headings = (details.columns or {}).items()
    taken = [f"'{heading}' as {role}" for role, heading in headings if heading != role]
    lead = f"Headings taken: {', '.join(taken)}." if taken else ""
    return Document(f"Spares for {file}", [Section(title, "", facts, blocks)], details, lead=lead)
