"""Confidence limits and predictions, against closed forms, brute force and simulation."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from lambdatau import InputError, fit_lives
from lambdatau.solvers.life_data import recurrence
from lambdatau.solvers.life_data.data import Recurrences

from support import close, write


def table(times, failed=None, **columns):
    failed = [True] * len(times) if failed is None else failed
    rows = zip(times, ["F" if each else "S" for each in failed], *columns.values(), strict=True)
    return write(
        "t.csv", "\n".join(",".join(map(str, row)) for row in [("hours", "event", *columns), *rows])
    )


def one(name, path, **options):
    return fit_lives(path, distributions=[name], **options).to_dict()["fits"][0]


def test_a_complete_lognormal_sample_has_students_limits():
    logs = np.array([5.1, 6.3, 6.6, 7.4, 7.9])
    fit, n, mean, sd = (
        one("lognormal", table(np.exp(logs)), b_lives=1),
        5,
        logs.mean(),
        logs.std(ddof=1),
    )
    error = sd / math.sqrt(n)
    assert fit["limits"]["mu"] == close([*stats.t.interval(0.9, n - 1, mean, error)], 1e-3)
    assert fit["limits"]["sigma"] == close(
        [*(sd * np.sqrt(4 / stats.chi2.ppf([0.95, 0.05], 4)))], 3e-3
    )
    factors = stats.nct.ppf([0.95, 0.05], n - 1, stats.norm.isf(0.01) * math.sqrt(n))
    assert np.log(fit["b_lives"][0]["limits"]) == pytest.approx(mean - factors * error, abs=0.02)


def test_weibull_limits_match_lawless_integral():
    times, failed = np.array([31.0, 58, 157, 185, 300, 300, 300]), [True] * 5 + [False] * 2
    low, high = one("weibull", table(times, failed))["limits"]["b10"]
    shapes = np.linspace(0.005, 12, 6000)[:, None]
    sums = ((times / 100) ** shapes).sum(axis=1)
    weights = shapes[:, 0] ** 3 * np.prod(times[:5] / 100) ** shapes[:, 0] / sums**5

    def below(age):
        return np.average(
            stats.gamma.sf(-math.log(0.9) * sums / (age / 100) ** shapes[:, 0], 5), weights=weights
        )

    assert (below(low), below(high)) == pytest.approx((0.05, 0.95), abs=0.002)


def test_likelihood_ratio_limits_lie_on_the_profile():
    times = stats.weibull_min(1.5, scale=100).rvs(300, random_state=1)
    failed, ages = times < 90, np.minimum(times, 90)
    fit = one("weibull", table(ages, failed), at=20)

    def loss(shape, reliability):
        law = stats.weibull_min(shape, scale=20 / (-math.log(reliability)) ** (1 / shape))
        return -law.logpdf(ages[failed]).sum() - law.logsf(ages[~failed]).sum()

    assert fit["limits_method"] == "likelihood ratio"
    for limit in fit["reliability"][0]["limits"]:
        least = optimize.minimize_scalar(loss, bounds=(0.5, 4), args=(limit,)).fun
        assert 2 * (least + fit["log_likelihood"]) == close(stats.chi2.ppf(0.9, 1), 1e-4)


def test_the_lower_limit_on_b10_holds_with_five_failures():
    """Wald's would miss about 28 times here."""
    law, random = stats.weibull_min(2, scale=1000), np.random.default_rng(5)
    lows = [
        one("weibull", table(law.rvs(5, random_state=random)))["limits"]["b10"][0]
        for _ in range(120)
    ]
    assert 1 <= sum(low > law.ppf(0.1) for low in lows) <= 13


