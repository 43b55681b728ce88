"""One simulated history, for a user to see that the model does what they meant."""

from collections.abc import Collection

from lambdatau.analyses.plant.figures import figures_of
from lambdatau.analyses.plant.results import History
from lambdatau.analyses.run import AnalysisRun
from lambdatau.model.plant import YEAR
from lambdatau.solvers.plant.histories import STATES, Histories

_MOST_UNITS, _MOST_CHANGES = 30, 3000


def one_history(
    histories: Histories, units: Collection[str], production: str, run: AnalysisRun
) -> History:
    """From new. The output is that of the `production`, if one is named."""
    figures, plant = figures_of(run), histories.plant
    works = [each.preventive for each in plant.equipment.values() if each.preventive and each.units]
    usual = max([YEAR, *(1.1 * (each.after or each.calendar[0].first) for each in works)])
    hours = figures.settings.timeline or min(figures.end or usual, usual, 5 * YEAR)
    names, drawn = [*plant.equipment_of], [*units][:_MOST_UNITS]
    spells = {name: list[tuple[str, float, float]]() for name in drawn}
    own = -1 - [*plant.productions].index(production) if production else None
    output, count = list[tuple[float, float]](), 0
    for time, who, value in histories.changes(hours, run.diagram_cache.resources):
        if count > _MOST_CHANGES:
            hours = time
            break
        if who == own:
            output.append((time, value))
        elif who >= 0 and names[who] in spells:
            earlier, count = spells[names[who]], count + 1
            if earlier:
                earlier[-1] = *earlier[-1][:2], time
            earlier.append((STATES[int(value)], time, float("inf")))
    lasting = {
        name: [(state, start, min(end, hours)) for state, start, end in each if end > start]
        for name, each in spells.items()
    }
    return History(hours, lasting, output, len(units) - len(drawn))


def how_simulated(histories: Histories) -> str:
    window = histories.window
    text = f"{len(histories.rows):,} simulated histories of {window.hours:,.0f} h"
    if window.warm_up:
        return f"{text}, each after a warm-up of {window.warm_up:,.0f} h or more"
    return f"{text}, each from new"
