"""A tree of 300 gates: the time to write each kind of document, and to follow an edit.

Give the tree's workbook as the argument. The editor is timed in Chromium.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import LAMBDATAU, REFERENCE, machine, measure, typical
from playwright.sync_api import sync_playwright


def edits(study: Path) -> tuple[float, float]:
    """From the key to the gates' figures, and to the verdict: the medians of nine edits."""
    command, times = [LAMBDATAU, "serve", study, "--port", "0"], []
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as driver,
    ):
        try:
            page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(
                bypass_csp=True
            )
            page.goto(re.findall(r"http\S+", server.stdout.readline())[0].replace("/?", "/edit?"))
            page.locator(".leading").last.click()
            for hours in range(60, 69):
                page.fill("[name=mttr]", f"{hours} h")
                start, marks = time.perf_counter(), []
                page.keyboard.press("Enter")
                for state in ".stale", ":not(.stale)", ":not(.stale-verdict)":
                    page.wait_for_function(f"document.body.matches('{state}')")
                    marks.append(time.perf_counter() - start)
                times.append(marks[1:])
        finally:
            server.kill()
    figures, verdict = map(statistics.median, zip(*times, strict=True))
    return figures, verdict


def main() -> None:
    workbook = [*sys.argv, REFERENCE.parent / "cases/reports/tree.xlsx"][1]
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.yaml")
        measure([LAMBDATAU, "convert", workbook, study])
        for ending in "pdf", "docx":
            command = [LAMBDATAU, "run", study, "-o", Path(folder, f"report.{ending}")]
            print(f"{ending}: {typical([measure(command) for _ in range(3)]).seconds:.1f} s")
        print(
            "An edit: the figures after {:.2f} s, the verdict after {:.2f} s".format(*edits(study))
        )


if __name__ == "__main__":
    main()
