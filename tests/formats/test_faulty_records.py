"""Records that could pass for sound: each is read rightly, warned of or refused."""

import csv
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest
import xlsxwriter

from lambdatau import InputError, Study, assess_records
from lambdatau.solvers.field_data.actions import KEPT, REPLACED, UNCLEAR, outcome

from support import close, write

JANUARY = {"from": "2025-01-01", "to": "2025-02-01"}
STATUS = (
    "type,location,serial,time,status|P,X,1,2025-01-01,U|P,X,1,2025-01-10 08:00,C"
    "|P,X,1,2025-01-10 10:00,U|P,X,1,2025-02-01,"
)
WORK = "serial,time,repair_hours,man_hours,part,action|1,2025-01-10 08:00,2,3,"
PARTS = "type,part,per_unit,fpmh|P,card,20,10"
TIMES = "unit,down at,up at"


def logs(only=None, **tables):
    Path("logs").mkdir(exist_ok=True)
    usual = {"status": STATUS, "failures": WORK + "card,replaced", "parts": PARTS}
    for name, text in (usual | tables).items():
        write(f"logs/{name}.csv", text.replace("|", "\n"))
    return assess_records("logs", only=only)


def outages(text, **settings):
    return assess_records(write("o.csv", text.replace("|", "\n")), settings=JANUARY | settings)


def said(report):
    return "\n".join(map(str, report.warnings))


def figures(report):
    found = report.to_dict()["types"][0]
    return found["failures"], found["uptime"], found["downtime"]


def part(report):
    found = report.to_dict()["parts"][0]
    return found["replaced"], found["failed"], found["verdict"]


def spares(report):
    report.export_parts("spares.csv")
    return list(csv.reader(Path("spares.csv").read_text("utf-8-sig").splitlines()))[1:]


def test_part_names_match_in_any_case():
    report = logs(failures=WORK + "Card,replaced", part_failures="type,part,disposition|P,CARD,A")
    assert (part(report), len(spares(report))) == ((1, 1, "above"), 1)
    assert "failures.csv:2: the part 'Card' is taken as 'card'" in said(report)


def test_a_part_that_is_not_listed():
    report = logs(failures=WORK + "cards,replaced")
    assert "failures.csv:2: the part 'cards' is not in the parts list" in said(report)
    assert "one per unit assumed" in spares(report)[1][3]


@pytest.mark.parametrize(
    ("taken", "actions"),
    [
        (REPLACED, "Replaced|changed|changed out card|R&R|fitted new card|replaced no. 2 card"),
        (REPLACED, "swapped; no fault since|cleaned and replaced|replaced 28/2"),
        (KEPT, "reseated; not replaced|no replacement needed|replacement not required|cleaned"),
        (KEPT, "wasn't replaced|no need to replace|repaired instead of replacing"),
        (UNCLEAR, "|to be replaced|awaiting replacement|changed settings|getauscht|replaced?"),
        (UNCLEAR, "not yet replaced|fuse replaced, card not replaced|cleaned, needs replacing"),
    ],
)
def test_the_words_of_an_action(taken, actions):
    assert {each: outcome(each, "card") for each in actions.split("|")} == dict.fromkeys(
        actions.split("|"), taken
    )


def test_actions_are_listed():
    report = logs(failures=WORK + "card,Not replaced")
    assert part(report) == (0, None, "within")
    assert report.to_dict()["actions"] == [{"action": "not replaced", "taken_as": KEPT, "times": 1}]


@pytest.mark.parametrize(
    ("failures", "replaced"),
    [
        ("serial,time,repair_hours,part|1,2025-01-10 08:00,2,card", None),
        (WORK + "card,", None),
        (WORK + "card,see ticket", 0),
    ],
)
def test_an_unknown_action_is_not_taken_as_no_replacement(failures, replaced):
    report = logs(failures=failures)
    assert part(report) == (replaced, None, "unknown")
    assert "whether the part was replaced" in said(report)
    assert float(spares(report)[0][2]) == close(1e6 / (20 * 742))


def test_no_rate_comes_of_replacements_that_were_never_recorded():
    report = logs(failures=WORK + ",replaced", parts="type,part,per_unit|P,card,20")
    assert "failures.csv:2: something was replaced here" in said(report)
    with pytest.raises(InputError, match="how often 'card' was replaced"):
        spares(report)


