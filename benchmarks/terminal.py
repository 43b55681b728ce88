"""One replication of an hour with 100 arrivals, and the example `landing` on 1 and 2 workers."""

import copy
import statistics
import time
from pathlib import Path
from typing import Any

import yaml
from measure import LAMBDATAU, machine, measure

import lambdatau
from lambdatau.solvers.airspace.replication import replicate

LANDING = Path(__file__).resolve().parents[1] / "examples/landing"


def doubled(airport: dict[str, Any]) -> dict[str, Any]:
    """With a second pair of runways and its own posts to the north, so that few are refused."""
    both = copy.deepcopy(airport)

    def moved(item: dict[str, Any]) -> dict[str, Any]:
        return item | {"at_nm": [item["at_nm"][0], item["at_nm"][1] + 80]}

    for section in "runways", "posts":
        both[section] |= {f"{name}2": moved(each) for name, each in airport[section].items()}
    for name, path in airport["paths"].items():
        starts = [path["from"]] if isinstance(path["from"], str) else path["from"]
        both["paths"][f"{name}2"] = {
            "from": [f"{each}2" for each in starts],
            "runway": f"{path['runway']}2",
            "points": [*map(moved, path["points"])],
        }
    for name, path in airport["departure_paths"].items():
        points = [*map(moved, path["points"])]
        both["departure_paths"][f"{name}2"] = {"runway": f"{path['runway']}2", "points": points}
    return both | {"configurations": []}


def hour(name: str, airport: dict[str, Any]) -> None:
    def runs(hours: int) -> tuple[float, float]:
        case = {"warm_up": "0 h", "run_for": f"{hours} h"}
        study = lambdatau.Study(airports={"a": airport | {"arrivals": "100 /h"}}, cases={"c": case})
        scenario, times, refused = study._study.analyses["c"].scenario, [], []
        for number in range(15):
            start = time.perf_counter()
            refused.append(replicate(scenario, 0, number).after["refused_handoffs"] / hours)
            times.append(time.perf_counter() - start)
        return statistics.median(times), statistics.fmean(refused)

    (first, refused), (both, _) = runs(1), runs(2)
    print(f"{name}: {first:.3f} s, {refused:.0f} refused; a second hour {both - first:.3f} s")


if __name__ == "__main__":
    print(f"{machine()}\n")
    [twin] = yaml.safe_load((LANDING / "airport.yaml").read_text())["airports"].values()
    hour("Two runways", twin)
    hour("Four runways", doubled(twin))
    for workers in "1", "2":
        run = measure([LAMBDATAU, "run", LANDING / "study.yaml", "--workers", workers])
        print(f"landing on {workers}: {run.seconds:.0f} s, {run.megabytes:.0f} MB")
