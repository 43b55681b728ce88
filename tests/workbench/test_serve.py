"""`lambdatau serve`, as a real server on loopback, in a browser and without one."""

import html
import re
import signal
import socket
import subprocess
import sys
import threading
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

import pytest

from lambdatau.workbench.bench import Bench
from lambdatau.workbench.server import open_server

from support import write

STUDY = """\
lambdatau: 1
include: parts.yaml
gates: {lost: all of pump}
requirements: [lost.unavailability <= 0.005]
alternatives:
  third: {cost: {initial: 10}, set: {components.pump.count: 3}}
  fourth: {cost: {initial: 20}, set: {components.pump.count: 4}}
"""
PARTS = "components:\n  pump: {mtbf: 9 h, mttr: 1 h, count: 2}\n"


@pytest.fixture
def port():
    write("s.yaml", STUDY), write("parts.yaml", PARTS), write("secret.txt", "hush")
    server = open_server(Bench("s.yaml", [], lambda study, _: study.run(details=False)), 0)
    thread = threading.Thread(target=server.serve_forever, args=[0.01])
    thread.start()
    yield server.port
    server.shutdown()
    thread.join()


def get(port, path="/", method="GET", **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request(method, path, None, {k.replace("_", "-"): v for k, v in headers.items()})
        answer = connection.getresponse()
        return answer.status, answer.read().decode()
    finally:
        connection.close()


def words(port, *query):
    status, page = get(port, f"/?{urlencode(query)}")
    assert status == 200
    main = page.partition("<main>")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", main)).split())


def test_the_controls_move_the_measures_against_the_baseline(port, visit):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    page = visit(f"http://127.0.0.1:{port}/")

    def shows(value):
        page.wait_for_selector(f"body:not(.stale) .verdict:has-text('(it is {value})')")

    shows(0.01)
    page.get_by_label("third").check()
    shows(0.001)
    assert "lost.unavailability\t0.01\t0.001\t" in page.inner_text("#section-1")
    page.get_by_label("pump.mttr").fill("3 h")
    page.keyboard.press("Enter")
    shows(0.0156)
    page.get_by_label("pump[3]").check()
    shows(0.0625)
    page.get_by_text("Back to the baseline").click()
    shows(0.01)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_page_follows_a_saved_file_through_an_error(port, visit):
    page = visit(f"http://127.0.0.1:{port}/?alternative=third")
    write("parts.yaml", PARTS.replace("1 h", "1"))
    assert "parts.yaml:2:27: '1' has no unit" in page.inner_text(".problem")
    assert "mttr: 1," in page.inner_text(".problem .at")
    assert page.locator(".facts").count() == 0
    write("parts.yaml", PARTS.replace("1 h", "9 h"))
    page.wait_for_selector(".verdict:has-text('(it is 0.125)')")


def test_a_missing_file_is_picked_up_when_it_appears(port):
    Path("parts.yaml").unlink()
    assert "there is no file 'parts.yaml'" in words(port)
    stamp = get(port, "/stamp")[1]
    assert stamp and get(port, "/stamp")[1] == stamp
    write("parts.yaml", PARTS)
    assert get(port, "/stamp")[1] != stamp
    assert "(it is 0.01)" in words(port)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ([("alternative", "third"), ("alternative", "fourth")], "cannot be combined"),
        ([("alternative", "<b>fifth")], "no alternative '<b>fifth'"),
        ([("set.components.pump.mttr", "3")], "'3' has no unit"),
        ([("failed", "pump[3]")], "is not a single component"),
        ([("set.records", "secret.txt")], "no value 'records'"),
        ([("set.include", "secret.txt")], "no value 'include'"),
    ],
)
def test_a_bad_pick_is_an_error_in_the_page(port, query, message):
    text = words(port, *query)
    assert message in text and "No results" in text and "hush" not in text


def test_only_its_own_site_is_answered(port):
    own = f"localhost:{port}"
    assert get(port, Host=own, Origin=f"http://{own}")[0] == 200
    for headers in (
        {"Host": f"other.test:{port}"},
        {"Host": f"127.0.0.1.other.test:{port}"},
        {"Origin": "http://other.test"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
        {"Sec_Fetch_Site": "cross-site"},
    ):
        assert [get(port, path, **headers)[0] for path in ("/", "/stamp")] == [403, 403]


def test_it_has_no_route_to_a_file_and_takes_nothing_in(port):
    for path in "/secret.txt", "/s.yaml", "/static/../secret.txt", "/%2e%2e/secret.txt":
        assert get(port, path)[0] == 404
    assert [get(port, method=each)[0] for each in ("POST", "PUT", "DELETE")] == [405] * 3


def test_a_port_in_use_and_a_missing_study_are_plain_errors(command):
    write("s.yaml", STUDY)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = command("serve", "s.yaml", "--port", taken.getsockname()[1])
    assert outcome.status == 2 and "Give another --port" in outcome.err
    assert command("serve", "none.yaml").status == 2


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_the_command_serves_until_ctrl_c():
    write("s.yaml", STUDY), write("parts.yaml", PARTS)
    arguments = "serve", "s.yaml", "--port", "0", "--set", "components.pump.count=1"
    with subprocess.Popen(
        [sys.executable, "-m", "lambdatau", *arguments],
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1])
            assert "(it is 0.1)" in words(port)
            server.send_signal(signal.SIGINT)
            assert server.wait(30) == 0
        finally:
            server.kill()


def test_users_text_stays_text_in_the_controls_and_in_errors(port, visit):
    text = '"><img src=x onerror=alert(1)>'
    study = STUDY.replace("third", f"'{text}'").replace("all of pump", f"'all of `{text}`'")
    write("s.yaml", study.replace("components.pump.count", f"'components.{text}.count'"))
    write("parts.yaml", PARTS.replace("pump", f"'{text}'"))
    page = visit(f"http://127.0.0.1:{port}/")
    page.get_by_label(f"{text}[1]").check()
    page.wait_for_selector("body:not(.stale) .verdict:has-text('(it is 0.1)')")
    page.get_by_label(f"{text}.mttr").fill(text)
    page.keyboard.press("Enter")
    assert text in page.inner_text(".problem")
    assert page.locator("img").count() == 0


def test_marks_follow_a_count_and_the_studys_own_are_shown(port, visit):
    write("parts.yaml", PARTS.replace("2}", "1}") + "  fan: {probability: 0.1}\n")
    write("s.yaml", f"{STUDY}failed: [fan]\n")
    page = visit(f"http://127.0.0.1:{port}/?failed=pump&set.components.pump.count=3")
    assert "(it is 0.01)" in page.inner_text(".verdict")
    boxes = page.locator("#failed input").all()
    assert [(box.is_checked(), box.is_enabled()) for box in boxes] == [
        (True, False),
        (True, True),
        (False, True),
        (False, True),
    ]
