"""Writes a study as YAML."""

import os
import re

import yaml

from lambdatau.formats.files import beside
from lambdatau.formats.yaml.nodes import Node, to_python

# The keys whose value can name a file or a folder.
_PATH_KEYS = {"path", "file", "records", "settings", "register", "observed", "outcomes"}
_PATH_KEYS |= {"fitted_life", "fitted_repair"}


def as_yaml(study: Node) -> str:
    data = to_python(study)
    return yaml.dump(data, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=100)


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
        return super().represent_data(data)


def _is_component(data: Node) -> bool:
    first = next(iter(data), "")
    return "description" not in data and first in ("failure_rate", "probability", "house", "shape")
