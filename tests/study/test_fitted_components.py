"""Components that take their distributions from data, and the lognormal and gamma lives."""

import math
import re
import shutil

import numpy as np
import pytest
from scipy import integrate, stats

from lambdatau import InputError, Study, fit_lives

from support import REFERENCE, ROOT, close, needs_reference, write

LAWS = [
    ({"lognormal": {"mu": 7, "sigma": 0.6}}, stats.lognorm(0.6, scale=math.exp(7))),
    ({"lognormal": {"median": "50 d", "sigma": 2}}, stats.lognorm(2, scale=1200)),
    (
        {"lognormal": {"mean": "900 h", "sd": "900 h"}},
        stats.lognorm(math.log(2) ** 0.5, scale=900 / 2**0.5),
    ),
    ({"gamma": {"shape": 3, "scale": "400 h"}}, stats.gamma(3, scale=400)),
    ({"gamma": {"shape": 0.4, "scale": "4000 h"}}, stats.gamma(0.4, scale=4000)),
]


@pytest.mark.parametrize(("keys", "law"), LAWS)
def test_lives_alone_and_in_order(keys, law):
    study = Study(
        mission_time="1000 h",
        components={"a": keys, "b": {"mtbf": "700 h"}},
        gates={"one": "a", "ordered": "a before b"},
    )
    results = study.run(simulate=True, samples=4000)
    assert results["one"].expected_failures == close(law.cdf(1000), 1e-7)
    assert results["one"].mean_unavailability == close(
        integrate.quad(law.cdf, 0, 1000)[0] / 1000, 1e-7
    )
    ordered = integrate.quad(lambda t: law.cdf(t) * math.exp(-t / 700) / 700, 0, 1000)[0]
    assert results["ordered"].unreliability == close(ordered, 1e-7)
    assert results["ordered"]["unreliability"].simulated.value == close(ordered, 0.15)
    repaired = Study(components={"a": keys | {"repair_time": keys}}, gates={"one": "a"}).run()
    assert (repaired["one"].mut, repaired["one"].mdt) == close((law.mean(), law.mean()))


def test_a_gamma_life_long_past_its_end():
    study = Study(
        mission_time="1e6 h",
        components={"a": {"gamma": {"shape": 2, "scale": "100 h"}}},
        gates={"g": "a"},
    )
    assert study.run()["g"].mut == close(200, 1e-7)


DAYS = "days,status\n12,F\n30,F\n41,F\n55,F\n62,F\n70,S\n70,S"


def fitted(keys, **more):
    write("t.csv", DAYS)
    return Study(mission_time="20 d", components={"a": keys}, gates={"g": "a"}, **more)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gamma", "exponential"])
def test_a_life_from_a_table(name):
    results = fitted({"fitted_life": {"path": "t.csv", "distribution": name}}).run()
    fit = fit_lives("t.csv", distributions=[name], at=20).to_dict()["fits"][0]
    assert results["g"].unreliability == close(1 - fit["reliability"][0]["value"], 1e-6)
    assert results.to_dict()["records"]["fits"][0]["mean"] == close(24 * fit["mean"], 1e-6)


def test_the_uncertainty_of_a_fit_is_sampled():
    keys = {"fitted_life": {"path": "t.csv", "distribution": "exponential"}}
    data = (
        fitted(keys, uncertainty={"samples": 400, "measures": ["g.unreliability"]}).run().to_dict()
    )
    # The rate is gamma, of 5.5 failures in 340 days.
    spread = data["uncertainty"]["measures"]["g.unreliability"]
    assert spread["mean"] == close(1 - (340 / 360) ** 5.5, 3e-3)
    ends = data["records"]["limits"]["g.unreliability"]
    assert ends["conservative"] == close(-math.expm1(-20 * stats.chi2.ppf(0.95, 12) / 680))


LOG = "type,unit,start,end\n" + "".join(
    f"P,1,2024-{month:02}-01 00:00,2024-{month:02}-01 {hours:02}:00\n"
    for month, hours in ((2, 1), (4, 2), (7, 4), (11, 8))
)
RECORDS = {"path": "o.csv", "from": "2024-01-01", "to": "2025-01-01"}


def from_records(**keys):
    write("o.csv", LOG)
    return Study(records=RECORDS, components={"a": {"from_records": "P", **keys}}, gates={"g": "a"})


def test_a_life_and_a_repair_time_from_records():
    results = from_records(fitted_life="exponential", fitted_repair="lognormal").run()
    logs = np.log([1, 2, 4, 8])
    assert (results["g"].mut, results["g"].mdt) == close(
        (8769 / 4, math.exp(logs.mean() + logs.var() / 2)), 1e-7
    )


def test_a_handbook_rate_is_updated():
    results = from_records(prior="1e-3 /h").run()
    assert results["g"].mut == close((500 + 8769) / 4.5)
    study = from_records(
        prior={"mtbf": "1000 h", "error_factor": math.log(20) / math.log(2)}
    )  # one failure
    assert study.run()["g"].mut == close((1000 + 8769) / 5, 1e-9)
    worst = study.changed({"records.estimates": "conservative"}).run()
    assert worst["g"].mut == close(9769 / stats.gamma.ppf(0.95, 5), 1e-9)
    conflict = from_records(prior={"failure_rate": "1e-6 /h", "failures": 20}).run()
    assert "but the records have 4" in conflict.warnings[0].message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"fitted_life": "weibull"}, "'fitted_life' has no data"),
        ({"prior": "1e-3 /h", "mtbf": "4 h"}, "both 'prior' and 'mtbf'"),
        ({"fitted_life": {"path": "u.csv"}}, "does not name its unit"),
        ({"fitted_life": {"path": "t.csv", "where": "status=S"}}, "nothing has failed"),
        ({"lognormal": {"median": "4 h", "sd": "1 h"}}, "incomplete"),
    ],
)
def test_what_is_refused(keys, words):
    write("u.csv", "time\n1\n2\n4")
    with pytest.raises(InputError, match=words):
        fitted(keys)


def test_spares_by_lead_time():
    study = Study(
        components={"a": {"mtbf": "240 h", "count": 2}, "b": {"mtbf": "480 h"}},
        spares={"s": {"period": "10 d", "protection": 0.9, "parts": {"a": {"lead_time": "30 d"}}}},
    )
    assert [each["demand"] for each in study.run().to_dict()["details"]["s"]["parts"]] == close(
        [6, 0.5]
    )


@needs_reference
def test_the_guide_to_a_real_log(command):
    shutil.copy(REFERENCE / "logs/lanl_nodes.csv", ".")
    page = (ROOT / "docs/real-log.md").read_text("utf-8")
    write("nodes.yaml", re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)[0])
    data = command("run", "nodes.yaml", "--json", "-o", "report.html").json
    node = data["records"]["components"][0]
    assert (node["failures"], node["downtime"], node["mtbf"]) == close((258, 4973.63, 35225), 2e-5)
    down = node["mttr"] / (node["mtbf"] + node["mttr"])
    assert data["results"]["partition"]["unavailability"] == close(
        stats.binom.sf(2, 128, down), 1e-9
    )
    assert (
        data["requirements"][0]["met"] and data["records"]["fits"][0]["distribution"] == "weibull"
    )
    demand = 128 * 90 * 24 / node["mtbf"]
    assert data["results"]["store"]["total"] == stats.poisson.ppf(0.95, demand)
