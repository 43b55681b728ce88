"""What is asked of a set of lives, checked before anything is fitted."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Self

from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.solvers.life_data.data import LifeData
from lambdatau.solvers.life_data.families import ACCELERATED, FAMILIES, USUAL

_OTHER_NAMES = {
    **dict.fromkeys(("limited", "lfp"), "limited-weibull"),
    **dict.fromkeys(("mixed", "mixture"), "mixed-weibull"),
    **dict.fromkeys(
        ("shifted", "weibull3", "weibull-3p", "three-parameter-weibull"), "shifted-weibull"
    ),
}
WEIBULL_LETTERS = {"beta": "shape", "β": "shape", "eta": "scale", "η": "scale"}
COEFFICIENTS = {"temperature": "activation_energy", "stress": "power"}
_MOST_ASKED = 200


class Target(NamedTuple):
    """A mean life, or a share that may have failed by an age."""

    text: str
    age: float
    share: float | None

    @classmethod
    def parse(cls, text: str) -> Self:
        number = r"(\d*\.?\d+(?:e[-+]?\d+)?)"
        plain, age, share = text.lower().replace(" ", ""), 0.0, None
        if found := re.fullmatch(rf"(?:mean|mtbf|mttf)>?={number}", plain):
            age = float(found[1])
        elif found := re.fullmatch(rf"b{number}>?={number}", plain):
            age, share = float(found[2]), float(found[1]) / 100
        elif found := re.fullmatch(rf"r\({number}\)>?={number}(%?)", plain):
            age, share = float(found[1]), 1 - float(found[2]) / (100 if found[3] else 1)
        if not 0 < age < 1e100 or not (share is None or 0 < share < 1):
            remedy = "Write mean=5000, B10=800 or R(1000)=0.99, in the table's unit of time."
            raise InputError(Problem(f"'{text}' is no target to demonstrate", remedy))
        return cls(text, age, share)

    def scale(self, shape: float) -> float:
        """That of the Weibull distribution that just meets it."""
        if self.share is None:
            return self.age / math.exp(min(math.lgamma(1 + 1 / shape), 700))
        return float(self.age / (-math.log1p(-self.share)) ** (1 / shape))


class LifeRequest(NamedTuple):
    distributions: Sequence[str] = ()  # by default, the usual ones
    fixed: Mapping[str, float] = {}
    confidence: float = 0.9
    at: Sequence[float] = ()  # ages at which the reliability is wanted
    b_lives: Sequence[float] = ()  # percentages
    forecast: Sequence[float] = ()  # further times for which the survivors run
    demonstrate: Sequence[str] = ()
    use: Mapping[str, float] = {}  # the temperature or stress for which the figures are wanted

    def names(self, data: LifeData) -> list[str]:
        """The distributions to fit. Raises InputError if anything asked is wrong."""
        asked = [_OTHER_NAMES.get(name.lower(), name.lower()) for name in self.distributions]
        if problems := [*self._unknown(asked, data), *self._out_of_range(), *self._stresses(data)]:
            raise InputError(*problems)
        for text in self.demonstrate:
            Target.parse(text)
        candidates = dict.fromkeys(asked or (ACCELERATED if data.stresses else USUAL))
        further = [COEFFICIENTS[each.role] for each in data.stresses]
        chosen = [n for n in candidates if self.fixed.keys() < {*_fixable(n), *further}]
        if len(chosen) < (len(set(asked)) or 1):
            listed = "; ".join(f"{name}: {', '.join(each.ranges)}" for name, each in USUAL.items())
            message = f"{', '.join(self.fixed)} cannot be fixed here"
            raise InputError(Problem(message, f"Leave one free, of {listed}."))
        return chosen

    @staticmethod
    def _unknown(asked: Sequence[str], data: LifeData) -> Iterator[Problem]:
        for name in asked:
            if name not in FAMILIES:
                remedy = did_you_mean(name, FAMILIES, f"Use {', '.join(FAMILIES)}.")
                yield Problem(f"there is no distribution '{name}'", remedy)
            elif data.stresses and name not in ACCELERATED:
                message = f"the {name} distribution cannot be fitted against a stress"
                yield Problem(message, f"Use {', '.join(ACCELERATED)}.")

    def _out_of_range(self) -> Iterator[Problem]:
        for key, value in self.fixed.items():
            if not math.isfinite(value) or (value <= 0 and key not in ("mu", "mean")):
                yield Problem(f"{key} is fixed at {value}", "Give more than 0.")
        if not 0.5 <= self.confidence <= 0.9999:
            yield Problem(f"the confidence is {self.confidence:g}", "Give 0.5 to 0.9999.")
        for time in (each for each in (*self.at, *self.forecast) if not 0 <= each < 1e100):
            yield Problem(f"a time is {time:g}", "Give 0 or more, in the table's unit.")
        for percent in (each for each in self.b_lives if not 0 < each < 100):
            yield Problem(f"there is no B{percent:g} life", "Give a percentage between 0 and 100.")
        if len([*self.at, *self.b_lives, *self.forecast]) > _MOST_ASKED:
            yield Problem(
                f"more than {_MOST_ASKED} times and B-lives are asked for", "Ask for fewer."
            )

    def _stresses(self, data: LifeData) -> Iterator[Problem]:
        stresses = {each.role: each for each in data.stresses}
        for role, level in self.use.items():
            if role not in stresses:
                remedy = f"Name it, with --column {role}=HEADING, or 'columns' in Python."
                yield Problem(f"a {role} of use is given, but no column has that role", remedy)
            elif not (math.isfinite(level) and stresses[role].allows(level)):
                yield Problem(
                    f"the {role} of use is {level:g}",
                    "Give one above absolute zero."
                    if role == "temperature"
                    else "Give more than 0.",
                )
        if stresses and (self.forecast or self.demonstrate):
            message = "a forecast or a demonstration is not for an accelerated test"
            yield Problem(message, "Leave it out, or keep to the rows of one level.")


def _fixable(name: str) -> Sequence[str]:
    """The parameters that may be fixed, and one more if there are others that may not."""
    if name in USUAL:
        return [*USUAL[name].ranges]
    return [""] if name == "mixed-weibull" else ["shape", "scale", ""]
