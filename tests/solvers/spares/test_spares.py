"""Spares against the VICON study's figures, the plain procedure, and trying every list."""

import math
from itertools import product
from pathlib import Path

import mpmath as mp
import numpy as np
import openpyxl
import pytest
from scipy.stats import poisson

from lambdatau import InputError, Study, size_spares
from lambdatau.solvers.spares import knapsack
from lambdatau.solvers.spares.protection import Part, log_protection
from lambdatau.solvers.spares.provision import Provision

from support import REFERENCE, close, needs_reference, write


@needs_reference
@pytest.mark.parametrize(
    ("days", "bare", "target", "spares", "types", "reached", "with_critical"),
    [
        (31, 0.252833, 0.9, 10, 8, 0.913586, 20),
        (93, 0.016162, 0.95, 28, 16, 0.954826, 35),
        (186, 0.000261, 0.99, 57, 27, 0.990089, 63),
    ],
)
def test_the_vicon_table(command, days, bare, target, spares, types, reached, with_critical):
    arguments = (
        "spares",
        REFERENCE / "spares/vicon_parts.csv",
        "--days",
        days,
        "--protection",
        target,
        "--json",
    )
    plain = command(*arguments, "--no-critical").json
    assert (round(plain["no_spares"]["protection"], 6), round(plain["protection"], 6)) == (
        bare,
        reached,
    )
    assert (plain["total"], sum(part["spares"] > 0 for part in plain["parts"])) == (spares, types)
    assert command(*arguments).json["total"] == with_critical


def random_parts(seed, count):
    random = np.random.default_rng(seed)
    return [
        Part(
            str(i),
            10 ** random.uniform(-2, 0.5),
            random.random() < 0.2,
            float(random.integers(1, 60)),
        )
        for i in range(count)
    ]


@pytest.mark.parametrize("seed", range(8))
def test_every_step_is_that_of_the_plain_procedure(seed):
    provision = Provision(random_parts(seed, 12) * 2, 3, 0.97, None, False)
    spares = np.zeros(24, dtype=int)
    for target, stock in provision.steps:
        while (levels := poisson.cdf(spares, provision.means)).prod() < target:
            spares[levels.argmin()] += 1
        assert stock.spares == spares.tolist()


@pytest.mark.parametrize("seed", range(25))
def test_optimal_lists_against_every_list(seed):
    parts = random_parts(seed, 4)
    provision = Provision(parts, 1, 0.9, 250, True)
    lists = np.array(list(product(*(range(part.critical, 16) for part in parts))))
    costs = lists @ provision.costs
    levels = np.prod(
        [poisson.cdf(range(16), mean)[lists[:, i]] for i, mean in enumerate(provision.means)],
        axis=0,
    )
    assert (provision.cheapest.cost, provision.cheapest.gap) == (costs[levels >= 0.9].min(), 0)
    assert provision.cheapest.protection >= 0.9
    assert provision.best_for_budget.protection == close(levels[costs <= 250].max(), 1e-10)
    assert provision.best_for_budget.cost <= 250
    for cost, level in provision.curve():
        assert level == close(levels[costs <= cost].max(), 1e-10)


def test_a_search_cut_short_states_a_true_gap(monkeypatch):
    parts = random_parts(1, 200)
    best = Provision(parts, 1, 0.9, None, False).cheapest
    monkeypatch.setattr(knapsack, "_MOST_WORK", 0)
    hasty = Provision(parts, 1, 0.9, None, False).cheapest
    assert hasty.gap > 0 == best.gap
    assert hasty.cost - hasty.gap <= best.cost <= hasty.cost


def test_a_huge_demand_does_not_underflow():
    for spares in 0, 80_000, 99_000, 102_000:
        with mp.workdps(150):
            expected = float(mp.log(mp.gammainc(spares + 1, 100_000, regularized=True)))
        assert log_protection(np.array([1e5]), np.array([spares]))[0] == close(expected, 1e-8)
    provision = Provision([Part("rivet", 1e5, False, 1.0)], 1, 0.95, 100_000, True)
    assert provision.chosen.total == provision.cheapest.total == poisson.ppf(0.95, 1e5)
    assert provision.best_for_budget.total == 100_000


