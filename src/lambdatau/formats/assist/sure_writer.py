"""Writes an ASSIST model, and the start of a next phase, as SURE text."""

from collections.abc import Iterator, Mapping

from lambdatau.formats.assist.program import Program
from lambdatau.model.arrays import Integers
from lambdatau.solvers.markov.chain import LIVE, LOST
from lambdatau.solvers.markov.explore import Explored
from lambdatau.solvers.markov.terms import Batch, Term


def initial_probabilities(bounds: Mapping[str, tuple[float, float]]) -> str:
    """From the bounds of each state, by its number."""
    lines = ",\n".join(f"  {state}: ({low!r}, {high!r})" for state, (low, high) in bounds.items())
    return f"INITIAL_PROBS(\n{lines}\n);\n"


def sure_lines(program: Program, explored: Explored) -> Iterator[str]:
    """Rates keep the names of their constants, so that a sweep still works.

    The chain must be as it was explored, since solving it reorders its transitions.
    """
    chain, rules = explored.chain, program.rules
    numbers, listed = chain.census.numbers.tolist(), chain.listed
    yield from (f"(* Define {name} here. *)" for name in program.undefined)
    yield from program.preamble
    if pruned := sorted({*chain.census.numbers[chain.kinds == LOST].tolist()}):
        yield f"PRUNESTATES = ({','.join(map(str, pruned))});"
    yield f"START = {numbers[0]};\n"

    def state(i: int) -> str:
        own = program.options["COMMENT"] and chain.kinds[i] == LIVE
        return str(numbers[i]) + (
            f"(* {','.join(map(str, chain.vectors[:, i].tolist()))} *)" if own else ""
        )

    written = set()
    for source in range(chain.size):
        for k in range(listed.indptr[source], listed.indptr[source + 1]):
            if (used := explored.rules[k]) < 0:
                rate = "TRIMOMEGA"
                if numbers[source] in written:
                    continue
                written.add(numbers[source])
            else:
                rule = rules.rules[used]
                parts = [
                    _text(term, chain.vectors[:, source : source + 1], program.settings.values)
                    for term in rule.rate
                ]
                rate = (
                    f"<{', '.join(parts)}>"
                    if parts[1:]
                    else ("FAST " if rule.fast else "") + parts[0]
                )
            yield f"{state(source)}, {state(int(listed.indices[k]))} = {rate};"
    yield f"\n(* {chain.census.states} states, {chain.census.transitions} transitions *)"


def _has_constant(term: Term) -> bool:
    return isinstance(term, tuple) and (term[0] == "constant" or any(map(_has_constant, term[1:])))


def _text(
    term: Term, state: Integers, constants: Mapping[str, float], *, inner: bool = False
) -> str:
    named = isinstance(term, tuple) and _has_constant(term)
    if (
        isinstance(term, float)
        or not named
        or term[0] in ("MIN", "MAX", "PICK", "DIV", "MOD", "CYC", "<", "<=", ">", ">=", "=", "<>")
    ):
        value = float(Batch(state, constants)(term)[0])  # SURE has none of those operations
        return (f"({value!r})" if value < 0 else repr(value)).replace(".0)", ")").removesuffix(".0")
    if term[0] == "constant":
        return str(term[1])
    parts = [_text(each, state, constants, inner=True) for each in term[1:]]
    if term[0].isalpha() and term[0] != "SUM":
        return f"{term[0]}({', '.join(parts)})"
    text = ("+" if term[0] == "SUM" else str(term[0])).join(parts)
    return f"({text})" if inner else text
