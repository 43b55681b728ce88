"""Dynamic fault trees beside Storm, each as a whole process.

Needs stormpy 2: give the Python that has it as the argument, if that is not this one.
"""

import csv
import json
import math
import subprocess
import sys
import time

from measure import LAMBDATAU, REFERENCE, machine, measure, typical

LIMIT = 30  # seconds
STORM = """
import resource, sys, stormpy, stormpy.dft as dft
resource.setrlimit(resource.RLIMIT_AS, (6 * 10**9, 6 * 10**9))
tree = dft.prepare_for_analysis(dft.load_dft_galileo_file(sys.argv[1]))
settings = dft.DftEnvironment()
settings.model_builder_environment.use_symmetry_reduction = True
settings.analysis_environment.use_modularisation = sys.argv[3] == "modules"
[asked] = stormpy.parse_properties(f'Pmax=? [F<={sys.argv[2]} "failed"]')
print(dft.analyze_dft(tree, [asked.get_raw_formula()], environment=settings)[0])
"""


def storm(path: str, end: str) -> tuple[float, str]:
    """Its least time, with or without modularisation; and its figure."""
    python, best = [*sys.argv, sys.executable][1], (math.inf, f"over {LIMIT} s")
    for setting in "modules", "whole", "modules":
        start, limit = time.perf_counter(), min(LIMIT, best[0] + 1)
        try:
            command = [python, "-c", STORM, path, end, setting]
            done = subprocess.run(
                command, capture_output=True, text=True, timeout=limit, check=False
            )
        except subprocess.TimeoutExpired:
            done = None
        if done and not done.returncode:
            best = min(best, (time.perf_counter() - start, f"{float(done.stdout.split()[-1]):.6g}"))
        elif setting == "whole" and best[0] == math.inf:
            return math.inf, "refused" if done and "alloc" not in done.stderr else best[1]
    return best


def main() -> None:
    print(f"{machine()}\n\n| Model | Unreliability | s | Storm | s | Ratio |")
    with (REFERENCE / "dft/expected.csv").open() as file:
        rows = [r for r in csv.DictReader(file) if r["unreliability"] or "large" in r["file"]]
    for row in rows:
        path = str(REFERENCE / "dft" / row["file"])
        command = [LAMBDATAU, "tree", path, "--time", row["time"], "--json"]
        run = typical([measure(command) for _ in range(3)])
        value, (seconds, theirs) = (
            json.loads(run.output)["tops"][0]["probability"],
            storm(path, row["time"]),
        )
        cells = row["file"], f"{value:.6g}", f"{run.seconds:.2f}", theirs, f"{seconds:.2f}"
        print("|", " | ".join(cells), f"| {run.seconds / seconds:.2f} |", flush=True)


if __name__ == "__main__":
    main()
