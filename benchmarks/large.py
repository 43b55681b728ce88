"""Large studies and stiff chains as whole processes, the kernel's rate, and SCRAM beside us."""

import argparse
import json
import os
import random
import re
import tempfile
import time
from pathlib import Path

import numpy as np
from measure import LAMBDATAU, REFERENCE, Run, machine, measure, require, typical
from studies import plant

import lambdatau
from lambdatau import _kernel
from lambdatau.solvers.availability.component_table import evaluated, table_of
from lambdatau.solvers.availability.diagram_cache import DiagramCache

CASES = REFERENCE.parent / "cases"
STIFF = "--time", "8760", "--measure", "bad=A+B+C+D >= 6"
# Each file, its options, and the seconds that it should take at most.
FILES = [
    ("large/aircraft_40_events.yaml", (), 2),
    ("large/tree_300_gates.yaml", (), 2),
    ("large/all_gates_2000.yaml", (), 4),
    ("large/mixed_intervals_2000.yaml", ("--brief",), 8),
    ("large/tested_10000.yaml", (), 10),
    ("large/deep_5000.yaml", ("--brief",), 8),
    ("large/uncertainty_200.yaml", (), 3),
    ("large/sensitivity_200.yaml", (), 3),
    ("large/common_cause_12.yaml", (), 8),
    ("large/stiff_10000.ast", STIFF, 20),
    ("markov/stiff_banks.ast", ("--time", "1000"), 5),
]


def timed(command: list[str | Path], repeats: int, status: int = 0) -> Run:
    return typical([measure(command, status) for _ in range(repeats)])


def files(repeats: int) -> None:
    print("| File | Seconds | MB | Target, s |\n| --- | ---: | ---: | ---: |")
    for name, options, target in FILES:
        command = [LAMBDATAU, "run" if name.endswith(".yaml") else "markov", CASES / name, *options]
        run = timed(command, repeats, status=int("aircraft" in name))  # it misses its requirement
        title = Path(name).stem + (", `--brief`" if "--brief" in options else "")
        print(f"| {title} | {run.seconds:.1f} | {run.megabytes:.0f} | {target} |", flush=True)


def chain_of_gates(count: int) -> dict[str, object]:
    parts = {f"c{i}": {"failure_rate": f"{i + 1}e-8 /h", "mttr": "8 h"} for i in range(count + 1)}
    gates = {f"g{i}": f"c{i} {'and' if i % 2 else 'or'} g{i + 1}" for i in range(count)}
    return {"components": parts, "gates": gates | {f"g{count}": f"c{count}"}}


def growth(folder: Path) -> None:
    print("\n| Study, `--brief` | Size | Seconds | MB | Ten times the size, s | MB |")
    print("| --- |" + " ---: |" * 5)
    studies = {
        "A plant, with the measures of every gate": (
            1000,
            lambda n: plant(n, random.Random(1)) | {"analyse": None},
        ),
        "A chain of gates": (2000, chain_of_gates),
    }
    for title, (size, sections) in studies.items():
        cells = []
        for count in size, 10 * size:
            given = {key: each for key, each in sections(count).items() if each}
            (folder / "study.yaml").write_text(json.dumps({"lambdatau": 1, **given}))
            run = measure([LAMBDATAU, "run", folder / "study.yaml", "--brief"])
            cells.append(f"{run.seconds:.1f} | {run.megabytes:.0f}")
        print(f"| {title} | {size:,} | {' | '.join(cells)} |", flush=True)


def nodes_a_second() -> None:
    system = lambdatau.load(CASES / "large/all_gates_2000.yaml")._study.system("top")
    cache, times = DiagramCache(), np.linspace(0, 8760, 8192)
    program = cache.supervisor.run("", lambda: cache.diagram(system.circuit).program)
    table, nodes = table_of(system.components, False)[None], program.size - len(program.events)
    print(f"\n| {nodes:,} nodes and {len(program.events):,} components | Million nodes a second |")
    print("| --- | ---: |")
    vectors = "AVX2" if _kernel.has_avx2() else "baseline vectors"
    paths = {
        "scalar, one core": "vectors,threads",
        f"{vectors}, one core": "threads",
        f"{vectors}, all cores": "",
    }
    for title, without in paths.items():
        os.environ["LAMBDATAU_WITHOUT"], seconds = without, []
        for _ in range(3):
            start = time.perf_counter()
            evaluated(program, table, False, times)
            seconds.append(time.perf_counter() - start)
        print(f"| {title} | {nodes * len(times) / sorted(seconds)[1] / 1e6:.0f} |")


def beside_scram(folder: Path, repeats: int) -> None:
    """uncertainty_200 over one year. SCRAM samples it at the last instant, so we do too."""
    text = (CASES / "large/uncertainty_200.yaml").read_text() + "mission_time: 1 yr\n"
    study, model = folder / "study.yaml", folder / "model.xml"
    study.write_text(re.sub(r"uncertainty:\n(  .*\n)*", "", text))
    measure([LAMBDATAU, "convert", study, model])
    # The conversion writes each rate as its mean, so the distributions are put back.
    rate = r'(<GLM>\s*<float value="0.0" />|<periodic-test>)\s*(<float value="[^"]+" />)'
    lognormal = (
        r'\1<lognormal-deviate>\2<float value="3" /><float value="0.95" /></lognormal-deviate>'
    )
    model.write_text(re.sub(rate, lognormal, model.read_text()))
    scram = [require("scram", "scram"), "--bdd", "--probability", "true", "-l", "1", model]
    scram += ["--mission-time", "8760"]
    ours = [LAMBDATAU, "run", study, "--brief", "--json"]
    print("\n| uncertainty_200 over a year | SCRAM s | Its figure | lambdatau s | Its figure |")
    print("| --- |" + " ---: |" * 4)

    def row(title: str, options: list[str], pattern: str, own: Run, value: float) -> None:
        theirs = timed([*scram, *options], repeats)
        found = re.search(pattern, theirs.output)
        assert found
        print(f"| {title} | {theirs.seconds:.2f} | {found[1]} | {own.seconds:.2f} | {value:.6g} |")

    for samples in "1000", "10000":
        run = timed([*ours, "--samples", samples], repeats)
        mean = json.loads(run.output)["uncertainty"]["measures"]["top.unavailability"]["mean"]
        options = ["--uncertainty", "true", "--num-trials", samples]
        row(f"Mean of {int(samples):,} samples", options, r'<mean value="([^"]+)"', run, mean)
    run = timed(ours, repeats)
    mean = json.loads(run.output)["methods"]["top"]["mean_unavailability"]["value"]
    for step in "1", "0.1":
        options = ["--sil", "true", "--time-step", step]
        row(
            f"Mean over the tests, SCRAM in steps of {step} h",
            options,
            r'PFD-avg="([^"]+)"',
            run,
            mean,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    print(f"{machine()}; median of {repeats}\n")
    files(repeats)
    with tempfile.TemporaryDirectory() as folder:
        growth(Path(folder))
        nodes_a_second()
        beside_scram(Path(folder), repeats)


if __name__ == "__main__":
    main()
