"""The size, the curves and the states of a chain."""

from collections.abc import Iterator

from lambdatau.analyses.chains import ChainAnalysis, ChainDetails
from lambdatau.report.exhibits import Exhibit, Note, Plot
from lambdatau.report.state_picture import state_picture


def chain_exhibits(chain: ChainAnalysis, details: ChainDetails) -> Iterator[Exhibit]:
    yield Note(f"{details.states:,} states and {details.transitions:,} transitions.")
    if details._curves:
        yield Plot("From its start", "Time (h)", details._times, details._curves)
    title = f"States of {chain.name}, with rates per {chain.spec.time_unit}"
    yield from state_picture(title, chain.built.process.chain, chain.spec.states())
