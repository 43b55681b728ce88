"""The plant simulator beside RePyability, and on a plant of 500 components.

Needs repyability 0.15 and numba. Give the Python that has them, if that is not this one.
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path

from measure import LAMBDATAU, machine, measure

# How many of how many are needed, the Weibull scale, and the median repair.
STAGES = {
    "pumps": (2, 3, 2000, 24),
    "compressors": (1, 2, 4000, 72),
    "exchanger": (1, 1, 20000, 48),
    "fans": (3, 4, 3000, 12),
    "generators": (1, 2, 1500, 36),
}
PEER = """
import json, math, sys, time
import surpyval as sp
from repyability import PerfectReliability, RepairableRBD
stages, crews, runs = json.loads(sys.argv[1]), int(sys.argv[2]) or None, int(sys.argv[3])
edges, parts, needs, last = [], {}, {}, "in"
for name, (needed, count, scale, median) in stages.items():
    for unit in (f"{name}{i}" for i in range(count)):
        takes = sp.LogNormal.from_params([math.log(median / 4), 0.3])
        life = sp.Weibull.from_params([scale, 2])
        work = {"interval": 0.7 * scale, "duration": takes}
        repair = sp.LogNormal.from_params([math.log(median), 0.5])
        parts[unit] = {"reliability": life, "repairability": repair, "preventive": work}
        edges += [(last, unit), (unit, name)]
    needs[name], last, parts[name] = needed, name, PerfectReliability
del parts[last]
plant = RepairableRBD(edges, parts, k=needs, repair_crews=crews)
plain = {"n_jobs": 1, "control_variate": False, "conditional": False, "curve_points": 2}
plant.availability(87600, mc_samples=10, seed=0, engine="numba", **plain)
start = time.perf_counter()
found = plant.availability(87600, mc_samples=runs, seed=1, engine="numba", **plain)
seconds, down = time.perf_counter() - start, 1 - found.uptimes / 87600
print(json.dumps([seconds, down.mean(), 1.96 * down.std() / math.sqrt(runs)]))
"""


def study(copies: int, crews: int) -> dict[str, object]:
    components, needs, stages = {}, [], {}
    for copy in range(copies):
        for stage, (needed, count, scale, median) in STAGES.items():
            name, takes = (
                f"{stage}_{copy}",
                {"lognormal": {"median": f"{median / 4} h", "sigma": 0.3}},
            )
            components[name] = {
                "count": count,
                "weibull": {"shape": 2, "scale": f"{scale} h"},
                "repair_time": {"lognormal": {"median": f"{median} h", "sigma": 0.5}},
                "preventive": {"after": f"{0.7 * scale} h", "takes": takes},
                "crew": "fitters",
            }
            needs.append(f"{needed} of {name}")
            stages[name] = {name: 120 / needed}
    return {
        "lambdatau": 1,
        "mission_time": "87600 h",
        "crews": {"fitters": {"size": crews}},
        "components": components,
        "blocks": {"works": " and ".join(needs)},
    } | ({"production": {"plant": {"design": 120, "stages": stages}}} if copies > 1 else {})


def ours(folder: Path, sections: dict[str, object], runs: int) -> tuple[float, float, dict]:
    """The seconds of the whole process, its events, and the unavailability."""
    (path := folder / "study.json").write_text(json.dumps(sections))
    run = measure([LAMBDATAU, "run", path, "--json", "--simulate", "--samples", str(runs)])
    data = json.loads(run.output)
    events = (
        2 * 10 * data["results"]["fitters"]["jobs_per_year"] * runs
    )  # a stop and a restart each
    return run.seconds, events, data["methods"]["works"]["mean_unavailability"]


def main(folder: Path) -> None:
    print(f"{machine()}\n")
    seconds, events, _ = ours(folder, study(42, 30), 1000)
    print(f"504 components, 1,000 histories of ten years: {seconds:.1f} s, {events:.3g} events")
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    start_up = ours(folder, study(1, 2), 100)[0]
    seconds, events, down = ours(folder, study(1, 2), runs := 100_000)
    half = (down["bounds"][1] - down["bounds"][0]) / 2
    rate = events / (seconds - start_up)
    print(
        f"lambdatau, after {start_up:.1f} s of start-up: {rate:.3g} events/s; {down['value']:.5f} "
        f"± {half:.5f}"
    )
    python, started = [*sys.argv, sys.executable][1], time.perf_counter()
    theirs, mean, half = json.loads(
        measure([python, "-c", PEER, json.dumps(STAGES), "2", str(runs // 2)]).output
    )
    print(
        f"RePyability, simulation alone: {events / 2 / theirs:.3g} events/s; {mean:.5f} ± "
        f"{half:.5f}"
    )
    print(f"Its whole process took {time.perf_counter() - started:.0f} s.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
