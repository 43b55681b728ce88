"""The main figures of every gate, for a drawing. The report itself may hold only some."""

from collections.abc import Sequence
from contextlib import suppress

from lambdatau.analyses.run import Options
from lambdatau.errors import LimitError
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.results import StudyFigures, run_analyses
from lambdatau.study.study_run import StudyRun

KEYS = "unavailability", "frequency"


def gate_figures(
    study: LoadedStudy,
    names: Sequence[str],
    seconds: float,
    seed: int = 0,
    cache: DiagramCache | None = None,
) -> dict[str, dict[str, Measure]]:
    """Of as many of these gates and blocks as the time allows."""
    cache, found = cache or DiagramCache(), dict[str, dict[str, Measure]]()
    cache.supervisor.set_budget(seconds)
    run = StudyRun(study, cache, Options(details=False, seed=seed, rough=True))
    run.in_brief, run.detailed = dict.fromkeys(names), ()

    def work() -> None:
        for name in names:
            known = study.analyses[name].dimensions()
            found[name] = {key: run.measure(name, key) for key in KEYS if key in known}

    with suppress(LimitError):
        cache.supervisor.run("The gates", work)
    return found


def main_figures(
    study: LoadedStudy, seconds: float, options: Options, cache: DiagramCache
) -> StudyFigures:
    """Of the top gates and the requirements alone, with no alternatives, sweeps or samples."""
    tops = [name for name in study.detailed if study.analyses[name].is_gate]
    brief = study._with(settings=study.settings.model_copy(update={"analyse": tops}), decisions={})
    cache.supervisor.set_budget(seconds)
    return cache.supervisor.run("The study", lambda: run_analyses(StudyRun(brief, cache, options)))
