"""Reduces generated logs of one million and ten million status rows, and checks their totals."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import LAMBDATAU, machine, measure

ROWS_A_UNIT = 1000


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


def main() -> None:
    print(f"{machine()}\n")
    for rows in 1_000_000, 10_000_000:
        with tempfile.TemporaryDirectory() as folder:
            up, failed = write_logs(Path(folder), rows)
            run = measure([LAMBDATAU, "field", folder, "--json"])
        types = json.loads(run.output)["types"]
        if (round(60 * sum(t["uptime"] for t in types)), sum(t["failures"] for t in types)) != (
            up,
            failed,
        ):
            sys.exit("The totals are wrong.")
        print(
            f"{rows:,} rows, {failed:,} failures: {run.seconds:.1f} s, {run.megabytes:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
