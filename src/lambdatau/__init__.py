"""Exact reliability and safety analysis from plain files.

The names in `__all__` are public, and later releases keep them working. Every submodule is private.
"""

from typing import TYPE_CHECKING

from lambdatau.api.fault_tree import FaultTree, TreeResults
from lambdatau.api.loading import load
from lambdatau.errors import InputError, LambdatauError, LimitError
from lambdatau.model.logic import all_of, any_of, at_least, not_, xor
from lambdatau.results.fault_tree import TopEvent
from lambdatau.version import VERSION as _VERSION

if TYPE_CHECKING:
    from lambdatau.api.fmea import fmea
    from lambdatau.api.lives import fit_lives
    from lambdatau.api.markov import solve_markov
    from lambdatau.api.records import assess_records
    from lambdatau.api.spares import size_spares
    from lambdatau.api.study import Study, StudyResults

__version__ = _VERSION
__all__ = [
    "FaultTree",
    "InputError",
    "LambdatauError",
    "LimitError",
    "Study",
    "StudyResults",
    "TopEvent",
    "TreeResults",
    "all_of",
    "any_of",
    "assess_records",
    "at_least",
    "fit_lives",
    "fmea",
    "load",
    "not_",
    "size_spares",
    "solve_markov",
    "xor",
]


# These need NumPy and more, which a fault tree should not wait for.
_LATER = {
    "Study": "study",
    "StudyResults": "study",
    "size_spares": "spares",
    "solve_markov": "markov",
    "assess_records": "records",
    "fit_lives": "lives",
    "fmea": "fmea",
}


def __getattr__(name: str) -> object:
    if name not in _LATER:
        raise AttributeError(f"module 'lambdatau' has no attribute '{name}'")
    from importlib import import_module

    return getattr(import_module(f"lambdatau.api.{_LATER[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
