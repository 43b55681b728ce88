"""Records against the figures of FAA-RD-74-16, and generated logs against their known totals."""

import math
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest

from lambdatau import InputError, Study, assess_records, size_spares
from lambdatau.solvers.field_data import statistics

from support import REFERENCE, close, needs_reference, write

STATUS = """\
type,serial,time,status
A,007,2024-02-28 00:00,U
A,007,2024-02-28 10:00,C
A,007,2024-02-28 12:00,U
A,007,2024-02-29 24:00,O
A,007,2024-03-01 04:00,U
A,007,2024-03-01 09:00,C
A,007,2024-03-01 10:00,U
A,007,2024-03-02 00:00,
"""
FAILURES = """\
serial,time,description,repair_hours,man_hours,part,action
007,2024-02-28 10:00,no power,1.5,3,fuse,replaced
007,2024-02-28 10:00,no power,,,card,cleaned
007,2024-03-01 09:00,No power,0.5,1,fuse,replaced
"""


def folder(status=STATUS, failures=FAILURES, **others):
    Path("logs").mkdir(exist_ok=True)
    for name, text in {"status": status, "failures": failures, **others}.items():
        write(f"logs/{name}.{'yaml' if name == 'records' else 'csv'}", text)
    return "logs"


def first(path, **options):
    return assess_records(path, **options).to_dict()["types"][0]


def brief(found):
    return (
        found["failures"],
        found["uptime"],
        found["downtime"],
        found["uptimes"],
        found["status_hours"],
    )


KNOWN = 2, 65, 2, [10, 41], {"U": 65, "C": 3, "E": 0, "O": 4}


@needs_reference
def test_the_reports_own_table(command):
    done = command("field", REFERENCE / "field", "--json")
    hours = {
        t["type"]: [round(h, 3) for h in t["status_hours"].values()] for t in done.json["types"]
    }
    assert hours == {
        "CE-02": [1475.667, 0, 0.333, 12],
        "SE-09": [1475, 1.083, 0, 11.917],
        "DE-04": [738.167, 0, 0, 5.833],
    }
    assert [(t["mut"], t["mdt"]) for t in done.json["types"][:2]] == [(None, None), (1475, 0.8)]
    assert (done.status, done.err) == (0, "")


def test_estimates_and_limits():
    assert statistics.mean_up_time(25216, 6, 0.9) == close((4202.67, 2129.30, 9650.16), 3e-6)
    assert statistics.mean_down_time(5.666, 6, 0.9).value == close(0.9443, 1e-4)
    assert statistics.mean_up_time(1000, 0, 0.9)[1:] == (close(1000 / math.log(20)), math.inf)


def test_availability_limits_stay_probabilities_and_cover():
    random, covered = np.random.default_rng(1), 0
    for _ in range(2000):
        count = random.poisson(4)
        _, low, high = statistics.availability(
            40.0, random.gamma(count, 5) if count else 0, count, 0.9, 5
        )
        assert 0 <= low <= high <= 1
        covered += low <= 2 / 3 <= high
    assert 0.89 < covered / 2000 < 0.98


def test_kolmogorov_smirnov():
    test = statistics.goodness_of_fit(np.array([437.0, 688, 1683, 2088, 5548, 6286]), "exponential")
    assert (test.times.mean(), test.distance, test.known_limit) == close(
        (2788.333, 0.19660, 0.5193), 1e-4
    )
    assert test.limit == pytest.approx(0.409, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "count"), [("exponential", 150), ("normal", 12), ("lognormal", 150)]
)
def test_a_true_distribution_is_rejected_one_time_in_twenty(name, count):
    draw = getattr(np.random.default_rng(2), name)
    tests = [statistics.goodness_of_fit(draw(3.0, size=count), name) for _ in range(2000)]
    assert 70 < sum(test.distance > test.limit for test in tests) < 130


