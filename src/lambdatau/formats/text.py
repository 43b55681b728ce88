"""The one place where a file's bytes become text."""

import codecs
import re
from collections.abc import Mapping
from contextvars import ContextVar

from lambdatau.errors import InputError, Place, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']"""


# On a worker, the files that came with its job.
SUPPLIED: ContextVar[Mapping[str, bytes]] = ContextVar("SUPPLIED")


def read_bytes(path: str) -> bytes:
    if (supplied := SUPPLIED.get({}).get(path)) is not None:
        return supplied
    try:
        with open(path, "rb") as file:  # noqa: PTH123 (pathlib is slow to import)
            return file.read()
    except OSError as error:
        remedy = "Name a file, not a folder." if error.errno == 21 else "Check the path."
        message = f"cannot be read: {error.strerror}"
        raise InputError(Problem(message, remedy, Place(path))) from None


def read_text(path: str, warnings: list[Problem] | None = None) -> str:
    """The file's text with plain line ends. The encoding is never guessed from the language.

    Given `warnings`, text that is not Unicode is taken as Windows-1252, with a warning.
    """
    data = read_bytes(path)
    encoding = _encoding(data)
    if (
        warnings is not None
        and encoding == "utf-8"
        and data.decode("utf-8", "ignore").encode() != data
    ):
        encoding = "cp1252"
        message = "the file is not UTF-8, so it is read as Windows-1252"
        warnings.append(Problem(message, "If names look wrong, save it as UTF-8.", Place(path)))
    try:
        text = data.decode(encoding)
    except LookupError:
        message = f"the declared encoding '{encoding}' is unknown"
        raise InputError(Problem(message, "Save the file as UTF-8.", Place(path, 1))) from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        message = f"byte 0x{data[start]:02x} is not valid in the encoding {encoding.upper()}"
        remedy = "The file may be in a legacy code page, or not be text; save it as UTF-8."
        place = Place(path, len(data[: start + 1].splitlines()))
        raise InputError(Problem(message, remedy, place)) from None
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    # What the bytes show outranks a declaration, which editors leave alone when they re-save.
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    declared = re.match(_DECLARED, data)
    name = declared[1].decode() if declared else "utf-8"
    return "utf-8" if name.lower().startswith("utf") else name
