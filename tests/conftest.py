import os
import re
import shutil

import pytest

from lambdatau.cli import execute

from support import Outcome


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(capsys):
    return lambda *arguments: Outcome(execute([str(a) for a in arguments]), *capsys.readouterr())


@pytest.fixture(scope="session")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    quiet = "gpu quic background-networking component-update sync"
    with sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=program, args=[f"--disable-{what}" for what in quiet.split()]
        )


@pytest.fixture
def visit(browser):
    """Opens a file or a workbench. The test fails if it logs an error or fetches anything."""
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("dialog", complaints.append)
    page.on("request", lambda r: is_own(r) or complaints.append(r.url))

    def is_own(request):
        return request.is_navigation_request() or re.match(
            r"(blob:)?http://127.0.0.1:\d+/", request.url
        )

    def go(name):
        page.goto(name if name.startswith("http://") else f"file://{os.path.realpath(name)}")
        return page

    yield go
    page.close()
    assert complaints == []
