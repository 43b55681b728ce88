"""Spells an expression as a study's arithmetic."""

import math
from itertools import pairwise

from lambdatau.formats.yaml.arithmetic import FUNCTIONS, MISSION_TIME
from lambdatau.model.expressions import (
    Constant,
    Deviate,
    Expression,
    MissionTime,
    Operation,
    Reference,
    parts_of,
)

_SIGNS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / ", "pow": " ^ "}
_SPELLED = *_SIGNS, *FUNCTIONS, "share", "exponential"
_NORMAL_AT_95 = 1.6448536269514722


def unspelled_part(expression: Expression) -> str:
    """The name of a part that a study has no spelling for; empty if there is none."""
    for part in parts_of(expression):
        if isinstance(part, MissionTime):
            return "system-mission-time"
        if (
            isinstance(part, Operation)
            and not isinstance(part, Deviate)
            and part.name not in _SPELLED
        ):
            return part.name
    return ""


def expression_text(expression: Expression) -> str:
    """What has no spelling is written as a call, for people to read."""
    if isinstance(expression, Constant):
        return repr(float(expression.value))
    if isinstance(expression, Reference):
        return expression.parameter
    if not isinstance(expression, Operation):
        return MISSION_TIME if isinstance(expression, MissionTime) else "0"
    name, texts = expression.name, [*map(expression_text, expression.arguments)]
    if name == "share":
        return texts[0]
    if name in _SIGNS:
        return _SIGNS[name].join(map(_bracketed, texts))
    if name == "exponential":
        return f"1 - exp(-{_bracketed(texts[0])} * {_bracketed(texts[1])})"
    if name == "lognormal" and len(texts) == 2:
        mu, sigma = map(_bracketed, texts)
        return f"lognormal(exp({mu} + {sigma}^2 / 2), exp({sigma} * {_NORMAL_AT_95}))"
    if name == "mixture":  # as a histogram whose bins have no width
        edges = [*map(_bracketed, [texts[0], *texts[1::2]])]
        weights = [f"{b} - {a}" for a, b in pairwise(edges)]
        bins = zip(expression.arguments[2::2], texts[2::2], weights, strict=True)
        ordered = sorted(bins, key=lambda each: getattr(each[0], "value", math.inf))
        name, texts = "histogram", [x for _, v, w in ordered for x in ("0", v, w, v)][1:]
    return f"{name}({', '.join(texts)})"


def _bracketed(text: str) -> str:
    return f"({text})" if " " in text.replace(MISSION_TIME, "") or text[0] == "-" else text
