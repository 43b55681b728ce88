"""Life-data fits against published values and closed forms."""

import math
from xml.etree import ElementTree

import pytest

from lambdatau import InputError, fit_lives
from lambdatau.report.exhibits import Scatter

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
    assert fit["limits"]["scale"] == close([2141 / 15.50731, 2141 / 1.635383], 1e-6)  # chi-square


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
        ("Number,Hours\n1,120\n2,340\n3,560", "the column 'Number' looks like row numbers"),
        ("N,Hours\n13,120\n11,340\n12,560", "the column 'N' looks like row numbers"),
        ("Entry,Hours\n1,120\n2,340\n3,560", "the column 'Entry' looks like row numbers"),
        ("lower,upper,event\n100,200,0", "t.csv:2: it is marked as censored"),
        ("lower,upper,event\n100,,1", "t.csv:2: it is marked as failed"),
        ("name,hours\na,1\nb,2\nTotal,3", "t.csv:4: this looks like a row of totals"),
        ("id,hours\na,1\na,2\n,3", "t.csv:4: 'unit' is empty"),
    ],
)
def test_bad_rows(text, words):
    with pytest.raises(InputError) as caught:
        fit_lives(write("t.csv", text))
    assert words in str(caught.value)


def exponential(text):
    report = fit_lives(write("t.csv", text), distributions=["exponential"])
    return report.to_dict(), "\n".join(map(str, report.warnings))


def test_headings_are_shown_and_a_doubtful_one_is_warned_of():
    data, said = exponential("Number,Hours\n4,100\n1,600")
    assert (data["failures"], data["columns"]) == (5, {"count": "Number", "time": "Hours"})
    assert "the column 'Number' is taken as how many" in said
    assert exponential("count,time,entry age\n1,10,1\n2,20,2\n3,30,3")[0]["failures"] == 6


@pytest.mark.parametrize(
    ("text", "lives", "mean"),
    [
        ("id,time,count\n1,100,5\n2,300,2\n3,500,1", 8, 200),
        ("id,time\n,100\n,300\na,500", 3, 300),
        ("lower,upper,event\n100,100,0.0\n50,,0\n30,30,1.0", 3, 180),
        ("time\n0\n10\n20", 3, 10),
        ("time,event\n0,1\n10,0", 2, 10),
    ],
)
def test_every_life_counts(text, lives, mean):
    data, _ = exponential(text)
    assert (data["times"], data["lives"], data["fits"][0]["mean"]) == (
        "lives",
        lives,
        close(mean, 1e-6),
    )


def test_lives_of_no_length_are_ranked_alike():
    report = fit_lives(
        write("t.csv", "time\n0\n10\n20\n90"), distributions=["exponential", "weibull"]
    )
    found = {each["distribution"]: each for each in report.to_dict()["fits"]}
    assert (found["exponential"]["failures"], found["weibull"]["failures"]) == (4, 3)
    assert found["exponential"]["mean"] == close(30, 1e-6)
    assert found["exponential"]["log_likelihood"] == close(-3 * math.log(40) - 3, 1e-6)
    assert "weibull leaves out 1 life of length 0" in str(report.warnings[0])


def test_messages_suit_the_numbers():
    assert "with 1 failure," in exponential("time\n5")[1]
    said = exponential("time,event\n5,0\n0,0")[1]
    assert "nothing has failed" in said and "fixing" not in said
    assert "1 censored life was never watched" in said


def test_the_mean_cumulative_function_is_drawn_as_steps():
    write("t.csv", "id,time,event\na,2,1\na,9,0\nb,5,1\nb,6,1\nb,10,0")
    report = fit_lives("t.csv", distributions=["exponential"])
    blocks = report._document().sections[0].blocks
    mean, limits = next(each for each in blocks if isinstance(each, Scatter)).series.values()
    corners = [(0, 0), (2, 0), (2, 0.5), (5, 0.5), (5, 1), (6, 1), (6, 1.5), (10, 1.5)]
    assert ([point[:2] for point in mean], len(limits)) == (corners, 17)
    report.save("r.svg")
    assert "Mean: 90 % limits" in [each.text for each in ElementTree.parse("r.svg").iter()]


def test_a_log_with_one_date_for_each_replacement():
    rows = (
        "p1,2024-01-21,PM,none",
        "P1,2024-01-01,CM,leak",
        "P1,2024-01-11,CM,leak",
        "P1,2024-01-11,CM,leak",
        "P2,2024-01-05,PM,none",
        "P2,2024-01-25,CM,crack",
    )
    write("t.csv", "\n".join(["Pump,Done on,Order,Cause", *rows]))
    with pytest.raises(InputError, match="removed=Done on"):
        fit_lives("t.csv")
    columns = {"Done on": "removed", "Pump": "unit", "Order": "event"}
    found = fit_lives("t.csv", columns=columns, to="2024-01-31", distributions="exponential")
    # P1 fails after 10 days, is renewed after 10, and runs 10. P2 fails after 20, and runs 6.
    assert (found.lives, found.failures, found.fits[0].mean) == (5, 2, close(56 / 2, 1e-6))
    assert {each.mode: each.fits[0].mean for each in found.modes} == {
        "leak": close(56, 1e-6),
        "crack": close(56, 1e-6),
    }
    assert ("Watched until", "2024-01-31") in found._document().terms
