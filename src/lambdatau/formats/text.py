"""The one place where a file's bytes become text."""

import codecs
import re

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.files import MEGABYTE, read_bytes

LARGEST_STUDY, LARGEST_MODEL = 50 * MEGABYTE, 500 * MEGABYTE
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']"""
# What a Western text, read as Windows-1252, never holds: the mark of some other code page.
_FOREIGN = (
    rb"[\x81\x83\x8d\x8f\x90\x9d]|\x82[\x9f-\xf1]|[\xc0-\xff]{4}|[\xa1-\xff]{6}"
    rb"|[a-z][\x82-\x84\x86-\x8b\x8e\x9b\x9f\xa2-\xa5\xb3\xb9][a-z]"
)
_UTF8 = rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x88][\x80-\xbf]"  # accents and punctuation


def read_text(path: str, most: int, warnings: list[Problem] | None = None) -> str:
    return decoded(read_bytes(path, most), path, warnings)


def read_program(path: str, warnings: list[Problem]) -> str:
    """An ASSIST or SURE file. Its code is ASCII, so any code page will do for its comments."""
    data = read_bytes(path, LARGEST_MODEL)
    if _encoding(data) == "utf-8" and not _is_utf8(data):
        warnings.append(_as_western(path))
        data = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace").encode()
    return decoded(data, path, warnings)


def decoded(
    data: bytes, path: str, warnings: list[Problem] | None = None, given: str | None = None
) -> str:
    """With plain line ends. The encoding is never guessed from the language.

    Given `warnings`, Western text that is not Unicode is taken as Windows-1252, with a warning.
    An encoding that the user has `given` outranks all but a byte-order mark.
    """
    marked = data.startswith(tuple(mark for mark, _ in _MARKS))
    encoding = given if given and not marked else _encoding(data)

    def refuse(message: str, remedy: str, start: int) -> InputError:
        line = len(data[: start + 1].splitlines())
        return InputError(Problem(message, remedy, Place(path, line)))

    if warnings is not None and not given and encoding == "utf-8" and not _is_utf8(data):
        if foreign := re.search(_FOREIGN, data):
            message = "the encoding is neither Unicode nor Windows-1252, or this is not text"
            raise refuse(message, "Other code pages look alike; save it as UTF-8.", foreign.start())
        if not data.startswith(codecs.BOM_UTF8) and not re.search(_UTF8, data):
            encoding = "cp1252"  # in a mixture, one name would read as two
            warnings.append(_as_western(path))
    try:
        text = data.decode(encoding)
    except LookupError:
        message = f"the {'given' if given else 'declared'} encoding '{encoding}' is unknown"
        raise refuse(message, "Save the file as UTF-8.", 0) from None
    except UnicodeError as error:
        start = min(getattr(error, "start", 0), len(data) - 1)
        message = f"byte 0x{data[start]:02x} is not valid in the encoding {encoding.upper()}"
        remedy = "All or part of the file may be in a legacy code page; save it as UTF-8."
        raise refuse(message, remedy, start) from None
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")


def _is_utf8(data: bytes) -> bool:
    return data.isascii() or data.decode("utf-8", "ignore").encode() == data


def _as_western(path: str) -> Problem:
    message = "the file is not UTF-8, so it is read as Windows-1252"
    remedy = "If names look wrong, save it as UTF-8, or for a table name its encoding."
    return Problem(message, remedy, Place(path))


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
