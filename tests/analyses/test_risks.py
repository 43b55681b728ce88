"""Weights against hand arithmetic; the executor; and what the reports show."""

import math
import os
import threading
import time
from pathlib import Path

import pytest
import yaml
from airports import straight, study_of, twin
from scipy import stats

from lambdatau import InputError, Study

from support import ROOT, close, write

TABLE = """case,hours,runs,landings,violations,missed_approaches,delay_hours
usual,500,1,14800,1,200,300
usual,500,1,14900,3,100,294
out,100,1,1000,10,0,100
out,100,1,1000,10,0,100
fails,50,100,500,40,100,25
fails,50,100,500,40,100,25
"""
PARTS = {"components": {"aid": {"mtbf": "990 h", "mttr": "10 h"}, "box": {"probability": 1e-4}}}


def from_table(modes, table=TABLE, **more):
    risk = {"normal": "usual", "outcomes": write("o.csv", table), "modes": modes, **more}
    return Study(**PARTS, risks={"r": risk})


def test_time_in_a_mode_and_entries_into_it_are_different_weights():
    modes = {"out": {"during": "aid"}, "fails": {"entering": "aid"}}
    more = {"approaches": "1e5 /yr", "accidents": {"violations": 1e-3}}
    results = from_table(modes, costs={"delay": "6000 /h", "missed_approaches": 10}, **more).run()
    found, normal = results["r"], 1 - 0.01 - 0.001 * 0.5
    hourly = normal * 0.004 + 0.01 * 0.1 + 0.001 * 0.4  # 0.4 in each of 0.001 entries an hour
    approaches = normal * 30 + 0.01 * 10 + 0.001 * 6
    delay, missed = normal * 0.594 + 0.01 * 1 + 0.001 * 0.25, normal * 0.3 + 0.001 * 1
    assert found.violations == close(hourly)
    assert found.violations_per_approach == close(hourly / approaches)
    assert found.accidents_per_year == close(1e-3 * hourly / approaches * 1e5)
    assert found.delay == close(delay / (approaches - missed))
    assert found.delay_cost == close(6000 * delay / approaches * 1e5)
    assert found.cost == close((6000 * delay + 10 * missed) / approaches * 1e5)
    assert "height_violations" not in found  # the table does not say, which is not 0
    shares = [
        m["outcomes"]["violations"]["share"] for m in results.to_dict()["details"]["r"]["modes"]
    ]
    assert shares == close([normal * 0.004 / hourly, 0.001 / hourly, 0.0004 / hourly])


def test_a_failure_on_each_approach_with_poissons_limits():
    found = from_table({"fails": {"each_approach": "box"}}, only_failures=True).run()["r"]
    assert found.violations == close(1e-4 * 30 * 0.4)
    limits = stats.chi2.ppf([0.025, 0.975], [160, 162]) / 2 / 200
    assert found["violations"].bounds == close(tuple(1e-4 * 30 * limits))


def test_the_first_mode_that_matches_takes_the_time():
    modes = {"fails": {"during": "aid and box"}, "out": {"during": "state.bad"}}
    risk = {"normal": "usual", "outcomes": write("o.csv", TABLE), "modes": modes}
    states = {"state": {"modes": {"bad": "aid", "good": "otherwise"}}}
    data = Study(**PARTS, capabilities=states, risks={"r": risk}).run().to_dict()
    weights = [each["weight"] for each in data["details"]["r"]["modes"]]
    assert weights == close([0.99, 1e-6, 0.01 - 1e-6])


def test_zero_events_meet_no_tight_requirement():
    table = "case,hours,landings,violations\nusual,100,3000,0\nout,10,100,0\n"
    risk = {
        "normal": "usual",
        "outcomes": write("o.csv", table),
        "modes": {"out": {"during": "aid"}},
    }
    limits = [f"r.violations <= {each} /h" for each in (0.01, 0.05)]
    results = Study(**PARTS, risks={"r": risk}, requirements=limits).run()
    assert results["r"]["violations"].bounds[1] == close(-math.log(0.025) * (0.0099 + 0.001))
    assert [(each.met, each.decided) for each in results.requirements] == [
        (False, False),
        (True, True),
    ]


CASES = {
    "usual": {},
    "out": {"given": {"ils": "failed"}},
    "wrong": {"inject": {"ils": "wrong"}, "lasts": "10 min", "against": "usual"},
}


