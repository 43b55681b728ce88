"""Reads a study's files into one raw study, and makes changes to that."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from lambdatau.analyses.model import BuiltChain
from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.files import noting
from lambdatau.formats.registry import is_table
from lambdatau.formats.study.from_open_psa import Included
from lambdatau.formats.study.includes import MergedFiles
from lambdatau.formats.study.settings import Settings
from lambdatau.formats.yaml.nodes import Node, read_yaml
from lambdatau.solvers.field_data.assessment import Assessment
from lambdatau.study.changes import Changes, changed, matching
from lambdatau.study.loading.items import Checked
from lambdatau.study.loading.sections import SECTIONS

if TYPE_CHECKING:
    from lambdatau.study.loading.fitted import Fitted


class Origin(NamedTuple):
    """Where a study came from, and what has been read or built for it so far."""

    file: str  # the study's own; empty if it was built in Python
    digests: dict[str, str]  # of every file read so far
    changes: Changes  # those that the user made after reading
    included: Included | None  # its Open-PSA files
    warnings: Sequence[Problem]
    records: dict[tuple[str, str], Assessment]
    chains: dict[tuple[str, str], BuiltChain]
    fits: dict[object, "Fitted"]

    def branched(self, changes: Changes) -> "Origin":
        """For a study with a report of its own, which is to name only the files that it reads."""
        return self._replace(
            digests=dict(self.digests),
            changes=[*self.changes, *changes],
            records=dict(self.records),
            chains=dict(self.chains),
            fits=dict(self.fits),
        )


def merge_files(file: str, raw_study: Node, changes: Changes) -> Checked[tuple[Node, Origin]]:
    """The study in a file, or else the one that is given, with its includes and its changes."""
    errors, warnings = list[Problem](), list[Problem]()
    with noting() as digests:
        if raw_study is None and is_table(file):
            from lambdatau.formats.tree_tables.reader import read_tree_tables

            raw_study = read_tree_tables([file], warnings)
            if "components" not in raw_study:
                remedy = (
                    "If they are in another file, join the two: lambdatau convert A B study.yaml."
                )
                raise InputError(
                    Problem("this has gates, but no events with figures", remedy, Place(file))
                )
        raw_study = read_yaml(file, errors, warnings) if raw_study is None else raw_study
        whole = MergedFiles(raw_study, file, SECTIONS, Settings.known_keys(), errors)
    origin = Origin(
        file, digests, changes, whole.included, [*warnings, *whole.warnings], {}, {}, {}
    )
    raw_study, more, _ = with_changes(whole.raw_study, changes)
    return Checked((raw_study, origin), [*errors, *more])


def with_changes(raw_study: Node, changes: Changes, *, adding: bool = False) -> Checked[Node]:
    errors: list[Problem] = []
    for path, value in changes:
        try:
            for each in matching(raw_study, path):
                raw_study = changed(raw_study, each, value, SECTIONS, adding=adding)
        except InputError as error:
            errors += error.problems
    return Checked(raw_study, errors)
