"""The tree as HTML whose gates fold. The browser does the layout."""

from collections.abc import Mapping, Sequence

from lambdatau.model.fault_tree import TreeModel
from lambdatau.report.templating import render
from lambdatau.report.tree_drawing.sheets import sheets_of
from lambdatau.report.tree_drawing.symbols import SYMBOLS


def draw(model: TreeModel, tops: Sequence[str], notes: Mapping[str, str]) -> str:
    sheets = sheets_of(model, tops, notes, folding=True)
    used = {item.symbol for sheet in sheets for item in sheet.root.walk()} | {"transfer"}
    symbols = {name: symbol for name, symbol in SYMBOLS.items() if name in used}
    return render("tree.html", sheets=sheets, symbols=symbols)
