"""Writes a study as YAML."""

import os
import re

import yaml

from lambdatau.errors import InputError, Problem
from lambdatau.formats.files import beside
from lambdatau.formats.study.from_open_psa import Included
from lambdatau.formats.yaml.nodes import Node, to_python

# The keys whose value can name a file or a folder.
_PATH_KEYS = {"path", "file", "records", "settings", "register", "observed", "outcomes"}
_PATH_KEYS |= {"fitted_life", "fitted_repair"}


def as_yaml(study: Node) -> str:
    data = to_python(study)
    return yaml.dump(data, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=1000)


def study_text(raw_study: Node, included: Included | None, folder: str) -> str:
    """For a file in that folder. The items from Open-PSA files are left to those files."""
    own = with_paths_from(folder, raw_study)
    for section, items in included.sections.items() if included else ():
        for name, item in items.items():
            if own.get(section, {}).pop(name, None) != item:
                message = f"'{name}' is changed, but it comes from an Open-PSA file"
                raise InputError(Problem(message, "Change it there, or convert that file first."))
    if included:
        own["include"] = [os.path.relpath(p, folder).replace(os.sep, "/") for p in included.paths]
    return as_yaml({key: each for key, each in own.items() if each != {}})


def with_paths_from(folder: str, node: Node, key: str = "") -> Node:
    """The study with each file that it names given as seen from another folder."""
    if isinstance(node, dict):
        return {name: with_paths_from(folder, each, name) for name, each in node.items()}
    if isinstance(node, list):
        return [with_paths_from(folder, each) for each in node]
    if key in _PATH_KEYS and node and os.path.exists(path := beside(node)):  # noqa: PTH110
        return os.path.relpath(path, folder).replace(os.sep, "/")
    return node


class _Dumper(yaml.SafeDumper):
    """Writes as people do: numbers unquoted, and each component on a line."""

    def represent_data(self, data: Node) -> yaml.Node:
        if isinstance(data, str) and (re.fullmatch(r"[\d.e+-]+|true|false", data)):
            return self.represent_scalar(self.resolve(yaml.ScalarNode, data, (True, False)), data)  # type: ignore[no-untyped-call]
        if isinstance(data, dict) and _is_component(data):
            return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=True)
        if isinstance(data, list) and all(isinstance(each, str) for each in data):
            return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=True)
        return super().represent_data(data)


def _is_component(data: Node) -> bool:
    first = next(iter(data), "")
    return first in ("failure_rate", "mtbf", "probability", "house", "shape", "logic")
