"""Merges a study with the files that it includes."""

import os
from collections.abc import Collection, Sequence
from pathlib import Path

from lambdatau.errors import InputError, Place, Problem, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.registry import GALILEO, STUDY, format_of, is_table, read_model
from lambdatau.formats.study import namespaces
from lambdatau.formats.study.from_open_psa import Included, included_model, settable_constants
from lambdatau.formats.yaml.nodes import Node, Text, place_at, read_yaml

FORMAT = "1"
_OWN_ONLY = "lambdatau", "title", "description", "source", "include"
EXPANDED = "assemblies", "instances", "component_tables"  # sections that become other items
_TREE = "Run a Galileo file with `lambdatau tree FILE --time T`, or `convert` it to a study."
_DEEPEST = 50


class MergedFiles:
    """`sections` are merged from every file. Other settings come from the first alone."""

    def __init__(
        self,
        raw_study: Node,
        file: str,
        sections: Collection[str],
        settings: Collection[str],
        errors: list[Problem],
        prefix: str = "",
        includers: Sequence[str] = (),
    ) -> None:
        """With a `prefix`, it is for a file that the `includers` include under that."""
        self.errors = errors
        self.warnings: list[Problem] = []
        self.included: Included | None = None
        self._sections, self._settings = {*sections, *EXPANDED}, settings
        self._seen = {Path(file).resolve()}
        self._open_psa: list[str] = []
        _check_format(raw_study, file, own=True)
        self.raw_study: Node = {key: value for key, value in raw_study.items() if key != "include"}
        self._include(raw_study, [*includers, file])
        if any(key in self.raw_study for key in EXPANDED):
            self._expand()
        if self._open_psa and not prefix:
            self._merge_open_psa()

    def _expand(self) -> None:
        """Writes out the instances of assemblies, and the components of tables."""
        from lambdatau.formats.study.assemblies import Assemblies
        from lambdatau.formats.study.component_tables import (
            read_component_tables,
            with_table_components,
        )

        given: Node = {key: self.raw_study.pop(key, None) for key in EXPANDED}
        for part in [*Assemblies(given, self.errors).parts(given)]:
            self._merge(part)
        if given["component_tables"] and isinstance(
            own := self.raw_study.get("components") or {}, dict
        ):
            rows = read_component_tables(given, self.warnings)
            self.raw_study[Text("components")] = with_table_components(own, rows)

    def _include_under_prefix(self, path: Path, prefix: str, chain: list[str]) -> None:
        from lambdatau.formats.study.conversion import as_study_sections

        part: Node = {"lambdatau": Text(FORMAT), "include": [Text(str(path.resolve()))]}
        if format_of(path.name) is STUDY:
            part = read_yaml(str(path), self.errors, self.warnings)
            _check_format(part, str(path), own=False)
        inner = MergedFiles(
            {"lambdatau": Text(FORMAT)} | part,
            str(path) if format_of(path.name) is STUDY else "",
            self._sections,
            self._settings,
            self.errors,
            prefix,
            chain,
        )
        if inner._open_psa:
            model = read_model(inner._open_psa)
            inner._merge(as_study_sections(model))
            self.warnings += model.warnings
        self.warnings += inner.warnings
        for key in (
            key
            for key in inner.raw_study
            if key in self._sections and key not in namespaces.SECTIONS
        ):
            message = f"'{key}' in a file that is included under a prefix is left out"
            self.warnings.append(
                Problem(
                    message,
                    "Write what you need of it in the study.",
                    place_of(key) or place_of(prefix),
                )
            )
        kept = {
            k: v
            for k, v in inner.raw_study.items()
            if k in namespaces.SECTIONS or k not in self._sections
        }
        self._merge(namespaces.prefixed(kept, prefix, {}))

    def _include(self, raw_study: Node, chain: list[str]) -> None:
        names = raw_study.get("include") or []
        for item in names if isinstance(names, list) else [names]:
            name: Node = item
            prefix: Node = ""
            if isinstance(item, dict) and item.keys() <= {"path", "prefix"}:
                name, prefix = item.get("path"), item.get("prefix", "")
            place = place_of(name) or place_at(raw_study, ["include"])
            if not isinstance(name, str) or not isinstance(prefix, str):
                remedy = "Give a list of them. One may be {path: FILE, prefix: NAME}."
                raise InputError(Problem("'include' takes file names", remedy, place))
            path = Path(beside(name, chain[-1]))
            if not os.path.isfile(path):  # noqa: PTH113 (this one never raises)
                remedy = "Paths start from the folder of the file that names them."
                raise InputError(*self.errors, Problem(f"there is no file '{path}'", remedy, place))
            if len(chain) > _DEEPEST:
                message = f"the includes are nested more than {_DEEPEST} deep"
                raise InputError(*self.errors, Problem(message, "List them in one file.", place))
            if path.resolve() in [Path(each).resolve() for each in chain]:
                message = f"the includes form a loop: {' -> '.join([*chain, str(path)])}"
                raise InputError(*self.errors, Problem(message, "Remove one.", place))
            if prefix:
                self._include_under_prefix(path, prefix, chain)
                continue
            if path.resolve() in self._seen:
                continue
            self._seen.add(path.resolve())
            if format_of(path.name) is STUDY:
                part = read_yaml(str(path), self.errors, self.warnings)
                _check_format(part, str(path), own=False)
                self._merge(part)
                self._include(part, [*chain, str(path)])
            elif is_table(path.name):
                from lambdatau.formats.tree_tables.reader import read_tree_tables

                self._merge(read_tree_tables([str(path)], self.warnings, included=True))
            elif format_of(path.name) is GALILEO:
                self._merge_dynamic(str(path))
            else:
                self._open_psa.append(str(path))

    def _merge_dynamic(self, path: str) -> None:
        from lambdatau.formats.study.from_galileo import dynamic_sections, in_hours

        try:
            model = read_model([path])
            self._merge(dynamic_sections(model))
        except InputError as error:
            raise InputError(*self.errors, *error.problems) from None
        self.warnings += [*model.warnings, in_hours(model)]

    def _merge_open_psa(self) -> None:
        parts = [self.raw_study.get(section) for section in ("components", "gates", "blocks")]
        elsewhere = {name for part in parts if isinstance(part, dict) for name in part}
        try:
            model = read_model(self._open_psa, elsewhere)
            constants = settable_constants(model, self.raw_study.get("parameters") or ())
            self.included = included_model(model, self._open_psa, constants)
            self._merge(self.included.sections)
        except InputError as error:  # its names would all be reported as undefined
            raise InputError(*self.errors, *error.problems) from None
        self.warnings += model.warnings

    def _merge(self, part: Node) -> None:
        for key, value in part.items():
            own = self.raw_study.get(key)
            if key == "component_tables" and own and value:
                own, value = (x if isinstance(x, list) else [x] for x in (own, value))
            if key in _OWN_ONLY or value is None:
                continue
            if key not in self._sections:
                if key in self._settings:
                    if value != own:
                        message = f"'{key}' in an included file has no effect"
                        self.warnings.append(Problem(message, "Set it in the study.", key.place))
                else:
                    self.raw_study[key] = value  # to be reported as unknown
            elif own is None:
                self.raw_study[key] = value
            elif isinstance(own, list) and isinstance(value, list):
                self.raw_study[key] = own + value
            elif isinstance(own, dict) and isinstance(value, dict):
                for name in value:
                    if name in own:
                        message = (
                            f"'{name}' is already defined at {place_at(own, [name], key=True)}"
                        )
                        self.errors.append(
                            Problem(message, "Rename one, or remove one.", name.place)
                        )
                self.raw_study[key] = own | {
                    name: each for name, each in value.items() if name not in own
                }
            else:
                message = (
                    f"'{key}' has another form than at {place_at(self.raw_study, [key], key=True)}"
                )
                self.errors.append(Problem(message, "Write both alike.", key.place))


def _check_format(raw_study: Node, file: str, *, own: bool) -> None:
    start = Place(file, 1, 1) if file else None
    if not isinstance(raw_study, dict):
        message = "the file is empty" if raw_study is None else "this is not a study"
        remedy = f"A study starts with 'lambdatau: {FORMAT}'."
        raise InputError(Problem(message, _TREE if format_of(file) is GALILEO else remedy, start))
    version = raw_study.get("lambdatau", None if own else Text(FORMAT))
    if version is None:
        remedy = f"Start the file with 'lambdatau: {FORMAT}'."
        raise InputError(Problem("the format version is missing", remedy, start))
    if version != FORMAT:
        message = f"this is study format '{version}', and only format {FORMAT} is known"
        remedy = "Correct it, or use a later lambdatau."
        raise InputError(Problem(message, remedy, place_at(raw_study, ["lambdatau"])))
