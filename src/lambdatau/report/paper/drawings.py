"""Cuts drawings into the pages of an appendix, which are numbered A-1, A-2 and so on."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, Gate, TreeModel
from lambdatau.model.logic import failure_logic, names_in
from lambdatau.model.networks import Network
from lambdatau.report.canvas import Canvas
from lambdatau.report.exhibits import BlockPicture, Drawing, TrackPicture, TreePicture
from lambdatau.report.pictures import as_svg
from lambdatau.report.tree_drawing.sheets import DrawnEvent, sheets_of
from lambdatau.report.tree_drawing.svg import Painter
from lambdatau.report.tree_drawing.symbols import SYMBOLS

# The room on either paper, in pixels; and a pixel in points, so that text of 10 has 6.2 pt.
WIDTH, HEIGHT, POINTS = 1170, 780, 0.62
_GAP, _MOST_PAGES, _RECENT = 16, 400, 10


class Page(NamedTuple):
    title: str
    svg: str
    size: tuple[float, float]  # in points


class Appendix(NamedTuple):
    pages: Sequence[Page]
    places: Sequence[tuple[str, str]]  # each gate and event, with its pages
    symbols: Sequence[str]  # those that are used
    remarks: Sequence[str]  # on what is left out


def label(page: int) -> str:
    return f"A-{page + 1}"


def _for_paper(svg: str) -> str:
    """In a font that is always there, which is wider than the screen's."""
    return svg.replace(
        "font:11px Helvetica,Arial,sans-serif", "font-size:10px;font-family:DejaVu Sans"
    )


def _size(root: DrawnEvent) -> tuple[float, float]:
    return Painter(Canvas(""), root).size(root)


def _fits(root: DrawnEvent) -> bool:
    across, down = _size(root)
    return across <= WIDTH and down <= HEIGHT - 4


def _placed(roots: Sequence[DrawnEvent]) -> list[list[tuple[DrawnEvent, float, float]]]:
    """Small sheets share a page. Each takes the first room that it fits on a recent page."""
    pages: list[list[tuple[DrawnEvent, float, float]]] = []
    rooms: list[tuple[int, float, float, float, float]] = []  # a page, a corner and a size
    for root in roots:
        across, down = _size(root)
        fitting = (
            r for r in rooms if r[0] >= len(pages) - _RECENT and across <= r[3] and down <= r[4]
        )
        if room := min(fitting, key=lambda each: (each[0], each[2], each[1]), default=None):
            rooms.remove(room)
        else:
            room = len(pages), 0, 2, WIDTH, HEIGHT - 4
            pages.append([])
        page, x, y, width, height = room
        pages[page].append((root, x, y))
        rooms.append((page, x + across + _GAP, y, width - across - _GAP, down))
        rooms.append((page, x, y + down + _GAP, width, height - down - _GAP))
    return pages


def _natural(name: str) -> list[str]:
    return [
        part.zfill(12) if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())
    ]


class _Pages:
    def __init__(self) -> None:
        self.pages: list[Page] = []
        self.places: dict[str, dict[int, None]] = defaultdict(dict)
        self.symbols: set[str] = set()
        self.remarks: list[str] = []

    def add_tree(self, picture: TreePicture, title: str) -> None:
        placed = _placed([sheet.root for sheet in sheets_of(picture, folding=False, fits=_fits)])
        if len(placed) > _MOST_PAGES:
            self.remarks.append(
                f"The fault tree would fill {len(placed):,} pages, so it is only in the HTML "
                "report."
            )
            return
        items = [
            (page, item)
            for page, own in enumerate(placed, len(self.pages))
            for root, _, _ in own
            for item in root.walk()
        ]
        targets = {
            item.number: page for page, item in items if item.number and item.symbol != "transfer"
        }
        sources = {
            item.number: label(page) for page, item in reversed(items) if item.symbol == "transfer"
        }
        # The index gives first the page on which a gate is developed.
        for page, item in sorted(items, key=lambda each: each[1].symbol == "transfer"):
            item.mark = label(targets[item.number]) if item.symbol == "transfer" else item.mark
            self.symbols.add(item.symbol)
            if item.name:
                self.places[item.name][page] = None
        for own in placed:
            canvas = Canvas(title)
            for name, (outline, _) in SYMBOLS.items():
                canvas.define(name, outline)
            ends = [(x + _size(root)[0], y + _size(root)[1] + 2) for root, x, y in own]
            canvas.fix_size(max(x for x, _ in ends), max(y for _, y in ends))
            for root, x, y in own:
                Painter(canvas, root, sources).paint(root, x, y)
            names = [root.name or root.label for root, _, _ in own]
            self._add(
                f"{title}: {', '.join(names[:6])}{', ...' if names[6:] else ''}".removesuffix(": "),
                canvas.svg(),
                canvas.size,
            )

    def _add(self, title: str, svg: str, size: tuple[float, float]) -> None:
        scale = min(WIDTH / size[0], HEIGHT / size[1], 1.2) * POINTS
        self.pages.append(Page(title, _for_paper(svg), (size[0] * scale, size[1] * scale)))

    def add(self, picture: Drawing) -> None:
        if isinstance(picture, TreePicture):
            self.add_tree(picture, "Fault tree")
            return
        svg = "" if isinstance(picture, TrackPicture) else as_svg(picture.title, [picture])
        found = re.search(r'viewBox="0 0 (\S+) ([^"]+)"', svg)
        if found and float(found[1]) <= WIDTH and float(found[2]) <= HEIGHT:
            self._add(picture.title, svg, (float(found[1]), float(found[2])))
        elif isinstance(picture, BlockPicture) and not isinstance(picture.diagram, Network):
            top, logic = "The block diagram is broken", failure_logic(picture.diagram)
            events = dict.fromkeys(names_in(logic), BasicEvent(constant(0)))
            tree = TreePicture(TreeModel("", {top: Gate(logic)}, events), [top], picture.notes)
            self.add_tree(tree, f"{picture.title}, as a fault tree")
        else:
            self.remarks.append(
                f"'{picture.title}' does not suit a page, so it is only in the HTML report."
            )


def appendix_of(pictures: Sequence[Drawing]) -> Appendix:
    found = _Pages()
    for picture in sorted(pictures, key=lambda each: not isinstance(each, TreePicture)):
        found.add(picture)

    def index() -> Iterator[tuple[str, str]]:
        for name in sorted(found.places, key=_natural):
            yield name, ", ".join(map(label, found.places[name]))

    symbols = [name for name, (_, words) in SYMBOLS.items() if words and name in found.symbols]
    return Appendix(found.pages, [*index()], symbols, [*dict.fromkeys(found.remarks)])


def key_of(symbols: Sequence[str]) -> Page:
    """The symbols, two to a row, with what each means."""
    canvas = Canvas("Symbols")
    canvas.fix_size(720, 50 * ((len(symbols) + 1) // 2))
    for i, name in enumerate(symbols):
        outline, words = SYMBOLS[name]
        canvas.define(name, outline)
        canvas.symbol(name, x := 4 + 360 * (i % 2), y := 50 * (i // 2) + 2, "")
        words = "transfer: goes on at the page named" if name == "transfer" else words
        canvas.text([(words, "start")], x + 56, y + 22, 0)
    return Page("Symbols", _for_paper(canvas.svg()), (720 * 0.66, canvas.size[1] * 0.66))
