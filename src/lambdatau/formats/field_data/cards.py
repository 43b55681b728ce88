"""The 80-column card forms of FAA-RD-74-16, appendix A, turned into tables."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.tables.grids import Grid
from lambdatau.formats.text import LARGEST_MODEL, read_text

# Each form is known by where its digits and blanks are.
_FORMS = {
    "equipment": r" {13}.{54}\d{5}",
    "status": r"\d{6} [UCEO0 ][ \d]{7}\d",
    "failure": r"\d{5} \d{3} [ \d]{9}\d",
    "action": r"\d{5}  .{6}  ",
    "part": r" \d{3} ",
}
_HEADINGS = {
    "status": "type location serial time status",
    "failures": "type location serial time description repair_hours man_hours part action",
    "part_failures": "type location part description disposition",
}
_Card = tuple[Place, str]


def _form(card: str) -> str | None:
    return next(
        (name for name, pattern in _FORMS.items() if re.match(pattern, card.ljust(80))), None
    )


def is_deck(path: str) -> bool:
    try:
        with Path(path).open("rb") as file:
            start = file.read(4000).replace(b"\0", b"").decode("ascii", "ignore")
    except OSError:
        return False
    cards = [line for line in start.splitlines() if line.strip()][:10]
    return 2 * sum(bool(_form(card)) and len(card.rstrip()) <= 80 for card in cards) > len(cards)


def _columns(card: str, first: int, last: int) -> str:
    return card[first - 1 : last].strip()


def deck_tables(paths: Sequence[str], decade: int | None, warnings: list[Problem]) -> list[Grid]:
    """A row's number is the line of its card."""
    deck = _Deck(warnings)
    for path in paths:
        for number, card in enumerate(read_text(path, LARGEST_MODEL, warnings).split("\n"), 1):
            form = _form(card) if len(card.rstrip()) <= 80 and "\t" not in card else None
            if form:
                deck.cards[form].append((Place(path, number), card.ljust(80)))
            elif card.strip():
                deck.error(
                    Place(path, number),
                    "this card is of no known form",
                    "Check its columns; use no tabs.",
                )
    tables = deck.tables(decade)
    if deck.errors:
        raise InputError(*deck.errors)
    grids = []
    for kind, rows in tables.items():
        if rows or kind == "failures":
            lines = [(0, _HEADINGS[kind].split()), *((place.line, cells) for place, cells in rows)]
            files = " or ".join(dict.fromkeys(place.file for place, _ in rows)) or paths[0]
            grids.append(Grid(files, kind, "", partial(iter, lines)))
    return grids


class _Deck:
    def __init__(self, warnings: list[Problem]) -> None:
        self.cards: dict[str, list[_Card]] = defaultdict(list)
        self.errors: list[Problem] = []
        self._warnings = warnings
        self._units: dict[str, list[str]] = {}

    def error(self, place: Place, message: str, remedy: str) -> None:
        self.errors.append(Problem(message, remedy, place))

    def tables(self, decade: int | None) -> dict[str, list[tuple[Place, list[str]]]]:
        for place, card in self.cards["equipment"]:
            unit = [_columns(card, *span) for span in ((14, 21), (31, 34), (41, 48))]
            if self._units.setdefault(card[67:72], unit) != unit:
                self.error(
                    place, f"the equipment code {card[67:72]} is given twice", "Give each its own."
                )
        spans = (32, 39), (41, 44), (6, 30), (46, 70), (72, 72)
        parts = [
            (place, [_columns(card, *span) for span in spans]) for place, card in self.cards["part"]
        ]
        return {
            "status": self._statuses(decade),
            "failures": self._failures(),
            "part_failures": parts,
        }

    def _unit(self, place: Place, card: str) -> list[str]:
        if card[:5] not in self._units:
            self.error(place, f"no card identifies the equipment {card[:5]}", "Add one.")
        return self._units.get(card[:5], ["", "", ""])

    def _statuses(self, decade: int | None) -> list[tuple[Place, list[str]]]:
        years = [_year(card) for _, card in self.cards["failure"]]
        if decade is None and not years and self.cards["status"]:
            remedy = "Give 'decade' in records.yaml, as 1970."
            self.error(
                self.cards["status"][0][0], "nothing shows which decade this year is in", remedy
            )
        earliest = (
            decade if decade is not None else (min(years) + max(years)) // 2 - 5 if years else 1970
        )
        rows, last = [], dict[str, list[str]]()
        for place, card in self.cards["status"]:
            year, month = earliest + (int(card[5]) - earliest) % 10, 0
            for entry in (card[at : at + 9] for at in range(7, 63, 11)):
                if not entry.strip():
                    continue
                digits = entry[1:].replace(" ", "0")
                if not digits.isdecimal():
                    self.error(
                        place, f"'{entry}' is not a status and time", "Write it as U07210000."
                    )
                    continue
                year, month = year + (int(digits[:2]) < month), int(digits[:2])  # over New Year
                row = [
                    *self._unit(place, card),
                    _time(year, digits),
                    entry[0].replace("0", "O").strip(),
                ]
                last[card[:5]] = max(row, last.get(card[:5], row), key=lambda each: each[3])
                rows.append((place, row))
        for row in last.values():
            row[4] = ""  # a unit's last entry closes its period
        return rows

    def _failures(self) -> list[tuple[Place, list[str]]]:
        actions = defaultdict(list)
        for place, card in self.cards["action"]:
            actions[card[:5], _columns(card, 8, 13)].append(
                (place, [_columns(card, 16, 40), _columns(card, 47, 60)])
            )
        rows = []
        for place, card in self.cards["failure"]:
            own = [cells for _, cells in actions.pop((card[:5], _columns(card, 75, 80)), [])]
            if card[69].strip("0 ") != (str(len(own)) if own else ""):
                message = (
                    f"column 70 counts {card[69].strip() or 'no'} parts, and {len(own)} have cards"
                )
                self._warnings.append(Problem(message, "Those with cards are taken.", place))
            hours = [self._tenths(place, _columns(card, *span)) for span in ((60, 63), (65, 68))]
            head = [
                *self._unit(place, card),
                _time(_year(card), card[12:20].replace(" ", "0")),
                _columns(card, 23, 57),
            ]
            rows += [
                (place, [*head, *(["", ""] if i else hours), *cells])
                for i, cells in enumerate(own or [["", ""]])
            ]
        for (_, name), cards in actions.items():
            self.error(
                cards[0][0],
                f"this equipment has no failure card '{name}'",
                "Check columns 8 to 13.",
            )
        return rows

    def _tenths(self, place: Place, text: str) -> str:
        if not text.isdecimal():
            return text
        message = (
            f"'{text}' has no decimal point, so it is taken "
            f"as {int(text) / 10:g} h, as Fortran would"
        )
        self._warnings.append(Problem(message, "Punch the point to be sure.", place))
        return str(int(text) / 10)


def _year(failure: str) -> int:
    year = int(failure[10:12].replace(" ", "0"))
    return year + (1900 if year >= 50 else 2000)


def _time(year: int, digits: str) -> str:
    return f"{year}-{digits[:2]}-{digits[2:4]} {digits[4:6]}:{digits[6:]}"
