"""Opens model files."""

import os

from lambdatau.api.fault_tree import FaultTree
from lambdatau.api.results import FilePath


def load(path: FilePath, *more: FilePath) -> FaultTree:
    """Reads Open-PSA files as one model. Raises InputError, holding every error found."""
    return FaultTree._read([os.fspath(each) for each in (path, *more)])
