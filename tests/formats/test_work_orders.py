"""Exports from maintenance systems, and what is said of each thing that they leave open."""

import pytest

from lambdatau import InputError, assess_records, fit_lives, size_spares

from support import close, write

YEAR = {"from": "2024-01-01", "to": "2025-01-01"}
ORDERS = """ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTSTART,ACTFINISH
F1,EM,CLOSE,2024-01-01 06:00,2024-01-02 07:00,2024-01-02 10:00
F1,PM,CLOSE,2024-02-01 06:00,2024-02-02 07:00,2024-02-02 09:00
F1,CM,CAN,2024-03-01 06:00,2024-03-02 07:00,2024-03-02 08:00
F1,CM,CLOSE,2024-04-01 06:00,2024-04-02 07:00,2024-04-02 12:00
"""


def assessed(text, settings=YEAR, **options):
    data = assess_records(write("log.csv", text), settings=settings, **options).to_dict()
    said = " ".join(f"{w['message']}. {w['remedy']}" for w in data["warnings"] if w["assumption"])
    return data["types"], said


def test_cancelled_orders_are_pointed_out():
    [found], said = assessed(ORDERS)
    assert found["failures"] == 3 and "--where 'STATUS!=CAN'" in said
    [found], said = assessed(ORDERS, where="STATUS!=CAN")
    assert (found["failures"], found["downtime"], said) == (2, 8, "")


def test_a_status_of_progress_does_not_hide_the_kind_of_work():
    options = {"columns": {"STATUS": "status"}, "words": {"CLOSE": "failure", "CAN": "planned"}}
    assert "--column status=WORKTYPE instead" in assessed(ORDERS, **options)[1]


def test_a_row_with_no_status():
    text = "unit,date,status\nA,2024-01-05,X\nA,2024-02-05,\nA,2024-03-05,\n"
    [found], said = assessed(text, words={"X": "failure"})
    assert found["failures"] == 3 and "--word =planned" in said
    assert assessed(text, words={"X": "failure", "": "planned"})[0][0]["failures"] == 1


def test_units_that_failed_once():
    text = "type,unit,date\nP,A,2024-01-05\nP,B,2024-02-01\nP,B,2024-02-11\n"
    text += "P,C,2024-03-01\nP,D,2024-04-01\n"
    assert "only the 4 units that the log names" in assessed(text)[1]
    assert "only the" not in assessed(text, watched=9)[1]
    [found], _ = assessed(text, {"first_to_last": True})
    assert (found["failures"], found["uptime"]) == (1, 240)


def test_totals_for_each_unit_and_times_with_their_units():
    [found], said = assessed("Type,Qty,Hours per unit,Failures\nPump,12,2 years,9\n", {})
    assert (found["uptime"], said) == (12 * 17520, "")


def test_weibull_plus_plus_gives_a_suspension_its_end_time():
    text = (
        "Number in State,Last Inspected,State F or S,State End Time\n2,0,F,5\n3,5,F,9\n4,{},S,9\n"
    )
    fits = (
        fit_lives(write("t.csv", text.format(last)), distributions="weibull") for last in (5, 9)
    )
    assert len({each.to_dict()["fits"][0]["mean"] for each in fits}) == 1


def test_what_was_never_removed_needs_no_reason():
    rows = "2024-01-01,2024-01-11,Failed\n2024-01-01,2024-01-21,Preventive\n2024-01-01,,\n"
    path = write("t.csv", f"Installed,Removed,Removal reason\n{rows}")
    found = fit_lives(path, to="2024-01-31", fixed={"beta": 1}, distributions="weibull").to_dict()
    assert (found["failures"], found["fits"][0]["mean"]) == (1, close(60, 1e-6))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hours,type\n1,C\n2,S\n", "--word C=failed or --word C=censored"),
        ("Failures,Suspensions\n1,5\n2,6\n3,7\n", "Put all the times in one column"),
    ],
)
def test_lives_that_could_be_read_two_ways(text, words):
    with pytest.raises(InputError, match=words):
        fit_lives(write("t.csv", text))


def test_what_is_no_file():
    with pytest.raises(InputError, match="is not a table"):
        fit_lives(3.5)


def test_spares_by_usage_and_lead_times_with_their_units():
    path = write("p.csv", "Part,Annual usage,Lead time\nseal,73,2 weeks\nmotor,2,6 months\n")
    found = size_spares(path, lead_times=True, protection=0.9)
    assert [part["demand"] for part in found.to_dict()["parts"]] == close([2.8, 1])
    assert not found.warnings
    path = write("p.csv", "Part,Installed,Failures per year\nseal,12,5\n")
    assert "usage_per_year" in size_spares(path, days=9, protection=0.9).warnings[0].remedy


def test_an_end_that_has_lost_its_date():
    text = "Unit,Start date,Start time,End date,End time\nA,2024-01-01,10:00,2024-01-04,12:00\n"
    assert assessed(text)[0][0]["downtime"] == 74
    assert "ends within a day" in assessed(text, columns={"End date": "ignore"})[1]
