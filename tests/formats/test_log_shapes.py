"""Outage logs in every shape, with the table options, against hours counted one by one."""

import csv
import shlex
from datetime import UTC, datetime, timedelta
from random import Random

import pytest

from lambdatau import InputError, assess_records

from support import REFERENCE, close, needs_reference, write

START, HOURS = datetime(2024, 1, 1, tzinfo=UTC), 1440
PERIOD = {"from": "2024-01-01", "to": "2024-03-01"}
YEAR = "--from", "2024-01-01", "--to", "2025-01-01"
SHAPES = {
    "Start,End": lambda a, b: f"{a:%Y-%m-%d %H:%M},{b:%Y-%m-%d %H:%M}",
    "Start Date,Start Time,End Date,End Time": lambda a, b: (
        f"{a:%d/%m/%Y,%H:%M},{b:%d/%m/%Y,%H:%M}"
    ),
    "Down Date,Down Time,Up Date,Up Time": lambda a, b: f"{a:%Y-%m-%d,%H:%M},{b:%Y-%m-%d,%H:%M}",
    "Date,From,To": lambda a, b: f"{a:%Y-%m-%d,%H:%M},{b:%H:%M}",
    "Start,End time": lambda a, b: f"{a:%Y-%m-%d %H:%M},{b:%H:%M}",
    "Date,Time,Duration (min)": lambda a, b: f"{a:%Y-%m-%d,%H.%M},{(b - a).seconds // 60}",
    "Failed at,Downtime": lambda a, b: f"{a:%Y-%m-%dT%H:%MZ},{(b - a).seconds // 3600}:00",
    "down_at,up_at": lambda a, b: f"{a.timestamp():.0f},{b.timestamp():.0f}",
    "Prob Started,Prob Fixed": lambda a, b: (
        f"{a + timedelta(hours=1):%Y-%m-%d %H:%M} CET,{b:%Y-%m-%d %H:%M} UTC"
    ),
}