def test_part_failures_with_no_location():
    tables = {"part_failures": "type,part,disposition|P,card,A|P,card,A"}
    report = logs({"location": "X"}, **tables)
    assert (part(report)[1], said(report)) == (2, "")
    report = logs({"location": "X"}, status=STATUS + "|P,Y,2,2025-01-01,U", **tables)
    assert "part_failures.csv:2: this part failure has no location" in said(report)
    report = logs(
        {"location": "X"}, part_failures="type,site,part,disposition|P,x,card,A|P,Z,card,A"
    )
    assert part(report)[1] == 1
    assert "part_failures.csv:3: no unit of this type" in said(report)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"failures": "serial,time,repair time|1,2025-01-10 08:00,120"},
            "failures.csv:2: the repair time of 120 h is longer than the 2 h",
        ),
        (
            {"status": STATUS + "|P,X,1,2025-01-20,O|P,X,1,2025-01-21,C|P,X,1,2025-01-22,U"},
            "status.csv:7: P X 1 is in corrective maintenance with no failure",
        ),
        (
            {"failures": WORK + ",|1,2025-01-15 08:00,0,,,"},
            "failures.csv:3: this failure has no 'man_hours'",
        ),
        (
            {"part_failures": "type,part,disposition,time|P,card,A,2052-01-05"},
            "part_failures.csv:2: this part failure is outside",
        ),
        ({"status": STATUS + "|p,X,2,2025-01-01,U"}, "status.csv:6: 'p' and 'P' are taken as two"),
        ({"failures": WORK.replace("|1", "|1.0") + ","}, "the serial '1.0' is taken as '1'"),
    ],
)
def test_warnings_on_a_status_log(tables, words):
    assert words in said(logs(**tables))


def test_a_repair_that_waits_or_is_interrupted_is_no_fault():
    rows = "07:00,O", "09:00,O", "09:30,C", "10:00,U"
    status = STATUS.replace("10:00,U", "23:00,U") + "".join(f"|P,X,1,2025-01-10 {r}" for r in rows)
    assert not logs(status=status, failures=WORK.replace("08:00,2", "07:00,1.5") + ",").warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{TIMES},type|A,2025-01-05,2025-01-06,planned", "2: 'planned' is a kind of outage"),
        (f"{TIMES},site|7,2025-01-05,2025-01-06,N|7,2025-01-08,2025-01-09,", "3: '7' has the loc"),
        (f"{TIMES}|A,2025-01-08,2205-01-10", "2: this repair ends in the future"),
        (f"{TIMES}|A,2025-01-05,2025-01-05", "2: it is down and up on one day"),
        (
            f"{TIMES},repair_hours|A,2025-01-05,2025-01-06,1|A,2025-01-08,2025-01-10,",
            "3: 'repair_hours' is empty, but other",
        ),
        (f"{TIMES}|A,2025-01-05 08:00,|A,2025-01-08,2025-01-09", "2: this outage has no end, yet"),
        (f"{TIMES}|A,2025-01-05,2025-01-06|Total,,", "3: 'Total' looks like a total"),
        (f"{TIMES},repair_hours|A,,,4", "2: this row tells of work"),
    ],
)
def test_errors_in_an_outage_log(text, words):
    with pytest.raises(InputError, match=f"o.csv:{words}"):
        outages(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{TIMES},site|7,,,N|7,,,S", "3: '7 S' and '7 N' are taken as two units"),
        (f"{TIMES},type|7,,,P|7,,,Q", "3: 'Q 7' and 'P 7' are taken as two units"),
        (f"{TIMES}|A,2025-01-31,2025-03-06", "2: this outage runs 792 h past the period"),
        (f"{TIMES}|A,2025-01-05,2025-01-06", "2: this outage has no times of day"),
        (f"{TIMES}|A,2025-01-05 08:00,2025-01-05 08:00", "2: this outage has no length"),
        (f"{TIMES},repair time|A,2025-01-05 08:00,2025-01-05 10:00,120", "2: the repair time of"),
        (
            f"{TIMES}|A,2052-01-05,2052-01-06|A,2015-01-05,2015-01-06",
            "2: this failure is outside the period (likewise row 3)",
        ),
        (f"{TIMES},kind|A,2052-01-05,2052-01-06,planned", "2: this planned outage is outside"),
        (f"{TIMES}|A,,|Printed: 3 Feb,,", "3: 'Printed: 3 Feb' is taken as a unit"),
    ],
)
def test_warnings_on_an_outage_log(text, words):
    assert f"o.csv:{words}" in said(outages(text))


