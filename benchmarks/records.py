"""Reduces generated logs, checks their totals, and times pandas reading the same files.

Then it fits every system of the Los Alamos log, and writes the page.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import LAMBDATAU, REFERENCE, machine, measure, typical

ROWS_A_UNIT = 1000
PANDAS = """
import pathlib, sys, pandas
for path in pathlib.Path(sys.argv[1]).glob("*.csv"):
    pandas.read_csv(path, parse_dates=["time"])
"""


def write_logs(folder: Path, rows: int) -> tuple[int, int]:
    """Gives the minutes up and the number of failures. One row in ten is a failure."""
    generator, up, failed = np.random.default_rng(1), 0, 0
    with (
        (folder / "status.csv").open("w") as status,
        (folder / "failures.csv").open("w") as failures,
    ):
        status.write("type,location,serial,time,status\n")
        failures.write("type,location,serial,time,description,repair_hours\n")
        for serial in range(rows // ROWS_A_UNIT):
            minutes = np.sort(generator.choice(10 * 525_600, ROWS_A_UNIT, replace=False))
            minutes[0], minutes[-1] = 0, 10 * 525_600
            states = generator.choice(list("CEOOO"), ROWS_A_UNIT)
            states[::2], states[-1] = "U", ""
            up += int(np.diff(minutes)[::2].sum())
            failed += int((states == "C").sum())
            times = (np.datetime64("2015-01-01T00:00") + minutes).astype(str)
            lines = [
                (f"T{serial % 20},S{serial % 50},{serial:06},{t.replace('T', ' ')}", s)
                for t, s in zip(times.tolist(), states.tolist(), strict=True)
            ]
            status.writelines(f"{head},{state}\n" for head, state in lines)
            failures.writelines(f"{head},no power,1.5\n" for head, state in lines if state == "C")
    return up, failed


def generated_logs(rows: int, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        up, failed = write_logs(Path(folder), rows)
        commands = [LAMBDATAU, "field", folder, "--json"], [sys.executable, "-c", PANDAS, folder]
        runs = [[measure(each) for each in commands] for _ in range(repeats)]
    run, peer = map(typical, zip(*runs, strict=True))
    types = json.loads(run.output)["types"]
    minutes, failures = (
        round(60 * sum(t["uptime"] for t in types)),
        sum(t["failures"] for t in types),
    )
    if (minutes, failures) != (up, failed):
        sys.exit("The totals are wrong.")
    print(
        f"{rows:,} rows, {failed:,} failures: {run.seconds:.1f} s, {run.megabytes:.0f} MB; "
        f"pandas {peer.seconds:.1f} s, {peer.megabytes:.0f} MB; "
        f"ratio {run.seconds / peer.seconds:.1f}",
        flush=True,
    )


def fitted_page() -> None:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "report.html"
        command = [LAMBDATAU, "field", REFERENCE / "logs/lanl_nodes.csv", "--column", "type=System"]
        command += ["--from", "1995-01-01", "--to", "2006-01-01", "--fit", "-o", page]
        run = typical([measure(command) for _ in range(3)])
        print(
            f"Los Alamos, --fit: {run.seconds:.1f} s, a page of {page.stat().st_size / 1e6:.1f} MB"
        )


def main() -> None:
    print(f"{machine()}\n")
    generated_logs(1_000_000, 5)
    generated_logs(10_000_000, 1)
    fitted_page()


if __name__ == "__main__":
    main()
