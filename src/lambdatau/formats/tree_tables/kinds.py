"""What the word in a tree's column of types means."""

import re
from collections.abc import Sequence

from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.formats.tables.units import plain
from lambdatau.model.logic import Formula, as_text, not_

_GATES = {
    "and": "and|all|&|\\*",
    "or": "or|any|\\+|≥1|>=1",
    "not": "not|inverter",
    "xor": "xor|exclusive_or",
    "nand": "nand",
    "nor": "nor",
    "inhibit": "inhibit|inh",
    "before": "pand|priority(_and)?",
    "null": "null|transfer(_in|_out)?|pass(_through)?|equal",
    "vote": (
        r"vote|voting|vot|voted|at_?least|k_?(of|oo|out_of)?_?n|m_?(of|oo|out_of)?_?n|combination|"
        r"comb"
    ),
}
_EVENTS = {
    "basic": (
        r"basic|be|b|event|primary|component|fixed|rate|constant|repairable|dormant|latent|"
        r"evident|tested|probability|mission_time|non_?repairable|monitored|mttf"
    ),
    "undeveloped": "undeveloped|diamond|ue",
    "conditioning": "conditioning|conditional|condition|ce",
    "house": "house|he|external",
}
_VOTE = re.compile(
    r"(?:[a-z/]+[ _-]*)??\(?(\d{1,4})(?:\s*(/|oo|of|out[ -]of|-of-|v|"
    r":)\s*(\d{1,4}))?\)?(?: ?[a-z]+)?",
    re.IGNORECASE,
)


def kind_of(text: str) -> str:
    """A key of _GATES or _EVENTS; or empty."""
    words = re.sub(r"(?<=.)_(gate|event)$|^gate_", "", plain(text)) or text
    for kind, pattern in (_GATES | _EVENTS).items():
        if re.fullmatch(pattern, words) or re.fullmatch(pattern, text):
            return kind
    return "vote" if _VOTE.fullmatch(text) and not text.isdecimal() else ""


def is_plainly_a_gate(text: str) -> bool:
    """A name such as G1 could be read as a vote, but AND or 2oo3 is no name."""
    numbered = re.fullmatch(r"([^\W\d]+)[ _-]*\d+\D*", text)
    return kind_of(text) in _GATES and (not numbered or kind_of(numbered[1]) == "vote")


def only_refers(text: str) -> bool:
    """Whether the type says no more than that the item is described elsewhere."""
    return bool(
        re.fullmatch(
            r"gate|intermediate|repeat(ed)?|duplicate|mirror(ed)?",
            plain(text).removesuffix("_event"),
        )
    )


def is_event(text: str) -> bool:
    return kind_of(text) in _EVENTS


def logic_of(
    name: str, text: str, needed: str, inputs: Sequence[str], place: Place, warnings: list[Problem]
) -> str:
    """As a study spells it. `needed` is the cell of a column of votes. Raises InputError."""

    def refuse(message: str, remedy: str) -> InputError:
        return InputError(Problem(f"the gate '{name}' {message}", remedy, place))

    kind, count = kind_of(text), len(inputs)
    if not inputs:
        raise refuse(
            "has no inputs",
            "List them; an outline needs a column headed Level. If it is not developed, give it "
            "the type 'undeveloped' and a value.",
        )
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*|\d{1,2}-[A-Za-z]{3}|\d{5}|0[.,]\d+", text):
        remedy = "A spreadsheet turns 2/3 into a date or a fraction. Write '2 of 3' instead."
        raise refuse(f"has the type '{text}'", remedy)
    if kind not in _GATES and (text or count > 1):
        remedy = "Use AND, OR, 2/3, NOT, XOR, NAND, NOR, INHIBIT or PAND."
        raise refuse(
            f"has the type '{text}', which is no kind of gate" if text else "has no type", remedy
        )
    if kind in ("not", "null") and count != 1:
        raise refuse(f"is a {text} with {count} inputs", "It takes one.")
    if kind == "inhibit" and count > 1:
        return f"{as_text(Formula('and', (*inputs[:-1],)))} when {as_text(inputs[-1])}"
    if kind in ("or", "and") and needed not in ("", "-", "0", "1" if kind == "or" else str(count)):
        message = (
            f"the vote number {needed} of '{name}' is not used, since it is an {kind.upper()} gate"
        )
        warnings.append(Assumption(message, "If it is a voting gate, make its type VOTE.", place))
    if kind != "vote":
        if kind == "not":
            return as_text(not_(inputs[0]))
        return as_text(Formula(kind if kind not in ("", "null", "inhibit") else "or", (*inputs,)))
    if not (vote := _VOTE.fullmatch(text) or _VOTE.fullmatch(needed)):
        raise refuse("does not say how many of its inputs must fail", "Write its type as '2 of 3'.")
    if (vote[3] and int(vote[3]) != count) or not 0 < int(vote[1]) <= count:
        raise refuse(
            f"has the vote {vote[0]}, but it has {count} input{'s' * (count > 1)}",
            "Correct the one or the other.",
        )
    if (vote[2] or "").lower() == "oo" and 2 * int(vote[1]) != count + 1:
        message = (
            f"{vote[0]} is read as a fault tree's vote: the gate occurs when {vote[1]} of {count} "
            "have failed"
        )
        remedy = f"If it means that {vote[1]} must work, write {count - int(vote[1]) + 1}/{count}."
        warnings.append(Assumption(message, remedy, place))
    return as_text(Formula("atleast", (*inputs,), int(vote[1])))
