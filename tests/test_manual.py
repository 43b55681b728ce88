"""The manual's examples run and print what it says, and its links lead somewhere."""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml
from mkdocs.commands.build import build
from mkdocs.config import load_config

from lambdatau import Study, assess_records

from support import CASES, REFERENCE, ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUOTING = "tutorial", "workbook", "fitting", "studies"  # their text blocks are printed lines
WARNED = "real-log", "dynamic-trees"  # these pages explain the warnings of their examples
LOGS = ROOT / "examples/processor_records/logs"
_NAMES = "a b c d e bus_a bus_b tie feed mains lamp main_switch spare_switch"
_UNIT = {"mtbf": "900 h", "mttr": "5 h"}
# What the fragments of a study take for granted.
AROUND = {
    "parameters": {"repair": "5 h"},
    "components": dict.fromkeys(_NAMES.split(), _UNIT)
    | dict.fromkeys(["channel", "pump", "console"], _UNIT | {"count": 3}),
    "gates": {"no_flow": "all of pump", "no_power": "mains"},
    "functions": {"site": {"lost_when": "no_power or no_flow"}},
}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def run_fragment(text):
    part = yaml.load(text, yaml.BaseLoader)
    if "timezone" in part:
        return assess_records(LOGS, settings=part | {"timezone": "UTC"})
    whole = part | {key: AROUND[key] | part.get(key, {}) for key in AROUND}
    for stock in part.get("spares", {}).values():
        named = [n for key, each in stock["parts"].items() for n in each.get("components", [key])]
        whole = part | {"components": dict.fromkeys(named, _UNIT)}
    return Study(**whole).run(details=False)


def write_files_of(page):
    """Those that a page takes for granted."""
    if page.stem == "fmea":
        shutil.copytree(ROOT / "examples/fuel_transfer", ".", dirs_exist_ok=True)
    if page.stem == "reuse":
        write("parts.csv", "Item,Quantity,MTBF (h)\nP-101,1,9000\nP-102,2,8000\n")
        write("power.yaml", "lambdatau: 1\ncomponents: {X1: {probability: 0.1}}\n")
        event = '<define-basic-event name="X1"><float value="0.2"/></define-basic-event>'
        write("cooling.xml", f"<opsa-mef><model-data>{event}</model-data></opsa-mef>")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_the_examples_of_a_page(page, command):
    shutil.copytree(LOGS, "logs")
    shutil.copytree(ROOT / "examples/fire_water", "examples/fire_water")
    shutil.copy(ROOT / "tests/frozen/lives.csv", ".")
    shutil.copy(ROOT / "tests/frozen/depot_parts.csv", "parts.csv")
    shutil.copytree(CASES / "data", ".", dirs_exist_ok=True)
    write_files_of(page)
    if page.stem == "real-log":
        if not REFERENCE.is_dir():
            pytest.skip("no reference data: set LAMBDATAU_REFERENCE to its folder")
        shutil.copy(REFERENCE / "logs/lanl_nodes.csv", ".")
    printed = ""
    for language, text in blocks(page):
        if language == "yaml" and text.startswith("lambdatau: 1"):
            name = {"tutorial": "site.yaml", "real-log": "nodes.yaml"}.get(page.stem, "study.yaml")
            outcome = command("run", write(name, text), "--brief")
            assert outcome.status in (0, 1) and (not outcome.err or page.stem in WARNED)
        elif language == "dft":
            write("cooling.dft", text)
        elif language == "yaml":
            assert run_fragment(text).to_dict()
        elif language == "sh":
            printed = ""
            for line in re.split(r"\n| && ", text.replace("python3 dev.py", "lambdatau")):
                program, *arguments = shlex.split(line, comments=True) or [""]
                if program == "cd":
                    os.chdir(*arguments)
                elif program == "lambdatau" and not {*arguments} & {"serve", "test", "--scheduler"}:
                    outcome = command(*arguments)
                    assert outcome.status in ((0,) if page.stem == "README" else (0, 1)), (
                        outcome.err
                    )
                    printed += outcome.out
        elif language == "text" and page.stem in QUOTING:
            assert set(text.splitlines()) <= {*printed.splitlines(), "..."}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_page_is_in_the_readme_and_every_flag_in_a_page():
    readme, manual = PAGES[0].read_text("utf-8"), "".join(p.read_text("utf-8") for p in PAGES)
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    surface = Path(ROOT, "tests/frozen/surface.txt").read_text("utf-8")
    assert {flag for flag in re.findall(r"--[a-z-]+", surface) if flag not in manual} == set()


def test_the_site_builds_with_every_page_in_its_search():
    build(load_config(str(ROOT / "mkdocs.yml"), site_dir=str(Path("site").resolve()), strict=True))
    index = json.loads(Path("site/search/search_index.json").read_text("utf-8"))
    found = {each["location"].partition(".")[0] for each in index["docs"]}
    assert found == {page.stem for page in PAGES[1:]}