def test_unlike_units_and_trends():
    assert statistics.units_alike([6, 0], [1, 1]) == pytest.approx(2 / 64, abs=0.01)
    assert statistics.trend([np.array([70.0, 80, 90, 100])], [100])[0] == close(
        140 / math.sqrt(40000 / 12)
    )


def test_a_small_log_and_its_screening():
    report = assess_records(folder())
    assert (brief(report.to_dict()["types"][0]), report.warnings) == (KNOWN, ())
    assert report.to_dict()["modes"][0]["failures"] == 2
    data = assess_records(
        folder(screening="serial,time,reason\n007,2024-02-28 10:00,test")
    ).to_dict()
    assert brief(data["types"][0])[:4] == (1, 65, 0.5, [51])
    assert data["screened"][0]["reason"] == "test"


def test_a_period_of_its_own():
    assert brief(first(folder(), settings={"from": "2024-02-29", "to": "2024-03-01 12:00"}))[
        :4
    ] == (1, 31, 0.5, [29])


@pytest.mark.parametrize(
    ("form", "zone"),
    [
        ("%Y-%m-%d %H:%M", "UTC"),
        ("%d/%m/%Y %H:%M", "UTC"),
        ("%m/%d/%y %I:%M %p", "UTC"),
        ("%Y%m%dT%H%M%S%z", "UTC"),
        ("%Y-%m-%d %H%M", "UTC"),
        ("%d.%m.%Y %Hh%M", "UTC"),
        ("%a, %d %b %Y %H:%M", "UTC"),
        ("%A, %B %d, %Y %H:%M", "UTC"),
        ("%d %b %Y %H:%M:%S", "UTC"),
        ("%d.%m.%Y %H:%M", "Europe/Berlin"),
        ("%Y-%m-%dT%H:%M%z", "America/New_York"),
        ("serial", "UTC"),
    ],
)
def test_generated_logs_come_back_exactly(form, zone):
    random, start, end = (
        Random(form),
        datetime(2023, 12, 1, tzinfo=UTC),
        datetime(2025, 1, 1, tzinfo=UTC),
    )

    def written(time):
        days = (time - datetime(1899, 12, 30, tzinfo=UTC)) / timedelta(days=1)
        return f"{days:.8f}" if form == "serial" else time.astimezone(ZoneInfo(zone)).strftime(form)

    rows, failures, hours = [], [], dict.fromkeys("UCEO", 0)
    for serial in range(5):
        now, status = start, "U"
        while now < end:
            later = min(now + timedelta(hours=random.randint(2, 900 if status == "U" else 9)), end)
            rows.append(f'T,{serial:03},"{written(now)}",{status}')
            failures += [f'{serial:03},"{written(now)}",1.25'] * (status == "C")
            hours[status] += (later - now) / timedelta(hours=1)
            now, status = later, random.choice("CCEO") if status == "U" else "U"
        rows.append(f'T,{serial:03},"{written(end)}",')
    random.shuffle(rows)
    path = folder(
        "\n".join(["Model,Serial No,Timestamp,State", *rows]),
        "\n".join(["unit,time,repair_hours", *failures]),
    )
    found = first(path, settings={"timezone": "UTC" if "%z" in form else zone})
    assert (found["status_hours"], found["failures"], found["mdt"]) == (hours, len(failures), 1.25)
    assert sum(found["uptimes"]) + sum(found["censored_uptimes"]) == hours["U"]


def test_the_hour_that_comes_twice():
    times = "00:00,U", "02:40,O", "02:10,U", "06:00,"
    status = "\n".join(["serial,time,status", *(f"a,2024-10-27 {each}" for each in times)])
    report = assess_records(
        folder(status, "serial,time,repair_hours"), settings={"timezone": "Europe/Berlin"}
    )
    assert report.to_dict()["types"][0]["status_hours"] == {"U": 6.5, "C": 0, "E": 0, "O": 0.5}
    assert len(report.warnings) == 2


