"""Reads a study's measures and judges its requirements."""

import numpy as np

from lambdatau.analyses.run import AnalysisRun, Options
from lambdatau.errors import Assumption, place_of
from lambdatau.model.number_format import shown
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.requirements import Verdict

_HANDBOOK_TOLERANCE = 0.05


class StudyRun(AnalysisRun):
    study: LoadedStudy

    def __init__(self, study: LoadedStudy, diagram_cache: DiagramCache, options: Options) -> None:
        super().__init__(
            study, study.analyses, study.detailed, study.required, diagram_cache, options
        )

    def of(self, study: LoadedStudy) -> "StudyRun":
        """Of a changed study, with the same diagrams."""
        return StudyRun(study, self.diagram_cache, self.options._replace(simulate=False))

    def verdicts(self) -> list[Verdict]:
        verdicts = []
        for requirement in self.study.requirements:
            verdicts.append(requirement.judge(self.measure))
            exactly = requirement.judge(lambda *at: self.measure(*at).exact or self.measure(*at))
            if exactly.met and not verdicts[-1].met:
                message = f"by the true figures, '{requirement.text}' is met"
                remedy = "The verdict given is the handbook's, which errs on the safe side here."
                self.warn(message, remedy, place_of(requirement.spec.text), Assumption)
        return verdicts

    def compare(self, name: str, measures: dict[str, Measure]) -> None:
        """Warns where the handbook or the simulation parts from the exact figures."""
        parted, place = [], self.study.analyses[name].place
        for key, measure in measures.items():
            exact = measure.exact or measure
            low, high = exact.interval
            within = (
                low * (1 - _HANDBOOK_TOLERANCE) <= measure.value <= high * (1 + _HANDBOOK_TOLERANCE)
            )
            if (
                measure.exact
                and exact._truth
                and not within
                and not np.isnan([measure.value, exact.value]).all()
            ):
                parted.append(f"{key} {shown(measure.value, 4)} against {shown(exact.value, 4)}")
            if (
                (sampled := measure.simulated)
                and sampled.bounds
                and exact.method in ("exact", "bounded")
            ):
                margin = 1.2 * (sampled.bounds[1] - sampled.bounds[0]) + 1e-5 * sampled.value
                if not low - margin <= sampled.value <= high + margin:
                    message = f"the simulation of {name}.{key} is far outside its own interval"
                    self.warn(
                        message, "Try more --samples; if it stays, trust neither figure.", place
                    )
        if parted:
            by_lambda_tau = self.study.settings.method != "exact"
            what = "lambda-tau" if by_lambda_tau else "the sum of the failure modes"
            message = f"for '{name}', {what} is more than 5 % from exact: {', '.join(parted)}"
            remedy = (
                "Prefer 'method: exact'."
                if by_lambda_tau
                else "Quote the true figures, which stand beside the handbook's."
            )
            self.warn(message, remedy, place)
