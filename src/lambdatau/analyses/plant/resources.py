"""How busy each crew is, and how often each store is empty."""

from collections.abc import Iterator, Mapping

from lambdatau.analyses.base import ItemSpec
from lambdatau.analyses.plant.base import PlantAnalysis
from lambdatau.analyses.plant.figures import figures_of
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, Problem
from lambdatau.formats.study.plant import CrewSpec, StoreSpec
from lambdatau.formats.yaml.arithmetic import NUMBER, TIME
from lambdatau.model.plant import YEAR, Equipment
from lambdatau.results.measure import Measure

_FULL = 0.9  # a crew's load


class _Resource(PlantAnalysis[ItemSpec]):
    @property
    def _users(self) -> list[Equipment]:
        return [
            each for each in self._plant.equipment.values() if self.name in (each.crew, each.store)
        ]

    def _each(self, *keys: str, factor: float = 1) -> dict[tuple[str, str], float]:
        return {(key, each.name): factor for key in keys for each in self._users}

    def reads(self) -> list[str]:
        return [unit for each in self._users for unit in each.units]

    def warnings(self) -> Iterator[Problem]:
        if not self._users:
            key = self.section.removesuffix("s")
            yield Assumption(
                f"no component uses the {key} '{self.name}'",
                f"Give some '{key}: {self.name}'.",
                self.place,
            )


class CrewAnalysis(_Resource[CrewSpec]):
    section, spec_type, rank = "crews", CrewSpec, 7
    summary = "Those who repair and maintain, of whom there are only so many."

    def dimensions(self) -> Mapping[str, int]:
        return {"load": NUMBER, "wait": TIME, "jobs_per_year": NUMBER}

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        figures, jobs = figures_of(run), ("failures", "preventives")
        if name == "load":
            return figures.mean({("busy", self.name): 1 / self._plant.crews[self.name].hands})
        if name == "wait":
            return figures.ratio(self._each("awaiting_crew"), self._each(*jobs))
        return figures.mean(self._each(*jobs, factor=YEAR))

    def warnings(self) -> Iterator[Problem]:
        yield from super().warnings()
        crew = self._plant.crews[self.name]
        asked = sum(each.work_asked(crew.call_out.mean) for each in self._users) / crew.hands
        if asked > _FULL:
            message = (
                f"the crew '{self.name}' cannot keep up: its units would fill {100 * asked:.0f} % "
                "of its time"
            )
            yield Assumption(
                message,
                "Jobs queue, and units stay down for long. Check its size and its shift.",
                self.place,
            )


class StoreAnalysis(_Resource[StoreSpec]):
    section, spec_type, rank = "stores", StoreSpec, 7
    summary = "Spare parts on a shelf, with the time that it takes to replace one."

    def dimensions(self) -> Mapping[str, int]:
        return {
            "stock_out_chance": NUMBER,
            "stock_outs_per_year": NUMBER,
            "wait": TIME,
            "parts_per_year": NUMBER,
        }

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        figures = figures_of(run)
        if name.endswith("_per_year"):
            return figures.mean(
                self._each("failures" if name == "parts_per_year" else "stock_outs", factor=YEAR)
            )
        return figures.ratio(
            self._each("awaiting_part" if name == "wait" else "stock_outs"), self._each("failures")
        )