@pytest.mark.parametrize(
    ("status", "failures", "words"),
    [
        (STATUS + "A,007,2024-02-28 12:00,U", FAILURES, "status.csv:10: A 007 repeats row 4"),
        (STATUS + "A,007,2024-02-28 12:00,O", FAILURES, "status.csv:10: A 007 has another status"),
        (STATUS.replace(",O", ","), FAILURES, "status.csv:5: A 007 has a gap of 4 h"),
        (STATUS + "A,8,2024-03-01 00:00,U", FAILURES, "status.csv:10: A 8 misses the first 48 h"),
        (STATUS + "A,8,2024-02-28 00:00,U", FAILURES, "status.csv:10: A 8 has no closing row"),
        (
            STATUS,
            FAILURES.rpartition("007")[0],
            "status.csv:7: A 007 is in corrective maintenance with no",
        ),
        (STATUS, FAILURES.replace("007", "7"), "failures.csv:2: the serial '7' is taken as '007'"),
        (STATUS, FAILURES + FAILURES.splitlines()[1], "failures.csv:5: this repeats row 2"),
        (
            STATUS,
            FAILURES + "007,2025-01-01 00:00,x,1,,,",
            "failures.csv:5: this failure is outside",
        ),
    ],
)
def test_each_fault_is_reported_with_its_row(status, failures, words):
    assert any(words in str(each) for each in assess_records(folder(status, failures)).warnings)


@pytest.mark.parametrize(
    ("status", "failures", "words"),
    [
        (
            STATUS,
            FAILURES + "9,2024-02-28 10:00,x,1,,,",
            "failures.csv:5: '9' is not one known unit",
        ),
        (STATUS.replace(",O", ",idle"), FAILURES, "status.csv:5: the status 'idle' is unknown"),
        (
            STATUS.replace("2024-02-29", "2023-02-29"),
            FAILURES,
            "status.csv:5: '2023-02-29 24:00' is not a date",
        ),
        (
            STATUS.replace("2024-03-02", "02/03/2024"),
            FAILURES,
            "status.csv:9: no date shows whether",
        ),
        (STATUS, FAILURES.replace("0.5", ""), "failures.csv:4: 'repair_hours' is empty"),
    ],
)
def test_what_cannot_be_read_is_an_error(status, failures, words):
    with pytest.raises(InputError) as caught:
        assess_records(folder(status, failures))
    assert words in str(caught.value)


def test_a_sites_own_words():
    status = STATUS.replace("time", "Zeit").replace(",U", ",Betrieb")
    assert (
        brief(first(folder(status, records="columns: {Zeit: time}\nstatuses: {Betrieb: U}")))
        == KNOWN
    )


def test_a_workbook_with_real_dates():
    book = openpyxl.Workbook()
    for name, text in (
        ("Status", STATUS.replace("02-29 24:00", "03-01 00:00")),
        ("Failures", FAILURES),
    ):
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(
                [
                    datetime.fromisoformat(c) if ":" in c else 7 if c == "007" else c or None
                    for c in line.split(",")
                ]
            )
    book.save("logs.xlsx")
    assert brief(first("logs.xlsx")) == KNOWN


def card(*fields):
    text = [" "] * 80
    for column, value in fields:
        text[column - 1 : column - 1 + len(value)] = value
    return "".join(text)


def test_a_card_deck():
    entries = "U02280000", "C02281000", "U02281200", "O02292400", "U03010400", "C03010900"
    deck = [
        card((14, "A"), (31, "ACY"), (46, "007"), (68, "00001"), (75, "1")),
        card((1, "000012"), *zip(range(8, 64, 11), entries, strict=True)),
        card((1, "000012"), (8, "U03011000"), (19, "U03012400")),
        card(
            (1, "00001 001 7202281000"),
            (23, "no power"),
            (61, "1.5"),
            (66, "3.0"),
            (70, "1"),
            (75, "F1"),
        ),
        card((1, "00001"), (8, "F1"), (16, "fuse"), (47, "replaced 28/2")),
        card((1, "00001 001 7203010900"), (23, "no power"), (61, "0.5"), (66, "1.0"), (75, "F2")),
        card((2, "001 fuse"), (32, "A"), (41, "ACY"), (46, "blown"), (72, "D")),
    ]
    report = assess_records(write("deck.txt", "\n".join(deck)))
    data = report.to_dict()
    assert (brief(data["types"][0]), report.warnings) == (KNOWN, ())
    assert (data["parts"][0]["replaced"], data["monthly"][0]["thrown_away"]) == (1, close(730 / 72))


