"""Exact reliability and safety analysis from plain files."""

from lambdatau.api.fault_tree import FaultTree, TreeResults
from lambdatau.api.loading import load
from lambdatau.errors import InputError, LambdatauError, LimitError
from lambdatau.model.logic import all_of, any_of, at_least, not_, xor
from lambdatau.trees.results import TopEvent
from lambdatau.version import VERSION

__version__ = VERSION
__all__ = [
    "FaultTree",
    "InputError",
    "LambdatauError",
    "LimitError",
    "TopEvent",
    "TreeResults",
    "all_of",
    "any_of",
    "at_least",
    "load",
    "not_",
    "xor",
]
