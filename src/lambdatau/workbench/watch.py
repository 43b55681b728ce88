"""Tells whether any file of a study has been saved since it was read."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from lambdatau.errors import InputError
from lambdatau.formats.files import noting, read_bytes


class FileWatcher:
    """Folders are watched too: a missing include may appear, or another table of records."""

    def __init__(self, digests: Mapping[str, str], folders: Iterable[str] = ()) -> None:
        files = [Path(each) for each in digests]
        self._paths = [*files, *{file.parent for file in files}, *map(Path, folders)]
        self._seen: list[object] | None = [*map(_state, self._paths)]
        try:  # one may have been saved between the reading and now
            with noting(dict(digests)):
                for path in (path for path, digest in digests.items() if digest):
                    read_bytes(path)
        except InputError:
            self._seen = None

    def stale(self) -> bool:
        return self._seen != [*map(_state, self._paths)]


def _state(path: Path) -> object:
    with suppress(OSError, ValueError):
        if path.is_dir():  # without editors' drafts and locks, or reports
            names = (each.name for each in path.iterdir())
            return {n for n in names if n[0] not in ".~#" and not n.endswith(("~", ".html"))}
        status = path.stat()
        return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
    return None
