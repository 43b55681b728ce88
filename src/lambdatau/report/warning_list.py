"""Chooses which warnings to show when there are too many, and words the assumptions."""

import re
from collections import Counter
from collections.abc import Sequence

from lambdatau.errors import Assumption, Problem

_PARTICULARS = re.compile(r"'[^']*'|\S*\d\S*")


def some_of_each_kind(problems: Sequence[Problem], most: int) -> list[Problem]:
    """At most so many, in their order. A fault in every row does not crowd out a rarer one."""
    if len(problems) <= most:
        return list(problems)
    seen, turns = Counter[str](), []
    for problem in problems:
        kind = _PARTICULARS.sub("", problem.remedy)
        seen[kind] += 1
        turns.append(seen[kind])
    fair = [i for i, turn in enumerate(turns) if turn <= max(most // 5, 1)]
    return [problems[i] for i in sorted(sorted(fair, key=turns.__getitem__)[:most])]


def assumptions(warnings: Sequence[Problem], most: int) -> list[str]:
    """The assumptions among the warnings, as sentences for the head of a report."""
    # Two items that rest on the same data may each bring the same one.
    own = (each for each in warnings if isinstance(each, Assumption))
    found = [
        *{(e.message, e.remedy, e.message.startswith("this ") and e.place): e for e in own}.values()
    ]
    texts = []
    for each in some_of_each_kind(found, most):
        message = each.message[0].upper() + each.message[1:]
        if each.place and each.message.startswith("this "):
            message = f"At {each.place}, {each.message}"
        texts.append(f"{message}. {each.remedy}")
    if more := len(found) - len(texts):
        texts.append(f"The warnings hold {more:,} more such assumptions.")
    return texts
