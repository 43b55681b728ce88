"""Makes the workbench's page from the files as they are now."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from secrets import token_hex

from lambdatau.api.study import Study, StudyResults
from lambdatau.errors import InputError, LambdatauError, Problem
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.registry import WORKBOOK, format_of
from lambdatau.formats.text import LARGEST_STUDY, read_text
from lambdatau.report.difference import movements
from lambdatau.report.document import Document, Section
from lambdatau.report.files import ENDINGS, write_as
from lambdatau.report.page import as_page
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.changes import Changes
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.opening import read_study
from lambdatau.study.results import StudyFigures
from lambdatau.workbench.watch import FileWatcher
from lambdatau.workbench.what_if import (
    Controls,
    Picks,
    controls_of,
    first_units,
    with_alternatives,
    with_failed,
    with_values,
)

_MOST_PAGES, _MOST_ERRORS, _WIDEST_EXCERPT = 16, 50, 300


class Bench:
    """`run` takes a study, and whether its details are wanted."""

    def __init__(self, path: str, changes: Changes, run: Callable[[Study, bool], StudyResults]):
        self._path, self._changes, self._run = path, changes, run
        self._lock = threading.Lock()  # one analysis at a time
        self._diagram_caches: dict[float | None, DiagramCache] = {}
        self._watch: FileWatcher | None = None
        self._stamp = ""
        self._digests: dict[str, str] = {}
        self._study: LoadedStudy | LambdatauError
        self._baseline: StudyFigures | None = None
        self._pages: dict[Picks, str] = {}

    def stamp(self) -> str:
        """A page that has another is out of date."""
        return "" if not self._watch or self._watch.stale() else self._stamp

    def page(self, picks: Picks) -> str:
        with self._lock:
            if not self.stamp():
                self._read()
            if picks not in self._pages:
                self._pages = dict([*self._pages.items()][1 - _MOST_PAGES :])
                self._pages[picks] = self._made(picks)
            return self._pages[picks]

    def download(self, picks: Picks, ending: str) -> tuple[str, bytes]:
        """A name for the file, and the report as `-o` would write it."""
        with self._lock:
            if not self.stamp():
                self._read()
            if isinstance(study := self._study, LambdatauError):
                raise study
            final = with_values(with_alternatives(study, picks.alternatives), picks.values)
            document = self._report(
                study, final, picks._replace(failed=first_units(final, picks.failed))
            )
            name, file = Path(self._path).stem + ending, BytesIO()
            write_as(file, document, name)
            return name, file.getvalue()

    def _read(self) -> None:
        folders: list[str] = []
        with noting() as self._digests:
            try:
                self._study = read_study(self._path, self._changes)
            except LambdatauError as error:
                self._study = error
                places = (each.place for each in _problems(error))
                folders = [place.file for place in places if place and place.file]
        self._baseline, self._pages, self._stamp = None, {}, token_hex(8)
        self._watch = FileWatcher(self._digests, folders)
        for diagram_cache in self._diagram_caches.values():  # its simulations still hold
            diagram_cache.diagrams.clear()

    def _made(self, picks: Picks) -> str:
        """An error takes the report's place: figures from before it would be wrong."""
        controls, problems = Controls(), list[Problem]()
        try:
            if isinstance(study := self._study, LambdatauError):
                raise study
            changed = final = study
            try:
                changed = final = with_alternatives(study, picks.alternatives)
                final = with_values(changed, picks.values)
            finally:  # as far as the picks hold, so that a bad one can be mended
                controls = controls_of(study, changed, final)
            picks = picks._replace(failed=first_units(final, picks.failed))
            document = self._report(study, final, picks)
        except LambdatauError as error:
            document, problems = Document(short_name(self._path), [], {}), _problems(error)
        return as_page(
            document,
            "workbench.html",
            picks=picks,
            controls=controls,
            stamp=self._stamp,
            problems=[(each, [*self._excerpt(each)]) for each in problems[:_MOST_ERRORS]],
            count=len(problems),
            endings=ENDINGS,
        )

    def _report(self, study: LoadedStudy, changed: LoadedStudy, picks: Picks) -> Document:
        changed = with_failed(changed, picks.failed)
        results = self._run(Study._of(changed, self._diagram_caches), True)
        document = results._document()
        if changed is study:
            self._baseline = results._results
            return document
        if not self._baseline:
            self._baseline = self._run(
                Study._of(varied(study, []), self._diagram_caches), False
            )._results
        blocks = movements(self._baseline, results._results, ("Baseline", "What if"))
        return document._replace(
            title=f"{document.title}: what if",
            terms=[*document.terms, *(("Alternative", name) for name in picks.alternatives)],
            sections=[Section("Against the baseline", blocks=blocks), *document.sections],
        )

    def _excerpt(self, problem: Problem) -> Iterator[tuple[int, str]]:
        """The lines around it, if it is in a file that the study reads."""
        if (place := problem.place) and place.line and self._digests.get(place.file):
            with suppress(InputError):
                if format_of(place.file) is not WORKBOOK:
                    lines = read_text(place.file, LARGEST_STUDY, []).split("\n", place.line + 1)
                    for number in range(
                        max(place.line - 1, 1), min(place.line + 1, len(lines)) + 1
                    ):
                        yield number, lines[number - 1][:_WIDEST_EXCERPT].expandtabs(4)


def _problems(error: LambdatauError) -> list[Problem]:
    if isinstance(error, InputError):
        return list(error.problems)
    return [Problem(str(error).removesuffix("."))]
