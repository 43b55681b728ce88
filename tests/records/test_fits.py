"""Life-data fits against published values and closed forms."""

import math

import pytest

from lambdatau import InputError, fit_lives

from support import REFERENCE, close, needs_reference, write


def fits(path, **options):
    return {each["distribution"]: each for each in fit_lives(path, **options).to_dict()["fits"]}


@needs_reference
@pytest.mark.parametrize(
    ("name", "scale", "shape", "likelihood"),
    [
        ("bearing_cage", 11792.18, 2.035319, -76.436896),
        ("turbine_cracks", 2182.004, 1.484768, -309.6312),
        ("proschan_aircon", 89.5575, 0.924552, None),
    ],
)
def test_published_weibull_fits(command, name, scale, shape, likelihood):
    [fit] = command(
        "fit", REFERENCE / f"life/{name}.csv", "--distribution", "Weibull", "--json"
    ).json["fits"]
    assert fit["parameters"] == close({"scale": scale, "shape": shape}, 6e-7)
    assert likelihood is None or fit["log_likelihood"] == close(likelihood, 2e-7)
    assert fit["b10"] == close(scale * (-math.log(0.9)) ** (1 / shape), 1e-5)


@needs_reference
def test_repairable_units():
    assert fits(REFERENCE / "life/proschan_aircon.csv")["exponential"]["mean"] == close(
        93.1408, 1e-6
    )
    report = fit_lives(REFERENCE / "life/valve_seats.csv", distributions=["exponential"])
    means = {row["age"]: round(row["mean"], 4) for row in report.to_dict()["mean_cumulative"]}
    assert (means[377], means[653]) == (0.6585, 1.5427)
    assert any("constant rate" in each.remedy for each in report.warnings)


def test_a_fixed_shape(command):
    write("t.csv", "time\n2500\n3600\n4000\n4800\n5500")
    [fit] = command("fit", "t.csv", "--distribution=weibull", "--fix", "shape=3", "--json").json[
        "fits"
    ]
    assert fit["parameters"] == close({"shape": 3, "scale": 4320.50}, 1e-6)


def test_counts_censoring_and_late_entry():
    write("t.csv", "Hours;Event;Count;Entry\n100;failed;2;40\n300;censored;3;\n250,5;F;1;200")
    fit = fits("t.csv")["exponential"]
    assert fit["parameters"]["scale"] == close((120 + 900 + 50.5) / 3, 1e-7)
    assert fit["limits"]["scale"][1] == close(fit["mean"] * math.exp(1.644854 / math.sqrt(3)), 1e-4)


def test_normal_and_lognormal_closed_forms():
    found = fits(write("t.csv", "time\n1\n10\n100"))
    assert found["normal"]["parameters"] == close({"mean": 37, "sd": math.sqrt(1998)}, 1e-6)
    assert found["lognormal"]["parameters"] == close(
        {"mu": math.log(10), "sigma": math.log(10) * math.sqrt(2 / 3)}, 1e-6
    )


def test_one_failing_fit_leaves_the_others():
    data = fit_lives(write("t.csv", "time\n50\n50\n50")).to_dict()
    assert [fit["distribution"] for fit in data["fits"]] == ["exponential"]
    assert len(data["not_fitted"]) == 4


def test_growth_in_software():
    ages = [3, 9, 20, 50, 120, 300, 700]
    write("t.csv", "\n".join(["time,event", *(f"{age},1" for age in ages), "2000,0"]))
    report = fit_lives("t.csv", times="ages")
    assert report.to_dict()["crow_amsaa"]["shape"] == close(
        7 / sum(math.log(2000 / age) for age in ages), 1e-4
    )
    assert "rarer" in str(report.warnings[0])
    report.save("r.html")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time\n-4", "t.csv:2: 'time' is -4"),
        ("time,event\n4,maybe", "t.csv:2: 'event'"),
        ("lower,upper\n5,2", "t.csv:2: its times"),
    ],
)
def test_bad_rows(text, words):
    with pytest.raises(InputError) as caught:
        fit_lives(write("t.csv", text))
    assert words in str(caught.value)
