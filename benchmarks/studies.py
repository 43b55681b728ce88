"""An example study, a curve of a 1,000-component tree, and the simulation of a rare event."""

import json
import random
import statistics
import tempfile
import time
from pathlib import Path

from measure import LAMBDATAU, machine, measure, typical

import lambdatau
from lambdatau.analyses.gates.curves import curves
from lambdatau.analyses.gates.logic_measures import LogicMeasures
from lambdatau.analyses.run import Options
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.study_run import StudyRun


def plant(components: int, generator: random.Random) -> dict[str, object]:
    """Redundant groups in series. Every unit differs, and each needs one of ten shared supplies."""
    parts: dict[str, object] = {}
    for i in range(components):
        rate = f"{10 ** generator.uniform(-6, -4):.3g} /h"
        mttr = f"{generator.uniform(1, 48):.3g} h"
        kinds = {"mttr": mttr}, {"mttr": mttr, "tested_every": "1 mo"}, {}
        parts[f"c{i}"] = {"failure_rate": rate, **generator.choices(kinds, (6, 3, 1))[0]}
    logic = {}
    for first in range(10, components, 6):
        trains = [
            f"c{i} or c{i + 1} or c{generator.randrange(10)}" for i in range(first, first + 6, 2)
        ]
        logic[f"g{first}"] = f"2 of ({', '.join(trains)})"
    return {
        "mission_time": "1 yr",
        "curves": {"points": 1000},
        "analyse": ["top"],
        "components": parts,
        "gates": {"top": " or ".join(logic), **logic},
    }


def time_the_curve(sections: dict[str, object]) -> float:
    """From the checked study to the three curves, building the diagram included."""
    study, diagram_cache = lambdatau.Study(**sections)._study, DiagramCache()
    evaluation = StudyRun(study, diagram_cache, Options())
    start = time.perf_counter()
    details = diagram_cache.supervisor.run(
        "The curve",
        lambda: curves(LogicMeasures(study.system("top"), 8760, evaluation), evaluation),
    )
    seconds = time.perf_counter() - start
    assert len(diagram_cache.diagrams) == 1
    assert len(details.unavailability) == 1000
    return seconds


def run(sections: dict[str, object], *options: str) -> tuple[float, float, dict]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(json.dumps({"lambdatau": 1, **sections}))
        found = typical([measure([LAMBDATAU, "run", path, "--json", *options]) for _ in range(3)])
    return found.seconds, found.megabytes, json.loads(found.output)


def time_the_first_example() -> float:
    study = Path(__file__).resolve().parents[1] / "examples/radio_site/study.yaml"
    with tempfile.TemporaryDirectory() as folder:
        command = [LAMBDATAU, "run", study, "-o", Path(folder) / "report.html"]
        return typical([measure(command, status=1) for _ in range(3)]).seconds


def main() -> None:
    print(f"{machine()}; median of 3\n")
    print(f"The example radio_site, with its report: {time_the_first_example():.2f} s")
    sections = plant(1000, random.Random(1))
    seconds = statistics.median(time_the_curve(sections) for _ in range(3))
    print(f"The curve, with one diagram: {seconds:.2f} s")
    seconds, megabytes, _ = run(sections)
    print(f"The whole command, with all measures and details: {seconds:.2f} s, {megabytes:.0f} MB")
    rare = {
        "mission_time": "10000 h",
        "components": {"unit": {"failure_rate": "1e-5 /h", "mttr": "6 h", "count": 3}},
        "gates": {"top": "all of unit"},
    }
    seconds, _, data = run(rare, "--simulate", "--brief")
    exact = data["methods"]["top"]["unreliability"]
    low, high = exact["simulated"]["bounds"]
    print(f"Simulation of {exact['value']:.4g}: {low:.4g} to {high:.4g} in {seconds:.2f} s")


if __name__ == "__main__":
    main()
