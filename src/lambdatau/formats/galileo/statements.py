"""Splits a Galileo file into statements, each a list of words that know their place."""

import re
from typing import NamedTuple

from lambdatau.errors import InputError, Place, Problem

_TOKEN = re.compile(
    r"""(?P<blank>\s+|(?://|\#)[^\n]*|/\*.*?\*/)
    | ["“](?P<quoted>[^"“”\n]*)["”]
    | (?P<end>;)
    | (?P<word>(?:[^\s"“”;=/]|/(?![/*]))+ (?:(?<=<)= | [ \t]*=[ \t]* (?:"[^"\n]*"|[^\s";]*))?)""",
    re.VERBOSE | re.DOTALL,
)


class Word(NamedTuple):
    text: str
    place: Place
    quoted: bool


def statements(text: str, path: str) -> list[list[Word]]:
    found: list[list[Word]] = [[]]
    at, line, line_start = 0, 1, 0
    while at < len(text):
        place = Place(path, line, at - line_start + 1)
        if not (token := _TOKEN.match(text, at)):
            what = "this comment" if text[at] == "/" else "this quotation mark"
            message = (
                "this '=' follows no attribute" if text[at] == "=" else f"{what} is never closed"
            )
            raise InputError(Problem(message, "Correct it.", place))
        if token.lastgroup == "end":
            found.append([])
        elif token.lastgroup == "quoted":
            found[-1].append(Word(token["quoted"], place, True))
        elif token.lastgroup == "word":
            found[-1].append(Word(re.sub(r"\s", "", token[0]), place, False))
        at = token.end()
        if breaks := token[0].count("\n"):
            line, line_start = line + breaks, text.rindex("\n", 0, at) + 1
    if found[-1]:
        remedy = (
            "End each statement with ';'. The file may have been cut short, or not be Galileo text."
        )
        raise InputError(Problem("this statement has no end", remedy, found[-1][0].place))
    return [each for each in found if each]
