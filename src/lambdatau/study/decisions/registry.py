"""The decisions that a study can hold, in the order in which they are run."""

from lambdatau.study.decisions.alternatives import ALTERNATIVES
from lambdatau.study.decisions.optimum import OPTIMISE
from lambdatau.study.decisions.sensitivity import SENSITIVITY
from lambdatau.study.decisions.sweeps import SWEEPS
from lambdatau.study.decisions.uncertainty import UNCERTAINTY

DECISIONS = ALTERNATIVES, OPTIMISE, UNCERTAINTY, SWEEPS, SENSITIVITY
