"""Writes outages.csv: three years of GENERATED records. No real equipment produced them."""

import csv
import random
from datetime import datetime, timedelta
from pathlib import Path

SITES = "North", "East", "South", "West", "Ridge", "Coast"
# The units at each site, the MUT and MDT that the records are drawn from, and the usual faults.
TYPES = {
    "TX-40": (2, 2500, 14, ("low output power", "off frequency", "fan stopped")),
    "RX-12": (2, 6000, 9, ("poor sensitivity", "squelch stuck open")),
    "LINK-7": (1, 7000, 5, ("lost synchronisation", "no carrier")),
}
START, END = datetime(2023, 1, 1), datetime(2026, 1, 1)


def main() -> None:
    chance, rows = random.Random(1974), []
    for kind, (count, mut, mdt, faults) in TYPES.items():
        for number, site in enumerate(SITES * count, 101):
            up = START
            while True:
                down = up + timedelta(hours=chance.expovariate(1 / mut))
                up = down + timedelta(hours=0.2 + chance.expovariate(1 / (mdt - 0.2)))
                if up >= END:
                    break
                times = [f"{each:%Y-%m-%d %H:%M}" for each in (down, up)]
                rows.append([*times, kind, site, f"{kind[0]}{number}", chance.choice(faults)])
    with (Path(__file__).parent / "outages.csv").open("w", newline="") as file:
        headings = ["down_at", "up_at", "type", "location", "serial", "description"]
        csv.writer(file, lineterminator="\n").writerows([headings, *sorted(rows)])


if __name__ == "__main__":
    main()
