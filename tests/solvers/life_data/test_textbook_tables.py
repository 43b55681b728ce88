"""The tables of Meeker and Escobar (1998), read as they are, against an independent program."""

import pytest

from support import REFERENCE, close, needs_reference

pytestmark = needs_reference
WEIBULL = "--distribution", "weibull"


@pytest.fixture
def fit(command):
    return lambda name, *options: (
        command("fit", REFERENCE / f"life/textbook/{name}.csv", *options, "--json").json
    )


def figures(found):
    return *found["fits"][0]["parameters"].values(), found["fits"][0]["log_likelihood"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("fan", (1.05845, 26296.8, -135.153)),
        ("locomotivecontrol", (2.33125, 183.399, -237.383)),
        ("shockabsorber", (3.16047, 27718.7, -123.995)),
        ("lzbearing", (2.10185, 81.8746, -113.692)),
        ("turbine", (2.17578, 46.7772, -189.287)),
    ],
)
def test_weibull_fits(fit, name, values):
    assert figures(fit(name, *WEIBULL)) == close(values, 5e-6)


def test_competing_modes(fit):
    found = {each["mode"]: figures(each)[:2] for each in fit("deviceg", *WEIBULL)["modes"]}
    assert found == {
        "Surge": close((0.670993, 449.469), 2e-6),
        "Wearout": close((4.33728, 340.384), 2e-6),
    }


def test_groups(fit):
    data = fit("bleed", *WEIBULL, "--column", "group=base")
    found = [x for each in (data, *data["groups"]) for x in figures(each)[:2]]
    assert found == close([1.31661, 37790, 0.881107, 412757, 2.95806, 3510.27], 5e-6)
    assert all(each["p_value"] < 1e-5 for each in data["group_tests"])


def test_arrhenius(fit):
    best = fit("devicea", "--column", "temperature=celsius", "--use", "temperature=10")["fits"][0]
    found = (
        best["parameters"]["activation_energy"],
        best["parameters"]["sigma"],
        best["log_likelihood"],
        best["b10"],
    )
    assert (best["distribution"], found) == (
        "lognormal",
        close((0.627879, 0.977823, -321.703, 60536), 1e-5),
    )


def test_a_limited_population(fit):
    assert figures(fit("lfp1370")) == close((0.495976, 28.3672, 0.00674445, -293.033), 2e-6)


@pytest.mark.parametrize(
    ("name", "failures"), [("grampus", 56), ("valveseat", 48), ("heatexchanger", 11)]
)
def test_the_others_are_read(fit, name, failures):
    assert fit(name, *WEIBULL)["failures"] == failures