@pytest.mark.parametrize(
    ("mode", "words"),
    [
        ({"wrong": {"during": "aid"}}, "not those of a lasting state"),
        ({"out": {"entering": "aid"}}, "injects nothing"),
        ({"wrong": {"each_approach": "box"}}, "more than one approach"),
        ({"wrong": {"entering": "box"}}, "never entered"),
        ({"wrong": {"frequency": "usual.delay"}}, "is not a rate"),
        ({"wrong": {"frequency": "usual.throughput"}}, "% of the time"),
        ({"wrng": {"entering": "aid"}}, "Did you mean 'wrong'"),
        ({"wrong": {}}, "has no weight"),
    ],
)
def test_weights_that_do_not_suit_their_case(mode, words):
    risks = {"r": {"normal": "usual", "modes": mode}}
    with pytest.raises(InputError, match=words):
        study_of(straight(), **PARTS, cases=CASES, risks=risks).run()


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("cases.out.given.ils", "faild", "Did you mean 'failed'"),
        ("cases.out.given", {"ils.09": "failed"}, "no runway '09'"),
        ("cases.out.given", {"radar": "failed"}, "no system 'radar'"),
        ("cases.out.lasts", "1 h", "no meaning here"),
        ("airports.field.paths.in.runway", "28", "no runway '28'"),
        ("airports.field.runways.27.heading_deg", 90, "does not end on the approach"),
        ("airports.field.states.weather.low.wind_kt", 140, "too strong"),
        ("airports.field.posts.E.at_nm", [1], "not a place"),
        ("airports.field.rules.scan", "7 s", "a multiple"),
        ("airports.field.arrivals", 30, "has no unit"),
    ],
)
def test_faulty_airports_and_cases(path, value, words):
    with pytest.raises(InputError, match=words):
        study_of(straight(), cases=CASES).changed({path: value})


def test_replication_goes_on_until_the_interval_is_narrow():
    def run(within):
        plan = {"until": "throughput", "within": within, "least": 3, "most": 60}
        results = study_of(straight(), cases={"c": {"replications": plan}}).run()
        low, high = results["c"]["throughput"].bounds
        narrow = high - low <= 2 * within * results["c"].throughput
        assert narrow != ("not yet known" in str(results.warnings))
        return results.to_dict()["details"]["c"]["replications"]

    assert run(0.9) < run(0.06) < run(0.001) == 60


def decided():
    modes = {"out": {"during": "aid"}, "wrong": {"entering": "aid"}}
    return study_of(
        straight(),
        components={"aid": {"mtbf": "lognormal(990 h, 2)", "mttr": "5 min"}},
        cases=CASES,
        risks={"r": {"normal": "usual", "modes": modes}},
        sweeps={"s": {"vary": "airports.field.arrivals", "values": ["10 /h", "20 /h", "30 /h"]}},
        uncertainty=100,
        sensitivity=["r.height_violations"],
        comparison={"measures": ["r.height_violations"]},
    )


def test_any_number_of_workers_gives_the_same_results():
    alone = decided().run(seed=3).to_dict()
    assert decided().run(seed=3, workers=2).to_dict() == alone
    assert decided().run(seed=4).to_dict()["results"] != alone["results"]
    elasticities = alone["sensitivity"]["r.height_violations"]
    assert elasticities["components.aid.mtbf"] == close(-1, 1e-3)
    assert elasticities["cases.wrong.lasts"] is None


@pytest.mark.filterwarnings("ignore")  # Dask's own, on losing a worker
def test_a_cluster_that_loses_a_worker():
    from distributed import Client, LocalCluster

    def study():
        return study_of(twin() | {"replications": {"least": 18, "most": 18}}, cases={"c": {}})

    def kill_a_busy_one():
        pids = client.run(os.getpid)
        while not (killed or finished):
            for address in [each for each, tasks in client.processing().items() if tasks][:1]:
                os.kill(pids[address], 9)
                killed.append(address)
            time.sleep(0.02)

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(Path.cwd())}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        address, killed, finished = cluster.scheduler_address, [], False
        with Client(address, set_as_default=False) as client:
            killer = threading.Thread(target=kill_a_busy_one)
            killer.start()
            try:
                found = study().run(details=False, scheduler=address).to_dict()
            finally:
                finished = True
                killer.join()
            sampled = decided().run(scheduler=address).to_dict()
    assert killed
    assert found == study().run(details=False).to_dict()
    assert sampled == decided().run().to_dict()


