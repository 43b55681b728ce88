"""Opens model files."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from lambdatau.api.arguments import checked
from lambdatau.api.fault_tree import FaultTree
from lambdatau.api.results import FilePath
from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.registry import STUDY, format_of, is_table

if TYPE_CHECKING:
    from lambdatau.api.study import Study


def is_study(path: str) -> bool:
    return format_of(path) is STUDY


def only_study(paths: Sequence[str]) -> str:
    if len(paths) > 1:
        remedy = "Give the study alone, and list the other files under its 'include'."
        raise InputError(
            Problem(
                "a study is read by itself", remedy, Place(next(filter(is_study, paths), paths[0]))
            )
        )
    return paths[0]


@checked
def load(path: FilePath, *more: FilePath) -> "FaultTree | Study":
    """Opens a study from a YAML file or a tree's workbook; or a tree from Open-PSA or Galileo.

    Parameters:
        path, more: the files. Their endings say which kind they are.

    Returns a `Study` or a `FaultTree`. Raises `InputError` with all that is wrong in them.

    >>> load("cooling/cooling.xml", "cooling/data.xml").tops  # from `lambdatau example cooling`
    ('no_cooling',)
    """
    paths = [os.fspath(each) for each in (path, *more)]
    if not any(is_study(each) or is_table(each) for each in paths):
        return FaultTree._read(paths)
    from lambdatau.api.study import Study
    from lambdatau.study.opening import read_study

    return Study._of(read_study(only_study(paths)), {})