@pytest.mark.parametrize("fleet", ["named", "watched", "register"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_random_fleet_comes_back_exactly(shape, fleet):
    random, rows, register = Random(shape + fleet), [], ["Asset,Model,Commissioned,Retired"]
    uptime = downtime = failures = 0
    for unit in range(8):
        first, last = (
            (24 * random.randint(-9, 20), 24 * random.randint(40, 70))
            if fleet == "register"
            else (0, HOURS)
        )
        register.append(
            f"U{unit},P,"
            + ",".join(f"{START + timedelta(hours=h):%Y-%m-%d}" for h in (first, last))
        )
        up = {*range(max(first, 0), min(last, HOURS))}
        now = min(up) + random.randint(0, 200)
        while unit < 6 and now + 30 < max(up):
            length, kind = random.randint(1, 23), random.choice(["CM", "CM", "PM"])
            ends = (START + timedelta(hours=h) for h in (now, now + length))
            cells = f"P,{SHAPES[shape](*ends)},{kind}"
            rows += [f"U{unit},{cells},North", f"X{unit},{cells},South"]
            up -= {*range(now, now + length)}
            failures, downtime = failures + (kind == "CM"), downtime + length * (kind == "CM")
            now += length + random.randint(1, 300)
        uptime += len(up) * (unit < 6 or fleet != "named")
    random.shuffle(rows)
    write("log.csv", "\n".join([f"Asset,Model,{shape},Work,Region", *rows]))
    further = {
        "watched": {"watched": 8},
        "register": {"register": write("units.csv", "\n".join(register))},
    }
    report = assess_records(
        "log.csv", settings=PERIOD, where="Region!=South", **further.get(fleet, {})
    )
    [found] = report.to_dict()["types"]
    assert (found["failures"], found["uptime"], found["downtime"]) == (failures, uptime, downtime)


def log(text, name="o.csv"):
    return write(name, text.replace("|", "\n"))


def overall(command, *arguments):
    done = command("field", *arguments, "--json")
    assert done.status == 0, done.err
    return done.json.get("overall") or done.json["types"][0]


ORDERS = (
    "Machine,Date,Hours down,Code|A,2024-02-01,2,ZB1|A,2024-03-01,4,ZP1|B,2024-04-01,6,ZB2"
    "|B,2024-05-01,1,ZP1"
)


def test_the_option_in_a_warning_cures_it(command):
    first = command("field", log(ORDERS), *YEAR).out.splitlines()[1]
    assert first.startswith("Every row is taken as a failure")
    options = shlex.split(first.partition("such as ")[2].removesuffix("."))
    assert overall(command, "o.csv", *YEAR, *options)["failures"] == 1
    words = "--word", "ZB*=failure", "--word", "ZP?=planned"
    found = overall(command, "o.csv", *YEAR, *words, "--column", "duration=Hours down")
    assert (found["failures"], found["downtime"], found["uptime"]) == (2, 8, 2 * 8784 - 13)


def test_the_options_are_the_same_everywhere(command):
    options = {
        "columns": {"Code": "status", "Hours down": "duration"},
        "words": {"ZB*": "C", "*": "O"},
    }
    write(
        "s.yaml",
        "columns: {Code: status, Hours down: duration}\nstatuses: {ZB1: C, ZB2: C, ZP1: O}",
    )
    period = {"from": "2024-01-01", "to": "2025-01-01"}
    found = [
        assess_records(log(ORDERS), settings=period, **options).to_dict()["overall"],
        assess_records("o.csv", settings=period | options).to_dict()["overall"],
        overall(command, "o.csv", *YEAR, "--settings", "s.yaml"),
    ]
    assert [each["mdt"] for each in found] == [4, 4, 4]


def test_bad_rows_are_counted_and_listed(command):
    log(
        "unit,start,end|A,2024-02-01 01:00,2024-02-01 03:00|A,soon,2024-03-01|A,2024-05-02 "
        "01:00,2024-05-01 01:00"
    )
    assert "--skip-bad-rows" in command("field", "o.csv", *YEAR).err
    data = command("field", "o.csv", *YEAR, "--skip-bad-rows", "--json").json
    assert ([each["line"] for each in data["skipped_rows"]], data["types"][0]["failures"]) == (
        [3, 4],
        1,
    )
    assert data["warnings"][0]["message"] == "2 bad rows are left out (rows 3, 4)"


def test_rows_of_one_day(command):
    log("unit,date,work|A,2024-02-01,hose|A,2024-02-01,pin|A,2024-06-01,hose")
    assert [
        overall(command, "o.csv", *YEAR, *more)["failures"] for more in ([], ["--count-rows"])
    ] == [2, 3]
    log("unit,date,downtime (h)|A,2024-02-01,2|A,2024-02-01,3")
    assert overall(command, "o.csv", *YEAR)["downtimes"] == [2, 3]


def test_from_the_first_row_to_the_last(command):
    log("unit,date|A,2024-01-01|A,2024-01-11|A,2024-01-21|B,2024-03-01|B,2024-03-11")
    found = overall(command, "o.csv", "--first-to-last")
    assert (found["failures"], found["mut"]) == (3, 240)


def test_a_log_of_one_machine_needs_no_name(command):
    assert "--watched 1" in command("field", log("date|2024-02-01|2024-03-01"), *YEAR).err
    assert overall(command, "o.csv", *YEAR, "--watched", 1)["mut"] == 4392


def test_a_register_adds_units_to_a_status_log(command, tmp_path):
    (tmp_path / "logs").mkdir()
    log("type,serial,time,status|P,1,2024-01-01,U|P,1,2024-01-11,", "logs/status.csv")
    log("serial,time,repair_hours", "logs/failures.csv")
    log("type,serial,in service|P,1,2020-01-01|P,2,2024-01-06", "units.csv")
    assert overall(command, "logs", "--register", "units.csv")["uptime"] == 360


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("unit,date|A,2024-02-01|B,2024-02-01", ["--watched", 1], "but the log names 2"),
        ("type,unit,date|P,A,2024-02-01|Q,B,2024-02-01", ["--watched", 5], "--watched P=5"),
        (
            "unit,date|A,2024-02-01",
            ["--register", "r.csv"],
            "o.csv:2: error: this failure comes before",
        ),
        ("unit,date|Z,2024-07-01", ["--register", "r.csv"], "'Z' is not one known unit"),
        ("unit,date|A,2024-02-01", ["--where", "unit=B"], "no row has 'B' under 'unit'"),
        ("unit,date|A,2024-02-01", ["--column", "serial=Unti"], "no column is headed 'Unti'"),
        ("unit,date,status|A,2024-02-01,odd", [], "--word odd=failure"),
        ("unit,date,duration|A,2024-02-01,", [], "'duration' is empty"),
        ("type,failures,uptime|P,2,0", [], "it has failures, but no uptime"),
    ],
)
def test_refusals(command, text, options, words):
    log("unit,in service|A,2024-06-01", "r.csv")
    for name in "field", "check":
        done = command(name, log(text), *YEAR, *options)
        assert done.status == 2 and words in done.err


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("unit,start,duration|A,2024-02-01 08:00,90", [], "'duration' is taken to be in hours"),
        (
            "unit,date,job|A,2024-02-01,x|A,2024-03-01,y|B,2024-04-01,y",
            ["--where", "job=x"],
            "--watched 2",
        ),
        ("plant,unit,date|N,1,2024-02-01|S,1,2024-03-01", [], "--column type=plant"),
        ("unit,date,description|A,2024-02-01,500 h PM", [], '--word "*PM*=planned"'),
        ("unit,start,repair_hours,clock|A,2024-02-01,1,08:30", [], "--column down_at=clock"),
        (
            "unit,date" + "".join(f"|A,2024-02-{day:02}" for day in range(1, 20)),
            [],
            "--first-to-last",
        ),
    ],
)
def test_assumptions_open_the_summary(command, text, options, words):
    assert words in command("field", log(text), *YEAR, *options).out.partition("\nFrom ")[0]


def test_check_takes_only_the_options_of_its_command(command):
    log("hours,ok|5,y|9,n")
    assert command("check", "o.csv", "--column", "censored=ok", "--at", 3).status == 0
    assert "there is no B200 life" in command("check", "o.csv", "--b-life", 200).err
    assert "--days is no option of 'fit'" in command("check", "o.csv", "--at", 3, "--days", 3).err


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="colums"):
        assess_records("o.csv", colums={})
    with pytest.raises(InputError, match="no meaning 'plan'"):
        assess_records(log(ORDERS), words={"x": "plan"})


@needs_reference
def test_the_excavators_work_orders(command):
    path = REFERENCE / "logs/excavators.csv"
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    words = "--word", "PM01=failure", "--word", "*=planned"
    found = command("field", path, "--first-to-last", *words, "--json").json["types"]
    assert sorted(each["type"] for each in found) == [*"ABCDE"]
    for each in found:
        own = [
            (datetime.fromisoformat(r["BscStartDate"]), r["PMType"])
            for r in rows
            if r["Asset"] == each["type"]
        ]
        first, last = min(own)[0], max(own)[0]
        days = {day for day, kind in own if kind == "PM01" and day > first}
        assert each["failure_rate"] == close(len(days) / ((last - first).days * 24))
        shares = [(day - first) / (last - first) for day in days if day < last]
        assert each["trend"]["laplace"] == close(
            (sum(shares) - len(shares) / 2) / (len(shares) / 12) ** 0.5, 1e-9
        )
