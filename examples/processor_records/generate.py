"""Writes logs/: a year of GENERATED records. No real equipment produced them."""

import csv
import random
from datetime import datetime, timedelta
from pathlib import Path

# Units, and the MUT and MDT that the records are drawn from.
TYPES = {
    "CE-02": (3, 2000, 1.25),
    "SE-09": (4, 1500, 0.75),
    "DE-04": (4, 2000, 1.0),
    "IOCE-02": (2, 4000, 1.0),
    "RCU-01": (2, 6000, 1.0),
    "DAU-01": (2, 6000, 1.0),
}
FAULTS = ("parity errors", "logic card"), ("no power", "power supply"), ("overheats", "fan")
START, END = datetime(2025, 1, 1), datetime(2026, 1, 1)


def main() -> None:
    chance = random.Random(1974)
    status = [["type", "location", "serial", "time", "status"]]
    failures = [[*status[0][:4], "description", "repair_hours", "man_hours", "part", "action"]]
    parts = [["type", "part", "description", "disposition"]]
    for number, (kind, (count, mut, mdt)) in enumerate(TYPES.items()):
        for serial in range(count):
            unit, now = [kind, "LAB", f"0{number + 1}0{serial + 1}"], START
            while now < END:
                status.append([*unit, f"{now:%Y-%m-%d %H:%M}", "U"])
                spells = {
                    "C": chance.expovariate(1 / mut),
                    "E": chance.expovariate(1 / 9000),
                    "O": chance.expovariate(1 / 5000),
                }
                reason = min(spells, key=spells.get)
                now += timedelta(hours=spells[reason] + 0.1)
                if now >= END:
                    break
                status.append([*unit, f"{now:%Y-%m-%d %H:%M}", reason])
                repair = max(round(chance.expovariate(1 / mdt), 1), 0.1)
                if reason == "C":
                    [(fault, part)] = chance.choices(FAULTS, (6, 3, 1))
                    failures.append(
                        [*status[-1][:4], fault, repair, round(1.6 * repair, 1), part, "replaced"]
                    )
                    parts.append(
                        [kind, part, fault, chance.choice(["repaired", "shipped", "thrown away"])]
                    )
                now += timedelta(hours=repair + 0.3 if reason == "C" else 4)
            status.append([*unit, f"{END:%Y-%m-%d %H:%M}", ""])
    listed = [["type", "part", "per_unit", "failures_per_million_hours", "unit_cost"]]
    for kind in TYPES:
        listed += [
            [kind, "logic card", 20, 15, 300],
            [kind, "power supply", 2, 50, 900],
            [kind, "fan", 4, 10, 40],
        ]
    screening = [[*status[0][:4], "reason"], [*failures[3][:4], "caused by a test in progress"]]
    tables = {
        "status": status,
        "failures": failures,
        "part_failures": parts,
        "parts": listed,
        "screening": screening,
    }
    for name, rows in tables.items():
        with (Path(__file__).parent / f"logs/{name}.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
