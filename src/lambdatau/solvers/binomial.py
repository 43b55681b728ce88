"""The confidence interval of a chance that is estimated from independent runs."""


def clopper_pearson(seen: int, runs: int, tail: float) -> tuple[float, float]:
    """`tail` is the greatest chance that the truth lies beyond either one of its ends."""
    from scipy.special import betaincinv  # which is slow to import

    low = float(betaincinv(seen, runs - seen + 1, tail)) if seen else 0.0
    high = float(betaincinv(seen + 1, runs - seen, 1 - tail)) if seen < runs else 1.0
    return low, high
