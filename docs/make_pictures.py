"""Makes the manual's pictures from its own examples. It needs Chromium, and the extra `test`."""

import contextlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image
from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).resolve().parent
EXAMPLES = DOCS.parent / "examples"
REFERENCE = Path(os.environ.get("LAMBDATAU_REFERENCE", DOCS.parents[1] / "shared/reference"))
LAMBDATAU = [sys.executable, "-m", "lambdatau"]


def run(command: str) -> None:
    done = subprocess.run([*LAMBDATAU, *shlex.split(command)], capture_output=True, check=False)
    assert done.returncode in (0, 1), done.stderr


def blocks(guide: str, language: str) -> list[str]:
    text = (DOCS / f"{guide}.md").read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def report_of(guide: str) -> None:
    Path("study.yaml").write_text(blocks(guide, "yaml")[0], "utf-8")
    run("run study.yaml -o report.html")


def keep(name: str, parts: list[Image.Image], *, across: bool = False) -> None:
    """One beside another, or one below another, in few colours so that the file is small."""
    widths, heights = zip(*(each.size for each in parts), strict=True)
    size = (sum(widths), max(heights)) if across else (max(widths), sum(heights))
    whole = Image.new("RGB", size, "#dde1e6" if across else "white")
    for i, part in enumerate(parts):
        whole.paste(part, (sum(widths[:i]), 0) if across else (0, sum(heights[:i])))
    whole.quantize(128, Image.Quantize.FASTOCTREE).save(DOCS / f"{name}.png", optimize=True)


def shoot(page: Page, name: str, *selectors: str) -> None:
    wide = ".tree" in selectors
    page.set_viewport_size(
        {"width": 1600, "height": 1100} if wide else {"width": 1100, "height": 640}
    )
    page.goto(Path("report.html").resolve().as_uri())
    shots = [page.locator(each).first.screenshot() for each in selectors] or [page.screenshot()]
    keep(name, [Image.open(io.BytesIO(each)) for each in shots])


def figure(title: str) -> str:
    return f"h3:has-text('{title}') + figure > svg"


def of_the_workbook(page: Page) -> None:
    shutil.copytree(EXAMPLES / "fire_water", ".", dirs_exist_ok=True)
    run("run study.yaml -o report.pdf")
    pages = [*pypdfium2.PdfDocument("report.pdf")]
    first, last = pages[0].render(0.85).to_pil(), pages[-1].render(1.2).to_pil()
    keep("document", [first, Image.new("RGB", (6, 1), "#dde1e6"), last], across=True)
    run("convert tree.xlsx fire_water.yaml")
    with Path("fire_water.yaml").open("a") as file:
        file.write("requirements: [NO_WATER.unavailability <= 1e-3]\n")
    command = [*LAMBDATAU, "serve", "fire_water.yaml", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            page.set_viewport_size({"width": 1500, "height": 640})
            page.goto(re.findall(r"http\S+", server.stdout.readline())[0].replace("/?", "/edit?"))
            page.wait_for_selector(".leading")
            page.click("[data-name=XV-1]")
            keep("editor", [Image.open(io.BytesIO(page.screenshot()))])
        finally:
            server.kill()


def main(page: Page) -> None:
    for guide, name, selectors in (
        ("studies", "study", ()),
        ("safety-functions", "sil", ("figure > svg",)),
        ("flight", "flight", (".verdict", "h3:has-text('Latent failures') + .table")),
        ("dynamic-trees", "dynamic-tree", (".tree",)),
        ("plant-availability", "plant", ("h3:has-text('blame') + *", figure("history"))),
    ):
        report_of(guide)
        shoot(page, name, *selectors)
    if (log := REFERENCE / "logs/lanl_nodes.csv").exists():
        shutil.copy(log, ".")
        report_of("real-log")
        shoot(page, "real-log")
    for example in "cooling", "pump_seals", "radio_site":
        shutil.copytree(EXAMPLES / example, ".", dirs_exist_ok=True)
    run("run study.yaml -o report.html")
    shoot(page, "report")
    run("tree cooling.xml data.xml --time 720 -o report.html")
    shoot(page, "open-psa", ".tree")
    run(blocks("fitting", "sh")[1].removeprefix("lambdatau "))
    shoot(page, "weibull", figure("eibull"))
    names = {}
    exec(
        "\n".join(
            re.findall(r"^(?:>>>|\.\.\.) (.*)", "".join(blocks("notebook", "pycon")), re.MULTILINE)
        ),
        names,
    )
    names["figure"].savefig(DOCS / "sweep.png", dpi=90, bbox_inches="tight")
    of_the_workbook(page)


if __name__ == "__main__":
    with (
        sync_playwright() as driver,
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
    ):
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        main(browser.new_page())
