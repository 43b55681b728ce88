"""Whether the words of a maintenance action say that its part was replaced."""

import re
from functools import lru_cache

REPLACED, KEPT, UNCLEAR = "replaced", "not replaced", "unclear"

_VERB = (
    r"\b(?:replac|swap|exchang|renew|chang)\w*|\br ?[&/] ?r\b"
    r"|\b(?:fitted|installed) (?:a )?new\b|\bnew (?:\w+ )?(?:fitted|installed)\b"
)
_NO = r"(?:\b(?:no(?!\.? ?\d)|not|never|nothing|without|cannot|unnecessary)|n['’]t)\b"
_FILLER = r"(?:be|been|need|needed|for|to|a|any|parts?|was|is)"
_DENIED = re.compile(
    rf"(?:{_NO}|\binstead of|\brather than)(?: {_FILLER})* (?:{_VERB})"
    rf"|(?:{_VERB})(?: {_FILLER})* (?:not (?:needed|required|necessary|done)|unnecessary)"
)
_DOUBTED = re.compile(
    rf"{_NO}|\?|\b(?:pending|await|to be\b|to replace|will\b|should|must|may\b|if\b|due\b|later"
    r"|next\b|recommend|order|defer|schedul|plan(?:ned)?\b|need|requir|request|yet\b|unable)"
)
_OTHER_WORK = re.compile(
    r"\b(?:repair|adjust|clean|re-?seat|reset|(?:re)?tighten|(?:re)?calibrat|(?:re)?align|inspect"
    r"|test|check|lubricat|restart|reboot|(?:re)?solder|reconnect|none\b|no action|no fault|nff\b)"
)


@lru_cache(4096)
def outcome(action: str, part: str) -> str:
    """REPLACED, KEPT or UNCLEAR. Whatever is not plainly one of the first two is unclear."""
    action = action.casefold()
    clauses = re.split(r"[;,()]|\.(?! ?\d)| - |\b(?:and|but|then)\b", action)
    found = {_of_clause(each.strip(), part.casefold()) for each in clauses} - {None}
    if not found:
        return KEPT if _OTHER_WORK.search(action) else UNCLEAR
    return (found.pop() or UNCLEAR) if len(found) == 1 else UNCLEAR


def _of_clause(clause: str, part: str) -> str | None:
    if not (verb := re.search(_VERB, clause)):
        return None
    if _DENIED.search(clause):
        return KEPT
    if _DOUBTED.search(clause):
        return UNCLEAR
    if verb[0].startswith("chang"):  # a setting can be changed too
        rest = {*re.findall(r"[^\W\d]+", clause)} - {*re.findall(r"[^\W\d]+", part)}
        return REPLACED if rest <= {verb[0], "out", "the", "was", "it", "part"} else UNCLEAR
    return REPLACED
