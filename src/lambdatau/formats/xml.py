"""XML as a tree of elements that know their place. Nothing outside the file is ever read."""

import re
from typing import NoReturn
from xml.parsers import expat

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.text import LARGEST_MODEL, read_text
from lambdatau.model.logic import DEEPEST_NESTING


class Element:
    __slots__ = ("attributes", "children", "place", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], place: Place) -> None:
        self.tag = tag
        self.attributes = attributes
        self.place = place
        self.children: list[Element] = []
        self.text = ""


def read_xml(path: str) -> Element:
    whole = read_text(path, LARGEST_MODEL)
    text = whole.lstrip()  # a blank line above the declaration is harmless
    if not text:
        raise InputError(Problem("the file is empty", "Check the path.", Place(path)))
    skipped = whole.count("\n", 0, len(whole) - len(text))
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    document = Element("", {}, Place(path))
    unclosed = [document]

    def here() -> Place:
        return Place(path, parser.CurrentLineNumber + skipped)

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, here())
        unclosed[-1].children.append(element)
        unclosed.append(element)
        if len(unclosed) > DEEPEST_NESTING:
            message = f"elements are nested more than {DEEPEST_NESTING} deep"
            raise InputError(Problem(message, "Name some parts as gates or parameters.", here()))

    def characters(data: str) -> None:
        if unclosed[-1].text or not data.isspace():
            unclosed[-1].text += data

    def refuse_entity(name: str, *_: object) -> NoReturn:
        message = f"the XML entity '{name}' is refused: entities can read other files or swell"
        remedy = "Write the text in place, or name the other file as a further input."
        raise InputError(Problem(message, remedy, here()))

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: unclosed.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = refuse_entity
    # With an external DTD, expat would drop an unknown entity from an attribute without a word.
    parser.NotStandaloneHandler = lambda: _no_entities(whole, path)
    try:
        parser.Parse(text.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        cause, last = expat.ErrorString(error.code), unclosed[-1]
        if not text.startswith("<"):
            remedy = "This is not an XML file; give an Open-PSA model."
        elif last is not document and cause in ("mismatched tag", "no element found"):
            remedy = f"Close <{last.tag}>, which opens on line {last.place.line}."
        else:
            remedy = "Mend the markup here: quotes must be straight; in text write &amp; and &lt;."
        place = Place(path, error.lineno + skipped, error.offset + 1)
        raise InputError(Problem(f"broken XML: {cause}", remedy, place)) from None
    return document.children[0]


def _no_entities(text: str, path: str) -> int:
    for found in re.finditer(r"<!--.*?-->|<!\[CDATA\[.*?]]>|&([^\W\d][\w.-]*);", text, re.DOTALL):
        if found[1] not in (None, "amp", "lt", "gt", "quot", "apos"):
            message = f"the XML entity '{found[1]}' is refused: external DTDs are not read"
            place = Place(path, text.count("\n", 0, found.start()) + 1)
            raise InputError(Problem(message, "Write the text in place.", place))
    return 1