def test_a_column_type_can_be_the_kind_of_outage():
    text = f"{TIMES},type|A,2025-01-05,2025-01-06,planned|A,2025-01-08,2025-01-09,unplanned"
    assert figures(outages(text, columns={"type": "status"})) == (1, 696, 24)


def test_a_failure_within_a_planned_outage_is_charged():
    report = outages(
        f"{TIMES},status|A,2025-01-05,2025-01-06,planned|A,2025-01-05 02:00,2025-01-05 06:00,"
    )
    assert figures(report) == (1, 720, 4)
    assert report.to_dict()["types"][0]["status_hours"] == {"U": 720, "C": 4, "E": 0, "O": 20}
    assert "charged in full" in said(report)


def test_overlapping_outages_are_not_called_repeats():
    report = outages(f"{TIMES}|A,2025-01-05,2025-01-07|A,2025-01-06,2025-01-08")
    assert figures(report) == (1, 672, 72)
    assert "repeats" not in said(report)


def test_a_study_is_told_of_failures_with_no_downtime():
    write("o.csv", f"{TIMES},repair_hours\nP,2025-01-05,2025-01-05,0")
    study = Study(
        records={"path": "o.csv", **JANUARY},
        components={"a": {"from_records": "P"}},
        gates={"top": "a"},
    )
    assert "have no downtime" in said(study.run())


def test_an_outage_across_the_hour_that_comes_twice():
    text = f"{TIMES}|A,2025-10-26 02:45,2025-10-26 02:15"
    assert figures(outages(text, to="2026-01-01", timezone="Europe/Berlin"))[2] == 0.5


def test_names_that_look_alike_are_one():
    report = outages(f"{TIMES}|\u00e91,,|e\u03011,,|\u00e9\uff11,,")
    assert [each["units"] for each in report.to_dict()["types"]] == [1]


@pytest.mark.parametrize("mac", [False, True])
def test_a_day_or_more_in_a_workbooks_clock_format(mac):
    with xlsxwriter.Workbook("w.xlsx", {"date_1904": mac}) as book:
        day, clock = (book.add_format({"num_format": each}) for each in ("yyyy-mm-dd", "hh:mm"))
        status, failures = book.add_worksheet("Status"), book.add_worksheet("Failures")
        status.write_row(0, 0, ["Serial", "Date", "Time", "Status"])
        rows = (1, 0, "U"), (10, 8, "C"), (11, 14, "U"), (31, 24, None)
        for i, (number, hour, word) in enumerate(rows, 1):
            status.write_row(i, 0, ["a", None, None, word])
            status.write_datetime(i, 1, datetime(2025, 1, number), day)
            status.write(i, 2, hour / 24, clock)
        failures.write_row(0, 0, ["Serial", "Time", "Repair time"])
        failures.write_row(1, 0, ["a", "2025-01-10 08:00"])
        failures.write(1, 2, 30 / 24, clock)
    assert figures(assess_records("w.xlsx")) == (1, 714, 30)


def test_its_own_outputs_among_the_records_are_passed_over():
    for _ in range(2):
        report = logs()
        assert (figures(report), report.warnings) == ((1, 742, 2), ())
        report.save("logs/report.xlsx")
        report.save("logs/report.csv")
        report.export_parts("logs/spares.csv")


def test_the_timeline_as_svg():
    logs().save("r.svg")
    assert "Status: Timeline" in [each.text for each in ElementTree.parse("r.svg").iter()]


def test_a_slip_in_every_row_does_not_hide_another_warning(command):
    rows = ["P,2025-01-10 08:00,2025-01-10 10:00"] * 80 + ["p,2025-01-12 08:00,2025-01-12 10:00"]
    write("o.csv", "\n".join([TIMES, *rows]))
    shown = command("field", "o.csv", "--from", JANUARY["from"], "--to", JANUARY["to"]).err
    assert "o.csv:82: warning" in shown and shown.count("warning") < 15 and "69 more" in shown


def test_wide_rows_are_listed_together_however_far_apart():
    rows = ["P,2025-01-10 08:00,2025-01-10 10:00"] * 5000
    rows[0] = rows[-1] = f"{rows[0]},extra"
    with pytest.raises(InputError) as refusal:
        outages("|".join([TIMES, *rows]))
    assert [problem.place.line for problem in refusal.value.problems] == [2, 5001]