def test_a_study_takes_rates_from_components_and_critical_parts_from_cut_sets():
    components = {name: {"mtbf": "1e6 h", "mttr": "1 h"} for name in "abc"}
    components["b"] |= {"mtbf": "240 h", "count": 2}
    spares = {"period": "10 d", "protection": 0.9, "parts": {"b": {"daily_use": "12 h"}}}
    results = Study(
        components=components, gates={"top": "a or c and all of b"}, spares={"s": spares}
    ).run()
    assert [part["spares"] for part in results.to_dict()["details"]["s"]["parts"]] == [1, 2, 0]
    assert results["s"].protection == close(2.5 / math.e * math.exp(-48e-5) * (1 + 24e-5))


CLEAN = "part,installed,failures_per_million_hours,critical\nrelé,4,1250.5,no\nfuse,1,0.125,yes\n"


def spares_of(path):
    results = size_spares(path, days=30, protection=0.9)
    return results.spares, results.protection


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.replace(",", ";").replace("0.125", "0,125").replace("1250.5", "1.250,5").encode(),
        CLEAN.replace("1250.5", '"1,250.5"').encode(),
        ("Depot list, 2025\n,,,\n\n" + CLEAN.replace("\nfuse", "\n\n , ,,\nfuse")).encode(),
        CLEAN.replace(
            "part,installed,failures_per_million_hours", " PART , Qty,Failures per Million Hours"
        ).encode(),
    ],
)
def test_tables_as_people_save_them(content):
    Path("saved.csv").write_bytes(content)
    assert spares_of("saved.csv") == spares_of(write("clean.csv", CLEAN))


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Parts")
    for row in (
        ["Depot"],
        [],
        CLEAN.split("\n")[0].split(","),
        ["relé", 4, 1250.5, False],
        ["fuse", 1, "0.125", "Yes"],
    ):
        sheet.append([None, *row])
    book.save("p.xlsx")
    assert spares_of("p.xlsx") == spares_of(write("clean.csv", CLEAN))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("0.125", "0,125"), "p.csv:3: this row has more cells"),
        (CLEAN.replace("0.125", "n/a"), "p.csv:3: 'failures_per_million_hours' is 'n/a'"),
        (CLEAN.replace(",4,", ",4.5,"), "p.csv:2: 'installed' is 4.5"),
        (CLEAN.replace("fuse", "relé"), "p.csv:3: 'relé' is listed twice"),
        (CLEAN.replace("yes", "maybe"), "p.csv:3: 'critical' is 'maybe'"),
        (CLEAN.replace("installed", "fitted"), "p.csv:1: there is no column 'installed'"),
        (CLEAN + "Total (all),5,1250.6,\n", "p.csv:4: this looks like a row of totals"),
        ("part\tinstalled\tfit\na\t1\t25.000\n", "could be 25 or 25000"),
        ("part;installed;fit\na;1;1,250\n", "could be 1.25 or 1250"),
    ],
)
def test_bad_tables(text, words):
    with pytest.raises(InputError) as caught:
        spares_of(write("p.csv", text))
    assert words in str(caught.value)


def test_a_unit_that_the_days_peak_needs_is_critical():
    day = {"daily": [{"units": 2, "lasts": "1 h"}, {"units": 1, "lasts": "23 h"}]}
    study = Study(
        components={"c": {"mtbf": "1e6 h", "mttr": "1 h", "count": 2}},
        functions={"f": {"capacity": "c", "demand": day}},
        spares={"s": {"period": "31 d", "protection": 0.5}},
    )
    assert study.run()["s"].total == 1
    assert study.changed({"components.c.count": 3}).run()["s"].total == 0


def test_planned_renewals_use_spares_too():
    worn = {"weibull": {"shape": 2, "scale": "1000 h"}, "renewed_every": "100 h", "count": 3}
    spares = {"period": "500 h", "protection": 0.9}
    results = Study(components={"a": worn}, gates={"g": "any of a"}, spares={"s": spares}).run()
    assert results.to_dict()["details"]["s"]["parts"][0]["demand"] == close(3 * 5 * 1.01)
