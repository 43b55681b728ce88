"""The tree editor in a real browser, and its routes without one."""

import json
import threading
from http.client import HTTPConnection
from pathlib import Path

import pytest

from lambdatau import load
from lambdatau.workbench.bench import Bench
from lambdatau.workbench.editing.editor import Editor
from lambdatau.workbench.server import open_server

from support import close, write

STUDY = """\
lambdatau: 1
components:
  a: {probability: 0.1}  # from the vendor
  b: {probability: 0.2}
  c: {probability: 0.5}
gates:
  top: g or c
  g: a and b
"""


@pytest.fixture
def serve():
    servers = []

    def start():
        editor = Editor("s.yaml")
        server = open_server(Bench("s.yaml", [], lambda study, _: study.run()), 0, editor)
        servers.append((server, threading.Thread(target=server.serve_forever, args=[0.01])))
        servers[-1][1].start()
        return server.port, editor.token

    yield start
    for server, thread in servers:
        server.shutdown()
        thread.join()


@pytest.fixture
def edit(serve, visit):
    def go(text=None, path="edit"):
        if text:
            write("s.yaml", text)
        port, token = serve()
        page = visit(f"http://127.0.0.1:{port}/{path}?token={token}")
        page.wait_for_selector(".box")
        return page

    return go


def box(page, name):
    return page.locator(f'.box[data-name="{name}"]').first


def shows(page, name, text):
    page.wait_for_selector(f'body:not(.stale) .box[data-name="{name}"] i :text-is("{text}")')


def save(page):
    page.keyboard.press("Control+s")
    page.wait_for_selector("#saved:text-is('saved')")


def test_a_tree_is_built_from_nothing_by_keyboard_saved_and_run(edit, command):
    page = edit()
    keys = page.keyboard

    def add(key, name):
        keys.press(key)
        keys.type(f"{name}\n")
        page.wait_for_selector(f'body:not(:has(dialog[open])) .selected[data-name="{name}"]')

    def add_event(name, rate):
        add("e", name)
        page.wait_for_selector("[name=failure_rate]:focus")
        keys.type(rate), keys.press("Tab"), keys.type("10 h\n")

    page.wait_for_selector("#problems:has-text('this gate has no inputs')")
    add("g", "both pumps")
    keys.press("k"), keys.press("ArrowDown"), keys.press("Escape")
    add_event("pump_a", "1e-2 /h")
    add_event("pump_b", "2e-2 /h")
    keys.press("ArrowUp"), keys.press("ArrowUp")
    add_event("power", "1e-3 /h")
    keys.press("ArrowUp"), keys.press("F2"), keys.type("no_flow\n")
    page.wait_for_selector("body:not(.stale) .box[data-name=no_flow] i:has-text('0.0249')")
    assert not Path("s.yaml").exists()
    save(page)
    found = command("run", "s.yaml", "--json").json["results"]["no_flow"]["unavailability"]
    assert found == close(1 - (1 - 1 / 11 * 1 / 6) * (100 / 101))
    assert "  pump_a: {failure_rate: 1e-2 /h, mttr: 10 h}\n" in Path("s.yaml").read_text()


def test_the_mouse_moves_reuses_and_deletes_and_all_can_be_undone(edit):
    page = edit(STUDY)
    shows(page, "top", "Q 0.51")
    page.wait_for_selector(".leading[data-name=c]")
    box(page, "b").drag_to(box(page, "top"))
    shows(page, "top", "Q 0.64")
    box(page, "c").click(), page.keyboard.press("Control+c")
    box(page, "g").click(), page.keyboard.press("Control+v")
    shows(page, "g", "Q 0.05")
    shows(page, "top", "Q 0.6")
    box(page, "b").click(), page.click("text=Delete >> nth=0")
    shows(page, "top", "Q 0.5")
    box(page, "top").click(), page.select_option("[name=kind]", "and")
    shows(page, "top", "Q 0.05")
    for _ in range(4):
        page.click("[data-do=undo]")
    shows(page, "top", "Q 0.51")
    page.wait_for_selector("#saved:text-is('saved')")
    page.click("[data-do=redo]")
    shows(page, "top", "Q 0.64")
    save(page)
    assert Path("s.yaml").read_text() == STUDY.replace("g or c", "g or c or b").replace(
        "a and b", "all of (a)"
    )