def test_the_replay(command, visit):
    name = "<b>27</b>"
    airport = straight(runways={name: {"at_nm": [0, 0], "heading_deg": 270}})
    airport["paths"]["in"]["runway"] = name
    sections = {"airports": {"a": airport}, "cases": CASES, "analyse": ["wrong"]}
    write("s.yaml", yaml.safe_dump({"lambdatau": 1, **sections}, sort_keys=False))
    assert command("run", "s.yaml", "-o", "r.html", "-o", "r.svg", "-o", "r.xlsx").status == 0
    page = visit("r.html")
    assert name in page.locator(".replay svg").first.text_content()

    def places():
        return [each.get_attribute("transform") for each in page.locator(".flight:visible").all()]

    page.locator(".mark").last.click()
    earlier = places()
    assert page.locator(".mark.now").count()
    page.locator(".replay input").fill("1800")
    assert page.locator("output").text_content() == "30 min 0 s"
    assert [] != earlier != places()
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("document.querySelector('.replay input').value > 1820")


@pytest.mark.parametrize(("mttr", "warned"), [("10 min", False), ("50 min", True), ("10 s", True)])
def test_a_run_must_be_like_a_stay_in_its_mode(mttr, warned):
    risks = {"r": {"normal": "usual", "modes": {"wrong": {"entering": "aid"}}}}
    parts = {"aid": {"mtbf": "990 h", "mttr": mttr}}
    results = study_of(straight(), components=parts, cases=CASES, risks=risks).run(details=False)
    assert any("but 0.167 h in its case" in str(each) for each in results.warnings) == warned


def test_an_injection_is_no_lasting_state():
    risks = {"r": {"normal": "usual", "modes": {"lost": {"during": "aid"}}}}
    cases = {"usual": {}, "lost": {"inject": {"ils": "failed"}}}
    with pytest.raises(InputError, match="under 'given'"):
        study_of(straight(), **PARTS, cases=cases, risks=risks)


def test_rows_and_modes_that_count_for_nothing_are_warned_of():
    modes = {"out": {"during": "aid"}, "fails": {"during": "aid and box"}}
    warnings = "\n".join(map(str, from_table(modes, TABLE + "Out,1,1,1,1,1,1\n").run().warnings))
    assert "no risk uses the rows of 'Out'. Did you mean 'out'?" in warnings
    assert "'fails' has no weight" in warnings


def test_the_wait_for_a_post_is_delay():
    """An M/D/1 queue at half its capacity waits half an interval."""
    airport = straight("15 /h", replications={"least": 6, "most": 6})
    airport["posts"]["E"]["interval"] = "2 min"
    study = study_of(airport, cases={"c": {"run_for": "24 h"}})
    assert study.run(details=False)["c"].delay == close(1 / 60, 0.15)
    [warning] = study.changed({"airports.field.arrivals": "60 /h"}).warnings
    assert "'E' gets 200 %" in warning.message


def _warnings(states, cases, risk=None, **airport_keys):
    page = (ROOT / "docs/terminal.md").read_text("utf-8")
    study = yaml.load(page.split("```yaml")[1].split("```")[0], yaml.BaseLoader)
    study["airports"]["field"]["states"] |= states
    study["airports"]["field"] |= airport_keys
    study["cases"] |= cases
    study["risks"]["landing"] |= risk or {}
    return " ".join(each.message for each in Study(**study).run(details=False).warnings)


def test_a_state_that_drops_the_normal_errors_is_pointed_out():
    ils = {
        "full": {"height_sd_ft": 16},
        "failed": {"usable": False},
        "low": {"height_bias_ft": -90},
    }
    said = _warnings({"ils": ils}, {"misled": {"given": {"ils": "low"}}})
    assert "'low' of 'ils' does not take height_sd_ft" in said and "'failed' of" not in said


def test_a_failure_that_can_cause_no_accident_is_pointed_out():
    radio = {"radio": {"normal": {}, "out": {"usable": False}}}
    risk = {"modes": {"mute": {"during": "localizer"}}, "accidents": {"ground_contacts": 1}}
    assert "never ends in an accident" in _warnings(
        radio, {"mute": {"given": {"radio": "out"}}}, risk
    )


def test_an_airport_that_lands_few_of_its_arrivals_is_pointed_out():
    assert "fewer than half" in _warnings({}, {}, arrivals="90 /h")
    assert "fewer than half" not in _warnings({}, {})