def test_reliability_and_forecast_at_a_constant_rate():
    path = table([100, 300, 400, 400, 400], [True, True, False, False, False])
    fit = one("exponential", path, at=[0, 80], forecast=200, b_lives=50)
    means = 3200 / stats.chi2.ppf(0.95, 6), 3200 / stats.chi2.ppf(0.05, 4)
    assert fit["reliability"] == [
        {"time": 0, "value": 1, "limits": [1, 1]},
        {
            "time": 80,
            "value": close(math.exp(-0.1)),
            "limits": close([math.exp(-80 / m) for m in means]),
        },
    ]
    assert fit["b_lives"][0]["value"] == close(800 * math.log(2))
    [forecast] = fit["forecast"]
    assert (forecast["value"], forecast["count"]) == (close(-3 * math.expm1(-0.25)), [0, 2])


def test_a_forecast_allows_for_each_survivors_age():
    path = table([50, 80, 100, 30], [True, True, False, False])
    fit = one("weibull", path, fixed={"shape": 3}, forecast=10)
    law = stats.weibull_min(3, scale=fit["parameters"]["scale"])
    assert fit["forecast"][0]["value"] == close(
        2 - law.sf(110) / law.sf(100) - law.sf(40) / law.sf(30)
    )


def test_a_demonstration():
    path = table([500] * 4, [False] * 4)
    [found] = fit_lives(path, fixed={"shape": 2}, demonstrate="R(100)=0.99").to_dict()[
        "demonstrations"
    ]
    # With no failures, n (t / 100)^2 lives of 100 h must make 0.99^n at most 0.1.
    needed = math.log(0.1) / math.log(0.99)
    assert (found["shown"], found["further_time"]) == (
        False,
        close(100 * math.sqrt(needed / 4) - 500),
    )
    [found] = fit_lives(path, demonstrate="mtbf=800").to_dict()["demonstrations"]
    assert found["shown"] and found["new_test"][0]["times"][1] == close(
        400 * stats.chi2.ppf(0.9, 4)
    )


def test_kaplan_meier_and_log_rank():
    times, failed = [1, 2, 3, 4, 5, 6], [True, False, True, True, True, False]
    data = fit_lives(table(times, failed, group="aabbab"), distributions=["exponential"]).to_dict()
    assert [(r["at_risk"], r["reliability"]) for r in data["kaplan_meier"]] == [
        (6, close(5 / 6)),
        (4, close(5 / 8)),
        (3, close(5 / 12)),
        (2, close(5 / 24)),
    ]
    shares = np.array([3 / 6, 1 / 4, 1 / 3, 1 / 2])  # of those at risk, in group a
    assert data["group_tests"][0]["statistic"] == close(
        (2 - shares.sum()) ** 2 / (shares * (1 - shares)).sum()
    )


def test_competing_constant_rates_add():
    path = table([10, 20, 30, 40], [True] * 3 + [False], mode=["a", "b", "a", ""])
    data = fit_lives(path, distributions=["exponential"], at=10).to_dict()
    assert [each["fits"][0]["mean"] for each in data["modes"]] == close([50, 100])
    assert data["modes_together"]["reliability"][0]["value"] == close(math.exp(-0.3))


@pytest.mark.parametrize("fixed", [{}, {"power": 3}])
def test_an_inverse_power_is_a_regression_on_logarithms(fixed):
    volts = np.repeat([10.0, 20, 40], 6)
    logs = 12 - 3 * np.log(volts) + np.random.default_rng(2).normal(0, 0.4, 18)
    options = {"columns": {"volts": "stress"}, "use": {"stress": 5}, "fixed": fixed}
    fit = one("lognormal", table(np.exp(logs), volts=volts), **options)
    slope = -3 if fixed else np.polyfit(np.log(volts), logs, 1)[0]
    at_use = logs - slope * np.log(volts / 5)
    assert fit["parameters"] == close(
        {"mu": at_use.mean(), "sigma": at_use.std(), "power": -slope}, 1e-6
    )


