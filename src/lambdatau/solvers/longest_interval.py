"""Finds the longest whole number of days or flights between tests that keeps within a limit."""

import math
from collections.abc import Callable


def longest_interval(
    value_at: Callable[[int], float], limit: float, most: int, guess: int
) -> int | None:
    """An interval from 1 to `most` whose value is within the limit, while the next one's is not.

    It is `most` if that is within the limit, and None if not even 1 is. The value rises with the
    interval, nearly in proportion, so each trial is found by the secant through the last two.
    """
    good, bad, trial = 0, most + 1, min(max(guess, 1), most)
    tried: list[tuple[int, float]] = []
    while bad - good > 1:
        tried.append((trial, value := value_at(trial)))
        good, bad = (trial, bad) if value <= limit else (good, trial)
        (before, earlier) = tried[-2] if tried[1:] else (0, 0.0)
        slope = (value - earlier) / (trial - before)
        if len(tried) > 6 and len(tried) % 2:  # it is far from a line, so halve the range
            trial = (good + bad) // 2
        elif slope > 0:
            trial = math.floor(min(max(trial + (limit - value) / slope, 0), most))
        else:
            trial = most if value <= limit else 1
        trial = min(max(trial, good + 1), bad - 1)
    return good or None
