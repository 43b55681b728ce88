"""Reading a sheet of 20,000 rows, and deriving the sheet of a study of 2,000 components."""

import random
import tempfile
from pathlib import Path

import xlsxwriter
from measure import LAMBDATAU, REFERENCE, machine, measure, typical

HEADINGS = (
    "Item",
    "Failure mode",
    "Cause",
    "End effect",
    "Severity class",
    "S",
    "O",
    "D",
    "Failure rate (FIT)",
    "Mode ratio",
    "Beta",
    "Remarks",
)


def write_sheet(path: Path, rows: int) -> None:
    generator = random.Random(1)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS)
        for row in range(rows):
            effect = generator.randrange(40)
            words = f"part {row // 4}", f"mode {row % 4}", f"cause {row}", f"effect {effect}"
            ratings = effect % 10 + 1, generator.randint(1, 10), generator.randint(1, 10)
            numbers = 1 + row // 4 % 997, (row % 4 + 1) / 10, generator.choice([1, 0.1])
            sheet.write_row(
                row + 1,
                0,
                [*words, ("I", "II", "III", "IV")[effect % 4], *ratings, *numbers, f"note {row}"],
            )


def main() -> None:
    print(f"{machine()}; median of 3\n\n| Work | Seconds | MB |\n| --- | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        write_sheet(sheet := Path(folder, "sheet.xlsx"), 20_000)
        study, output = (
            REFERENCE.parent / "cases/large/all_gates_2000.yaml",
            Path(folder, "out.xlsx"),
        )
        for title, arguments in {
            "A workbook of 20,000 rows, with `--json`": [sheet, "--time", "100", "--json"],
            "The same, written back as a workbook": [sheet, "--time", "100", "-o", output],
            "The sheet of all_gates_2000, as a workbook": [study, "-o", output],
        }.items():
            run = typical([measure([LAMBDATAU, "fmea", *arguments]) for _ in range(3)])
            print(f"| {title} | {run.seconds:.1f} | {run.megabytes:.0f} |")


if __name__ == "__main__":
    main()
