"""lambdatau beside SCRAM on the Aralia fault trees: time, peak memory, and the same answers."""

import argparse
import csv
import json
import math
import random
import re
import statistics
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measure import LAMBDATAU, REFERENCE, Run, machine, measure, require, typical


def shuffled(model: Path, seed: int, folder: Path) -> Path:
    document = ElementTree.parse(model)
    generator = random.Random(seed)
    for element in list(document.iter()):
        if element.tag in ("and", "or", "atleast", "xor"):
            element[:] = generator.sample(list(element), len(element))
    path = folder / f"{seed}.xml"
    document.write(path)
    return path


def verify(row: dict[str, str], runs: dict[str, Run]) -> None:
    expected = float(row["probability"])
    for kind, run in runs.items():
        if kind == "scram":
            found = re.search(r'<sum-of-products[^>]*probability="([^"]+)"', run.output)
            right = bool(found and math.isclose(float(found[1]), expected, rel_tol=1e-5))
        else:
            [top] = json.loads(run.output)["tops"]
            right = math.isclose(top["probability"], expected, rel_tol=1e-9)
            right &= kind != "full" or top["cut_sets"]["count"] == int(row["minimal_cut_sets"])
        if not right:
            sys.exit(f"{row['tree']}: the '{kind}' run does not match expected.csv")


def run_tree(model: Path, repeats: int, shuffles: int) -> dict[str, Run]:
    ours = [LAMBDATAU, "tree", "--json"]
    with tempfile.TemporaryDirectory() as folder:
        commands: dict[str, list[str | Path]] = {
            "scram": [
                require("scram", "scram"),
                "--bdd",
                "--probability",
                "true",
                "-l",
                "1",
                model,
            ],
            "plain": [*ours, model],
            "full": [*ours, model, "--cut-sets", "10", "--importance"],
        }
        for seed in range(shuffles):
            commands[f"shuffle {seed}"] = [*ours, shuffled(model, seed, Path(folder))]
        # In turns, so that a slow spell of the machine falls on all alike.
        rounds = [{kind: measure(c) for kind, c in commands.items()} for _ in range(repeats)]
    return {kind: typical([each[kind] for each in rounds]) for kind in commands}


def shuffle_factor(runs: dict[str, Run]) -> float:
    times = [run.seconds for kind, run in runs.items() if kind not in ("scram", "full")]
    return max(times) / min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", nargs="*", help="default: all in expected.csv")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--shuffles", type=int, default=3)
    options = parser.parse_args()
    with (REFERENCE / "aralia/expected.csv").open() as file:
        rows = [
            row for row in csv.DictReader(file) if row["tree"] in (options.trees or row.values())
        ]

    print(f"{machine()}; median of {options.repeats}\n")
    print(
        "| Tree | SCRAM s | MB | lambdatau s | MB | With cut sets, importance s | MB | Shuffled |"
    )
    print("| --- |" + " ---: |" * 7)
    results = {}
    for row in rows:
        name = row["tree"]
        model = REFERENCE / f"aralia/{name}.xml"
        runs = results[name] = run_tree(model, options.repeats, options.shuffles)
        verify(row, runs)
        cells = [f"{r.seconds:.3f} | {r.megabytes:.0f}" for r in list(runs.values())[:3]]
        print(f"| {name} | {' | '.join(cells)} | {shuffle_factor(runs):.2f}× |", flush=True)
    scram, plain, full = (
        sum(runs[kind].seconds for runs in results.values()) for kind in ("scram", "plain", "full")
    )
    print(f"| **Sum** | **{scram:.2f}** | | **{plain:.2f}** | | **{full:.2f}** | | |\n")
    behind = max(runs["plain"].seconds - runs["scram"].seconds for runs in results.values())
    print(f"SCRAM's summed time over ours: {scram / plain:.1f}")
    ratios = [runs["scram"].seconds / runs["plain"].seconds for runs in results.values()]
    print(f"The median of that ratio over the trees: {statistics.median(ratios):.2f}")
    print(f"Most that one tree takes longer than in SCRAM: {behind:.3f} s")
    print(f"Cut sets and importance multiply the summed time by {full / plain:.2f}")
    print(f"Greatest change from shuffling: {max(map(shuffle_factor, results.values())):.2f}×")


if __name__ == "__main__":
    main()
