"""What each element may hold, and the problems found in reading them."""

import math
import re
from collections.abc import Iterable

from lambdatau.errors import Problem, did_you_mean
from lambdatau.formats.xml import Element
from lambdatau.model.expressions import Constant, constant

_EXTERNAL = "define-extern-library", "define-extern-function", "extern-function"
_FLOAT = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,6})?"


class Syntax:
    """Reads attributes and numbers, noting problems so that all are reported at once."""

    def __init__(self) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def error(self, element: Element, message: str, remedy: str) -> None:
        self.errors.append(Problem(message, remedy, element.place))

    def warn(self, element: Element, message: str, remedy: str) -> None:
        self.warnings.append(Problem(message, remedy, element.place))

    def warn_once(self, element: Element, message: str, remedy: str) -> None:
        if all(each.message != message for each in self.warnings):
            self.warn(element, message, remedy)

    def check(self, element: Element, *attributes: str, empty: bool = False) -> None:
        """The element has no other attributes, no loose text and, if `empty`, no children."""
        for key in element.attributes:
            if key not in attributes and not key.startswith(("xmlns", "xsi:")):
                message = f"<{element.tag}> does not take the attribute '{key}'"
                self.error(element, message, did_you_mean(key, attributes, "Remove it."))
        if element.text:
            message = f"<{element.tag}> holds the loose text '{element.text.strip()[:40]}'"
            self.error(element, message, "Remove it, or put it in an attribute or a <label>.")
        if empty and element.children:
            message = f"<{element.tag}> cannot hold <{element.children[0].tag}>"
            self.error(element, message, f"Write it as <{element.tag} ... />.")

    def refuse(self, element: Element, where: str, allowed: Iterable[str]) -> None:
        if element.tag in _EXTERNAL:
            message = f"<{element.tag}> is refused: external functions are not supported"
            self.error(element, message, "Give the value as a <float> or as arithmetic.")
            return
        remedy = did_you_mean(element.tag, allowed, "Move it or remove it.")
        self.error(element, f"<{element.tag}> is not allowed in {where}", remedy)

    def required(self, element: Element, key: str) -> str:
        value = element.attributes.get(key, "").strip()
        if not value:
            self.error(element, f"<{element.tag}> has no {key}", f'Add {key}="...".')
        return value

    def choice(self, element: Element, key: str, choices: Iterable[str]) -> str:
        """An optional attribute; "" if it is absent."""
        value = element.attributes.get(key)
        if value is None:
            return ""
        if value.strip() not in choices:
            message = f"<{element.tag}> has the unknown {key} '{value}'"
            self.error(element, message, f"Use one of: {', '.join(choices)}.")
            return ""
        return value.strip()

    def boolean(self, element: Element) -> bool:
        self.check(element, "value", empty=True)
        value = self.required(element, "value")
        if value.lower() not in ("true", "false", "1", "0", ""):
            self.error(element, f"'{value}' is not a truth value", "Write true or false.")
        return value.lower() in ("true", "1")

    def integer(self, element: Element, key: str) -> int:
        value = self.required(element, key)
        if re.fullmatch(r"[+-]?\d{1,18}", value):
            return int(value)
        if value:
            self.error(element, f"{key} '{value}' is not a whole number", "Write one, such as 2.")
        return 1

    def number(self, element: Element, key: str = "value") -> Constant:
        text = self.required(element, key)
        found = re.fullmatch(_FLOAT, text)
        if not found:
            if text:
                remedy = "Use a decimal point and no separators or units, as in 0.001 or 1e-3."
                self.error(element, f"'{text}' is not a number", remedy)
            return constant(1)
        value = float(text)
        if math.isinf(value) or (abs(value) < 1e-307 and found[1].strip("0.")):
            self.error(element, f"{text} is out of range", "Use 0, or 1e-307 to 1e308.")
            return constant(1)
        if 0.99 < value < 1.01:
            from decimal import Context, Decimal

            return Constant(value, float(Context(prec=40).subtract(1, Decimal(text))))
        return constant(value)
