"""The one place where input files are read: within a limit, and with a note of what was read."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from hashlib import sha256

from lambdatau.errors import InputError, Place, Problem, place_of

MEGABYTE = 10**6
# On a worker, the files that came with its job.
SUPPLIED: ContextVar[Mapping[str, bytes]] = ContextVar("SUPPLIED")
_NOTED: ContextVar[tuple[dict[str, str], ...]] = ContextVar("_NOTED", default=())


@contextmanager
def noting(digests: dict[str, str] | None = None) -> Iterator[dict[str, str]]:
    """The SHA-256 of each file read within, by path. It is empty for one that could not be read.

    A report then names the bytes that it rests on, even if the file is saved again meanwhile.
    """
    digests = {} if digests is None else digests
    earlier = _NOTED.set((*_NOTED.get(), digests))
    try:
        yield digests
    finally:
        _NOTED.reset(earlier)


def forget(path: str) -> None:
    """For a file that proved to be no input."""
    for digests in _NOTED.get():
        del digests[path]


def read_bytes(path: str, most: int = 2000 * MEGABYTE) -> bytes:
    for digests in _NOTED.get():
        digests.setdefault(path, "")
    data = SUPPLIED.get({}).get(path)
    data = _from_disk(path, most) if data is None else data
    digest = sha256(data).hexdigest()
    for digests in _NOTED.get():
        if digests[path] not in ("", digest):
            message = "the file has changed since it was first read"
            raise InputError(Problem(message, "Load the model again.", Place(path)))
        digests[path] = digest
    return data


def _from_disk(path: str, most: int) -> bytes:
    try:
        with open(path, "rb") as file:  # noqa: PTH123 (pathlib is slow to import)
            size = os.fstat(file.fileno()).st_size
            pieces = [] if size > most else [file.read(size)]
            while size <= most and (piece := file.read(MEGABYTE)):  # a pipe tells no size
                pieces.append(piece)
                size += len(piece)
    except (OSError, ValueError) as error:
        folder = os.path.isdir(path)  # noqa: PTH112
        remedy = "Name a file, not a folder." if folder else "Check the path."
        message = f"cannot be read: {getattr(error, 'strerror', error)}"
        raise InputError(Problem(message, remedy, Place(path))) from None
    if size > most:
        message = f"the file is larger than {most // MEGABYTE:,} MB, the limit for its kind"
        raise InputError(Problem(message, "Split it.", Place(path)))
    return b"".join(pieces)


def beside(name: str, naming_file: str | None = None) -> str:
    """The path of a file that another one names; by default the one in which `name` stands."""
    from pathlib import Path

    if naming_file is None:
        place = place_of(name)
        naming_file = place.file if place and place.line else ""  # not so for --set
    return str(Path(naming_file).parent / name.replace("\\", "/"))


@lru_cache
def nearby(path: str, first: str) -> str:
    """As seen from the first input's folder, so that a report is the same wherever it is made."""
    from pathlib import Path

    folder = Path(first).parent
    return Path(path).relative_to(folder).as_posix() if folder in Path(path).parents else path


def where(place: Place | None, inputs: Iterable[str]) -> str:
    """The file and line, for a report on these inputs."""
    return str(Place(nearby(place.file, next(iter(inputs), "")), place.line)) if place else ""


def short_name(path: str) -> str:
    """For a title."""
    return os.path.basename(os.path.abspath(path))  # noqa: PTH100, PTH119