def test_an_outage_log(command):
    rows = (
        "a,2024-01-02 00:00,2024-01-02 05:00",
        "a,2024-01-02 03:00,2024-01-02 06:00",
        "a,2023-12-31 22:00,2024-01-01 01:00",
        "b,,",
    )
    write("out.csv", "\n".join(["type,unit,down at,up at", *(f"P,{row}" for row in rows)]))
    assert "--from" in command("field", "out.csv").err
    done = command("field", "out.csv", "--from", "2024-01-01", "--to", "2024-01-11", "--json")
    assert brief(done.json["types"][0])[:4] == (1, 473, 6, [23])
    assert "out.csv:3: warning: this overlaps row 2" in done.err


def test_part_rates_system_totals_and_spares():
    status = "type,serial,time,status\n" + "".join(
        f"{t},1{t},2024-01-01 00:00,U\n{t},1{t},{end},\n"
        for t, end in (("A", "2024-06-15 16:00"), ("B", "2024-01-31 10:00"))
    )
    failures = [
        f"1A,2024-02-{day:02} 00:00,1,{1.5 * 400 / 730},card,replaced" for day in range(1, 11)
    ]
    path = folder(
        status,
        "\n".join(
            [
                "serial,time,repair_hours,man_hours,part,action",
                *failures,
                "1B,2024-01-05 00:00,1,2,,",
            ]
        ),
        parts="type,part,per_unit,fpmh\nA,card,20,50",
        records="types: {A: {count: 2}, B: {count: 4}}",
    )
    report = assess_records(path)
    [part], system = report.to_dict()["parts"], report.to_dict()["system"]
    assert (part["replacements_per_1000_h"], part["verdict"]) == (
        close(0.125),
        "ABOVE, beyond chance",
    )
    assert (system["monthly"]["man_hours"], system["parts"][0]["replacements_per_1000_h"]) == close(
        (11, 5)
    )
    report.export_parts("p.csv")
    assert size_spares("p.csv", days=10, protection=0.9).to_dict()["no_spares"][
        "protection"
    ] == close(math.exp(-1.2))


@pytest.mark.parametrize(
    ("mut", "verdict", "status"), [(5, "met", 0), (50, "undecided", 0), (500, "missed", 1)]
)
def test_a_specified_value(command, mut, verdict, status):
    done = command("field", folder(records=f"types: {{A: {{mut: {mut} h}}}}"), "--json")
    assert (done.json["specified"][0]["verdict"], done.status) == (verdict, status)


def test_inputs_are_never_written_over(command):
    assert command("field", folder(), "-o", "logs/status.csv").status == 2
    assert Path("logs/status.csv").read_text() == STATUS


def test_a_study_takes_its_rates_from_the_records():
    study = Study(
        records=folder(),
        components={"a": {"from_records": "A"}},
        gates={"top": "a"},
        sensitivity=["top.mut"],
    )
    results = study.run()
    assert (results["top"].mut, results["top"].mdt) == close((32.5, 1))
    data, limits = results.to_dict(), first("logs")["limits"]
    assert list(data["records"]["limits"]["top.mut"].values()) == close(
        [limits["mut"][0], 32.5, limits["mut"][1]]
    )
    assert data["sensitivity"]["top.mut"]["components.a.failure_rate"] == close(-1, 1e-6)
    assert study.changed({"records.estimates": "conservative"}).run()["top"].mdt == close(
        limits["mdt"][1]
    )
    assert study.changed({"components.a.mtbf": "9 h"}).run()["top"].unavailability == close(0.1)
