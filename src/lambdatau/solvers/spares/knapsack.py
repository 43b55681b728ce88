"""The most valuable choice of items within a capacity, with a proof or a bound."""

import numpy as np

from lambdatau.model.arrays import Flags, Floats

_MOST_WORK = 4_000_000  # partial choices looked at
_CLOSE = 1e-12


def best_choice(values: Floats, weights: Floats, capacity: float) -> tuple[Flags, float]:
    """The items taken, and how much more any choice could be worth: 0 if this is proven best.

    It starts from the best by value for weight, and tries the other side of each item near the
    margin, keeping only the partial choices that might still do better.
    """
    worth = values / np.maximum(weights, 1e-200)
    order = np.argsort(-worth, kind="stable")
    fitting = int(np.searchsorted(np.cumsum(weights[order]), capacity, side="right"))
    taken = np.zeros(len(values), dtype=bool)
    taken[order[:fitting]] = True
    if fitting == len(values):
        return taken, 0.0
    price, room = worth[order[fitting]], capacity - weights[taken].sum()
    signs = np.where(taken, -1, 1)
    regrets = np.abs(values - price * weights)
    ceiling, noise = price * room, _CLOSE * values[order[fitting]]

    gained, used = np.zeros(1), np.zeros(1)
    history, best, best_at, work, gap = [], 0.0, (-1, 0), 0, 0.0
    items = np.argsort(regrets, kind="stable").tolist()
    for turn, item in enumerate(items):
        hopes = gained + price * (room - used)
        hope = float(hopes.max(initial=-np.inf)) - regrets[item]
        if hope <= best + noise:
            break
        if work > _MOST_WORK:
            gap = float(min(hope, ceiling) - best)
            break
        # Each entry of `origin` is an earlier choice's number, plus their count if this item flips.
        count = len(gained)
        gained = np.append(gained, gained + signs[item] * values[item])
        used = np.append(used, used + signs[item] * weights[item])
        origin = np.lexsort((-gained, used))
        records = np.maximum.accumulate(gained[origin])
        origin = origin[np.diff(records, prepend=-np.inf) > 0]
        origin = origin[gained[origin] + price * (room - used[origin]) > best - noise]
        gained, used = gained[origin], used[origin]
        history.append((origin, count))
        work += 2 * count + 200
        last = int(np.searchsorted(used, room, side="right")) - 1
        if last >= 0 and gained[last] > best:
            best, best_at = float(gained[last]), (turn, last)
    turn, place = best_at
    for earlier in range(turn, -1, -1):
        origin, count = history[earlier]
        flipped, place = divmod(int(origin[place]), count)
        taken[items[earlier]] ^= bool(flipped)
    return taken, gap