def test_search_finds_what_is_folded_and_users_text_stays_text(edit):
    text = "<img src=x onerror=alert(1)>"
    page = edit(STUDY.replace("0.2}", f"0.2, description: '{text}'}}"))
    page.click("[data-act] >> nth=1")
    assert page.locator(".box[data-name=b]").count() == 0
    page.keyboard.press("/"), page.keyboard.type("onerror\n")
    assert text in page.inner_text(".selected") and page.locator("img").count() == 0


def test_a_change_on_disk_is_put_to_the_user_and_a_report_is_downloaded(edit):
    page = edit(STUDY)
    box(page, "a").click(), page.fill("[name=probability]", "0.5"), page.keyboard.press("Enter")
    shows(page, "g", "Q 0.1")
    write("s.yaml", theirs := STUDY.replace("0.2", "0.4"))
    page.click("[data-do=save]")
    page.wait_for_selector("dialog:has-text('has changed on disk')")
    assert Path("s.yaml").read_text() == theirs
    page.click("text=Keep both")
    shows(page, "g", "Q 0.2")
    with page.expect_download() as waiting:
        page.select_option("#download", ".json")
    assert waiting.value.suggested_filename == "s.json"
    assert json.loads(waiting.value.path().read_text())["results"]["g"]["unavailability"] == close(
        0.2
    )


def test_a_what_if_of_the_report_is_kept_as_an_alternative(edit):
    page = edit(STUDY, "")
    page.get_by_label("c.probability").fill("0"), page.keyboard.press("Enter")
    page.click("text=Keep this as an alternative")
    page.fill("#keep-name", "no c"), page.fill("#keep-initial", "100")
    page.click("text=Write it into the study")
    page.wait_for_selector("#alternatives:has-text('no c')")
    assert Path("s.yaml").read_text().startswith(STUDY)
    assert load("s.yaml").with_alternatives("no c").run()["top"].unavailability == close(0.02)


def test_nothing_is_edited_without_the_token(serve):
    write("s.yaml", STUDY)
    port, token = serve()

    def status(method, path, secret="", **headers):
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        headers |= {"Content-Type": "application/json", "Authorization": f"Bearer {secret}"}
        connection.request(method, path, "{}" if method == "POST" else None, headers)
        answer = connection.getresponse()
        assert token.encode() not in answer.read()
        connection.close()
        return answer.status

    for action in "state", "edit", "save", "figures", "verdict", "keep_edits", "keep_picks":
        assert [status("POST", f"/edit/{action}", each) for each in ("", token[:-1])] == [403, 403]
    assert status("POST", "/edit/state", token) == 200
    assert status("POST", "/edit/state", token, Origin="http://other.test") == 403
    endings = "html", "pdf", "docx", "svg", "xlsx", "json", "csv"
    assert {status("GET", path) for path in ("/", "/edit", *(f"/report.{e}" for e in endings))} == {
        200
    }


def test_a_new_study_never_takes_the_place_of_a_file(command):
    assert "exists already" in command("serve", "--new", write("s.yaml", STUDY)).err
    assert "--new" in command("serve", "none.yaml").err


def test_after_a_choice_by_mouse_the_keys_go_where_the_guide_says(edit):
    page = edit()
    page.focus("[name=kind]"), page.select_option("[name=kind]", "and")
    page.keyboard.type("e"), page.keyboard.type("power\n")
    page.wait_for_selector("[name=failure_rate]:focus")
    page.select_option("[name=way]", "probability")
    page.keyboard.type("0.25\n")
    shows(page, "top", "Q 0.25")
    save(page)
    assert "top: all of (power)" in Path("s.yaml").read_text()


def test_a_list_that_is_closed_unchanged_does_not_keep_the_keys(edit):
    page = edit()
    page.focus("[name=kind]"), page.dispatch_event("[name=kind]", "mousedown")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("e"), page.keyboard.type("power\n")
    page.wait_for_selector("[name=failure_rate]:focus")
    page.select_option("[name=way]", "probability")
    page.keyboard.type("0.25\n")
    shows(page, "top", "Q 0.25")
    page.focus("[name=way]"), page.keyboard.press("Control+z")
    page.wait_for_function("!document.body.innerText.includes('Q 0.25')")
    page.keyboard.press("Control+y")
    shows(page, "top", "Q 0.25")
    save(page)
    assert "top: any of (power)" in Path("s.yaml").read_text()
