"""How often each confidence limit of `fit` misses the truth, beside SurPyval's Wald limit.

The limits are two-sided at 90 %, so each should miss 5 % of the time or less. So should a test of
fit reject the true distribution. `python benchmarks/limits.py N` takes N samples of each design.
"""

import math
import os
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import surpyval
from scipy import stats

from lambdatau.solvers.life_data.data import Lives, NoFit
from lambdatau.solvers.life_data.fitting import Fit
from lambdatau.solvers.life_data.goodness import test_of_fit

TRUTHS = {
    "weibull": (stats.weibull_min(2, scale=1000), surpyval.Weibull),
    "lognormal": (stats.lognorm(0.8, scale=1000), surpyval.LogNormal),
    "gamma": (stats.gamma(2, scale=500), surpyval.Gamma),
    "exponential": (stats.expon(scale=1000), surpyval.Exponential),
}
DESIGNS = [  # the distribution, the items, how the test ends, and the failures expected
    ("weibull", 5, "complete", 5),
    ("weibull", 20, "at a failure", 5),
    ("weibull", 20, "at a set time", 5),
    ("weibull", 500, "at a set time", 5),
    ("weibull", 200, "at staggered ages", 5),
    ("weibull", 100, "at staggered ages", 20),
    ("weibull", 400, "at a set time", 130),
    ("lognormal", 5, "complete", 5),
    ("lognormal", 50, "at a set time", 5),
    ("gamma", 5, "complete", 5),
    ("gamma", 50, "at staggered ages", 10),
    ("exponential", 20, "at a set time", 2),
]


def lives_of(design: tuple[str, int, str, int], seed: int) -> Lives:
    name, size, ending, failures = design
    truth, random = TRUTHS[name][0], np.random.default_rng(seed)
    times = truth.rvs(size, random_state=random)
    ends = np.full(size, np.sort(times)[failures - 1])
    if ending == "at a set time":
        ends[:] = truth.ppf(failures / size)
    elif ending == "at staggered ages":
        ends = truth.ppf(random.uniform(0, 2 * failures / size, size))
    upper = np.where(times <= ends, times, math.inf)
    return Lives(np.minimum(times, ends), upper, np.ones(size), np.zeros(size))


def misses(design: tuple[str, int, str, int], seed: int) -> list[float]:
    """Of B10's low and high limits, the mean's, and Wald's on B10; and whether it is rejected."""
    (truth, peer), lives = TRUTHS[design[0]], lives_of(design, seed)
    try:
        fit = Fit(design[0], lives, {}, 0.9)
    except NoFit:
        return [math.nan] * 7
    b10, mean, wald = truth.ppf(0.1), truth.mean(), [math.nan, math.nan]
    if lives.failures:
        with warnings.catch_warnings(action="ignore"):
            model = peer.fit(x=lives.lower, c=np.isinf(lives.upper).astype(int))
            low, high = np.sort(np.ravel(model.quantile_cb(0.1, 0.1)))
        wald = [low > b10, high < b10]
    test = test_of_fit(fit) if lives.failures else None
    own = [not fit.b10.low <= b10, not fit.b10.high >= b10]
    own += [not fit.mean.low <= mean, not fit.mean.high >= mean]
    return [*own, *wald, test.p_value < 0.05 if test else math.nan]


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 2000
    columns = "B10 low", "B10 high", "Mean low", "Mean high", "Wald low", "Wald high", "Rejected"
    print(f"| Distribution | Items | Ends | Failures | Fitted | {' | '.join(columns)} |")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each worker has one core
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for design in DESIGNS:
            rows = np.array(
                [*pool.map(misses, [design] * count, range(count), chunksize=50)], float
            )
            known = ~np.isnan(rows)
            shares = [
                f"{100 * row[kept].mean():.1f}" if kept.sum() > count / 4 else "-"
                for row, kept in zip(rows.T, known.T, strict=True)
            ]
            cells = [*map(str, design), f"{known[:, 0].sum():,}", *shares]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