def test_a_mixture_and_a_shift_are_found():
    random = np.random.default_rng(3)
    times = np.append(10 * random.weibull(2, 120), 500 * random.weibull(4, 280))
    truth = {"shape_1": 2, "scale_1": 10, "shape_2": 4, "scale_2": 500, "fraction": 0.3}
    assert one("mixed-weibull", table(times))["parameters"] == close(truth, 0.15)
    times = 100 + 50 * random.weibull(2.5, 200)
    fit = one("shifted-weibull", table(times))
    shape, shift, scale = stats.weibull_min.fit(times, 2.5, loc=100, scale=50)
    assert fit["parameters"] == close({"shape": shape, "scale": scale, "shift": shift}, 1e-3)


@pytest.mark.parametrize("cut", [math.inf, 130])
def test_a_wrong_distribution_is_rejected(cut):
    times = 100 * np.random.default_rng(4).weibull(3, 80)
    path = table(np.minimum(times, cut), times < cut)
    chances = [one(name, path)["test_of_fit"]["p_value"] for name in ("exponential", "weibull")]
    assert chances[0] < 0.001 and chances[1] > 0.05


def test_figures_far_beyond_the_data_are_called_so():
    path = table([80, 90, 100, 110, 120, 125])
    said = [
        str(each)
        for each in fit_lives(path, distributions=["weibull"], at=[110, 900], b_lives=0.01).warnings
    ]
    assert (
        "the reliability at 900 lies far beyond the data" in said[0] and "B0.01 concerns" in said[1]
    )


@pytest.mark.parametrize(("last", "freedom"), [(False, 10), (True, 8)])
def test_crow_amsaa_limits_are_chi_square(last, freedom):
    ages = [40, 150, 310, 700, 1000]
    path = table(ages, [True] * 5) if last else table([*ages, 1200], [True] * 5 + [False])
    found = fit_lives(path, times="ages", distributions=["exponential"]).to_dict()["crow_amsaa"]
    end = 1000 if last else 1200
    total = sum(math.log(end / age) for age in ages)
    limits = stats.chi2.ppf([0.05, 0.95], freedom) / (2 * total)
    assert [*found.values()] == close(
        [5 / total, *limits, end / 5 ** (total / 5), end * total / 25]
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"at": -1}, "a time is -1"),
        ({"demonstrate": "soon"}, "no target"),
        ({"use": {"temperature": 20}}, "no column has that role"),
        ({"columns": {"v": "stress"}}, "fewer than two levels"),
        ({"columns": {"v": "stress"}, "distributions": ["gamma"]}, "cannot be fitted against"),
    ],
)
def test_what_cannot_be_asked(options, words):
    with pytest.raises(InputError, match=words):
        fit_lives(table([1, 2, 3], v=[5, 5, 5]), **options)


def test_one_units_cumulative_failures_have_poisson_limits():
    record = Recurrences([np.array([5.0, 9, 20])], [30.0], [False])
    for count, (_, mean, low, high) in enumerate(recurrence.mean_cumulative(record, 0.9), 1):
        limits = stats.chi2.ppf([0.05, 0.95], [2 * count, 2 * count + 2]) / 2
        assert [mean, low, high] == close([count, *limits], 1e-9)


def test_crow_amsaa_for_units_that_end_at_different_ages():
    ages, ends = [np.array([40.0, 150, 310]), np.array([70.0, 600, 800, 950])], [400.0, 1000.0]

    def log_likelihood(shape):  # with the best scale for that shape
        rate = 7 / sum(end**shape for end in ends)
        return np.log(rate * shape * np.concatenate(ages) ** (shape - 1)).sum()

    found, exact = recurrence.growth(Recurrences(ages, ends, [False, False]), 0.9)
    best = optimize.minimize_scalar(lambda shape: -log_likelihood(shape), (0.3, 0.9, 3))
    falls = [-best.fun - log_likelihood(shape) for shape in (found.shape_low, found.shape_high)]
    assert [found.shape, *falls] == close([best.x, *[stats.chi2.ppf(0.9, 1) / 2] * 2], 1e-6)
    assert sum((end / found.scale) ** found.shape for end in ends) == close(7) and not exact
