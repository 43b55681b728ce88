"""The words of ASSIST and SURE text."""

import re
from typing import NamedTuple, NoReturn

from lambdatau.errors import InputError, Place, Problem

_WORD = re.compile(
    r"""(?P<space>\s+|\(\*.*?\*\)|\{.*?\})
    |(?P<number>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[ED][-+]?\d+)?)
    |(?P<name>[^\W\d_][\w$]*)
    |(?P<quoted>"[^"]*")
    |(?P<unclosed>\(\*|\{|")
    |(?P<sign>\*\*|\.\.|<=|>=|<>|==|\S)""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)


class Token(NamedTuple):
    kind: str
    text: str  # in upper case, unless quoted
    place: Place
    written: str = ""


def refuse(message: str, remedy: str, place: Place) -> NoReturn:
    raise InputError(Problem(message, remedy, place))


class Tokens:
    def __init__(self, text: str, start: Place) -> None:
        self._tokens, self.position, line = [], 0, start.line
        for found in _WORD.finditer(text):
            kind, word, place = str(found.lastgroup), found[0], Place(start.file, line)
            if kind == "unclosed":
                refuse(f"this {word} is never closed", "Close it.", place)
            if kind != "space":
                self._tokens.append(
                    Token(
                        kind,
                        word[1:-1] if kind == "quoted" else word.upper(),
                        place,
                        word.strip('"'),
                    )
                )
            line += word.count("\n") if line else 0
        self._tokens += [Token("end", "", self._tokens[-1].place if self._tokens else start)] * 3

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[self.position + ahead]

    def next(self) -> Token:
        self.position += self.peek().kind != "end"
        return self._tokens[self.position - 1]

    def replace(self, start: int, other: "Tokens") -> None:
        """Puts the other's in place of those from `start` up to here, and goes back to them."""
        ending = Token("sign", ";", self.peek().place)
        self._tokens[start : self.position] = [*other._tokens[:-3], ending]
        self.position = start

    def at(self, *words: str, ahead: int = 0) -> bool:
        return self.peek(ahead).text in words and self.peek(ahead).kind != "quoted"

    def take(self, *words: str) -> str:
        return self.next().text if self.at(*words) else ""

    def expect(self, *words: str) -> str:
        return self.take(*words) or self.unexpected(f"Write {' or '.join(map(repr, words))} here.")

    def name(self) -> Token:
        return self.next() if self.peek().kind == "name" else self.unexpected("Write a name here.")

    def unexpected(self, remedy: str) -> NoReturn:
        token = self.peek()
        refuse(
            "the text ends too soon"
            if token.kind == "end"
            else f"'{token.text[:30]}' is not expected",
            remedy,
            token.place,
        )
