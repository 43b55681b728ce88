"""The texts of a study's own YAML files with the edits so far, and their history."""

import codecs
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from lambdatau.errors import InputError
from lambdatau.formats.files import SUPPLIED, read_bytes
from lambdatau.formats.registry import STUDY, format_of
from lambdatau.formats.text import LARGEST_STUDY, decoded
from lambdatau.formats.yaml.nodes import Node
from lambdatau.formats.yaml.rewriting import plain_data, rewritten
from lambdatau.report.files import write_whole
from lambdatau.workbench.editing.comparison import merged
from lambdatau.workbench.editing.outline import included_yaml

NEW_STUDY = b"""\
lambdatau: 1
title: New study

components: {}

gates:
  top: any of ()
"""
_MOST_UNDONE = 200
Files = Mapping[str, bytes]  # by path, the study's own file first


@lru_cache(16)
def _text(content: bytes, file: str) -> str:
    return decoded(content, file, [])


@lru_cache(16)
def data_of(content: bytes, file: str) -> Node:
    """Shared, so never to be changed."""
    return plain_data(_text(content, file), file)


def with_data(content: bytes, file: str, data: Node) -> bytes:
    """The file made to say this. It keeps its encoding, and each line keeps its ending."""
    if data == (old := data_of(content, file)):
        return content
    text = rewritten(_text(content, file), file, old, data)
    marks = {
        codecs.BOM_UTF8: "utf-8",
        codecs.BOM_UTF16_LE: "utf-16-le",
        codecs.BOM_UTF16_BE: "utf-16-be",
    }
    mark = next((each for each in marks if content.startswith(each)), b"")
    for encoding in marks.get(mark, "utf-8"), "cp1252":
        with suppress(UnicodeError):
            lines = content[len(mark) :].decode(encoding).split("\n")
            endings = {line.removesuffix("\r"): line.endswith("\r") for line in lines[::-1]}
            usual = 2 * sum(line.endswith("\r") for line in lines) >= len(lines) - 1 > 0
            pieces = (
                f"{e}\r\n" if endings.get(e, usual) else f"{e}\n" for e in text.split("\n")[:-1]
            )
            result = mark + "".join(pieces).encode(encoding)
            with suppress(InputError):
                if _text(result, file) == text:
                    return result
    return text.encode()


@contextmanager
def in_place_of_the_disk(files: Files) -> Iterator[None]:
    token = SUPPLIED.set(files)
    try:
        yield
    finally:
        SUPPLIED.reset(token)


class Draft:
    def __init__(self, path: str) -> None:
        """If there is no such file, it is a new study."""
        self.path = path
        self.saved = self.on_disk()  # what the edits were made to
        self.files = self.saved or ({} if Path(path).exists() else {path: NEW_STUDY})
        self.earlier: list[Files] = []
        self.later: list[Files] = []

    @property
    def unsaved(self) -> bool:
        return self.files != self.saved

    def on_disk(self) -> Files:
        files: dict[str, bytes] = {}
        pending = [self.path] if format_of(self.path) is STUDY else []
        seen = set[Path]()
        for file in pending:
            if Path(file).resolve() not in seen:
                seen.add(Path(file).resolve())
                with suppress(InputError):  # the study's loader reports it
                    files[file] = read_bytes(file, LARGEST_STUDY)
                    pending += included_yaml(file, data_of(files[file], file))
        return files

    def data(self, files: Files | None = None) -> dict[str, Node]:
        found = {f: data_of(content, f) for f, content in (files or self.files).items()}
        return {file: data for file, data in found.items() if isinstance(data, dict)}

    def proposed(self, data: Mapping[str, Node], base: Files | None = None) -> Files:
        """The files as they would be with these data."""
        return {
            file: with_data(content, file, data[file]) if file in data else content
            for file, content in (base or self.files).items()
        }

    def take(self, files: Files) -> None:
        if files != self.files:
            self.earlier = [*self.earlier[1 - _MOST_UNDONE :], self.files]
            self.files, self.later = files, []

    def undo(self) -> None:
        if self.earlier:
            self.later.append(self.files)
            self.files = self.earlier.pop()

    def redo(self) -> None:
        if self.later:
            self.earlier.append(self.files)
            self.files = self.later.pop()

    def start_from(self, disk: Files, files: Files) -> None:
        """Earlier versions lack what was saved meanwhile, so there is no going back to them."""
        self.saved, self.files, self.earlier, self.later = disk, files, [], []

    def merged_with(self, disk: Files) -> tuple[Files, list[str]]:
        """The edits made to the files as they are now, or else the paths at which they clash."""
        clashes, data = list[str](), {}
        for file in (
            each for each, content in self.files.items() if content != self.saved.get(each)
        ):
            try:
                base, mine, theirs = (
                    data_of(e[file], file) for e in (self.saved, self.files, disk)
                )
                data[file] = merged(base, mine, theirs, clashes)
                with_data(disk[file], file, data[file])
            except (InputError, KeyError):  # it is gone, new, or broken
                clashes.append(file)
        return ({}, clashes) if clashes else (self.proposed(data, disk), [])

    def save(self) -> None:
        """Only the files that were edited are written, each whole or not at all."""
        for file, content in self.files.items():
            if content != self.saved.get(file):
                write_whole(file, lambda stream, content=content: stream.write(content))  # type: ignore[misc]
                self.saved = {**self.saved, file: content}


def digest(files: Files) -> str:
    return sha256(repr([*files.items()]).encode()).hexdigest()
