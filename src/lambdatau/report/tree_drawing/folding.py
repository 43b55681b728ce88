"""The tree as HTML whose gates fold. The browser does the layout."""

from lambdatau.report.exhibits import TreePicture
from lambdatau.report.templating import render
from lambdatau.report.tree_drawing.sheets import sheets_of
from lambdatau.report.tree_drawing.symbols import SYMBOLS


def draw(picture: TreePicture) -> str:
    sheets = sheets_of(picture, folding=True)
    used = {item.symbol for sheet in sheets for item in sheet.root.walk()} | {"transfer"}
    symbols = {name: symbol for name, symbol in SYMBOLS.items() if name in used}
    return render("tree.html", sheets=sheets, symbols=symbols, marked=bool(picture.marked))
