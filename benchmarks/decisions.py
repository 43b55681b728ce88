"""The criticality of 32 million failure modes beside counting them; spares for 10,000 parts."""

import json
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measure import LAMBDATAU, REFERENCE, machine, measure, typical

import lambdatau
from lambdatau.model.logic import as_text


def seconds(make: Callable[[], object], work: Callable[..., object]) -> float:
    times = []
    for _ in range(5):
        model = make()  # afresh, so that the diagram is built each time
        start = time.perf_counter()
        work(model)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def criticality(generator: random.Random) -> None:
    tree = lambdatau.load(REFERENCE / "aralia/edf9204.xml")
    [top], model = tree.tops, tree._model
    sections = {
        "components": {
            name: {"failure_rate": "1e-5 /h", "mttr": f"{generator.uniform(1, 24):.3g} h"}
            for name in model.events
        },
        "gates": {name: as_text(gate.logic) for name, gate in model.gates.items()},
        "functions": {"service": {"lost_when": top, "demand": {"lasts": "18 h", "gap": "6 h"}}},
        "analyse": ["service"],
    }
    counting = seconds(lambda: tree, lambda each: each.run(cut_sets=0))
    totals = seconds(lambda: lambdatau.Study(**sections), lambda each: each.run(details=False))
    sheet = seconds(lambda: lambdatau.Study(**sections), lambda each: each.run())
    print(f"edf9204: counting {counting:.3f} s, totals {totals:.3f} s, with sheets {sheet:.3f} s")


def spares(generator: random.Random) -> None:
    rows = ["part,installed,failures_per_million_hours,critical,unit_cost"]
    for i in range(10_000):
        rate, cost = 10 ** generator.uniform(-1, 3), 10 ** generator.uniform(0, 4)
        rows.append(f"p{i},{generator.randint(1, 60)},{rate:.4g},{i % 20 == 0},{cost:.2f}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "parts.csv"
        path.write_text("\n".join(rows))
        command = [
            LAMBDATAU,
            "spares",
            path,
            "--days=93",
            "--protection=0.95",
            "--budget=1.2e8",
            "--json",
        ]
        run = typical([measure(command) for _ in range(3)])
    gaps = [json.loads(run.output)[key]["gap"] for key in ("least_cost", "best_for_budget")]
    print(f"10,000 parts: {run.seconds:.2f} s, {run.megabytes:.0f} MB; gaps to the optimum {gaps}")


if __name__ == "__main__":
    print(f"{machine()}\n")
    criticality(random.Random(1))
    spares(random.Random(1))
