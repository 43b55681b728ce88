"""What every decision provides."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lambdatau.errors import Problem
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.study_run import StudyRun


class Decision(NamedTuple):
    """A section that changes the study and reads its measures, and so works for every analysis."""

    section: str  # also the field of `StudyFigures` that holds its result
    check: Callable[[LoadedStudy, Any], Sequence[Problem] | None]  # raises errors, returns warnings
    run: Callable[[StudyRun, Any], object]
