"""An error in one value, raised so that the rest of the study can still be checked."""

from lark import UnexpectedInput, UnexpectedToken

from lambdatau.errors import Place, Problem
from lambdatau.formats.yaml.nodes import Text


class FieldError(ValueError):
    """With no problems, it follows from one that is reported elsewhere."""

    def __init__(self, message: str = "", remedy: str = "", place: Place | None = None) -> None:
        super().__init__(message)
        self.problems = [Problem(message, remedy, place)] if message else []


def place_in(text: str, offset: int) -> Place | None:
    return text.place_of(offset) if isinstance(text, Text) else None


def unreadable(text: str, error: UnexpectedInput, remedy: str) -> FieldError:
    short = " ".join(text.split()) if len(text) < 70 else "this"
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return FieldError(f"'{short}' is unfinished", remedy, place_in(text, len(text)))
    offset = error.pos_in_stream or 0
    word = (text[offset:].split() or [""])[0]
    return FieldError(f"'{word}' is not expected in '{short}'", remedy, place_in(text, offset))
