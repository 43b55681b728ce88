"""Helpers for all tests: reference data, small Open-PSA files, and running the command."""

import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest

from lambdatau import InputError, load

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = Path(os.environ.get("LAMBDATAU_REFERENCE", ROOT.parent / "shared/reference"))
CASES = ROOT / "tests/cases"
needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="no reference data: set LAMBDATAU_REFERENCE to its folder"
)


def close(expected, rel=1e-12):
    """pytest.approx without its absolute tolerance, which would pass any small probability."""
    return pytest.approx(expected, rel=rel, abs=0)


def number(value):
    return f'<float value="{value}"/>'


def refs(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def event(name, value):
    value = value if str(value).startswith("<") else number(value)
    return f'<define-basic-event name="{name}">{value}</define-basic-event>'


def model_text(*lines, tree="t"):
    """The first of `lines` is line 2 of the file."""
    body = "\n".join(lines)
    return f'<opsa-mef><define-fault-tree name="{tree}">\n{body}\n</define-fault-tree></opsa-mef>\n'


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def model_file(*lines, name="m.xml", tree="t"):
    return write(name, model_text(*lines, tree=tree))


def problems(*paths):
    with pytest.raises(InputError) as caught:
        load(*paths).run()
    assert all(problem.remedy for problem in caught.value.problems)
    return [str(problem) for problem in caught.value.problems]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"not JSON: {word}"))
