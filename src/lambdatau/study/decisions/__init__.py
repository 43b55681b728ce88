"""Sections that change the study and read its measures. Each works for every analysis."""

from lambdatau.study.decisions.alternatives import ALTERNATIVES
from lambdatau.study.decisions.sensitivity import SENSITIVITY
from lambdatau.study.decisions.sweeps import SWEEPS
from lambdatau.study.decisions.uncertainty import UNCERTAINTY

DECISIONS = ALTERNATIVES, UNCERTAINTY, SWEEPS, SENSITIVITY
