"""A million-state chain beside Storm, and the growth of cost with size. Needs `stormpy`."""

import json
import sys
import tempfile
from itertools import product
from math import comb, factorial, prod
from pathlib import Path

from measure import LAMBDATAU, machine, measure, typical

# Groups of three units, with one crew shared equally among all that have failed.
ASSIST = """
INPUT G;
SPACE = (W: ARRAY[1..G] OF 0..3);
START = (G OF 3);
FOR I IN [1..G]
  IF W[I] > 0 TRANTO W[I]-- BY W[I] * 1E-3 * (1 + I/10);
  IF W[I] < 3 TRANTO W[I]++ BY (3 - W[I]) * (0.5 + I/20) / (3*G - SUM(W));
ENDFOR;
"""
STORM = """
import sys, stormpy
program = stormpy.parse_prism_program(sys.argv[1], prism_compatibility=True)
asked = stormpy.parse_properties(sys.argv[2], program)
model = stormpy.build_model(program, asked)
result = stormpy.model_checking(model, asked[0], only_initial_states=True)
print(model.nr_states, result.get_value(model.initial_states[0]))
"""
QUESTIONS = {
    "long run": (["--steady"], 'LRA=? ["down"]'),
    "t = 100": (["--time", "100"], 'P=? [F[100,100] "down"]'),
}


def prism(groups: int) -> str:
    names = [f"w{i}" for i in range(1, groups + 1)]
    failed = f"({3 * groups} - {' - '.join(names)})"
    lines = ["ctmc", "module fleet", *(f"{w} : [0..3] init 3;" for w in names)]
    for i, w in enumerate(names, 1):
        lines.append(f"[] {w} > 0 -> {w} * {1e-3 * (1 + i / 10)!r} : ({w}' = {w} - 1);")
        lines.append(f"[] {w} < 3 -> (3 - {w}) * {0.5 + i / 20!r} / {failed} : ({w}' = {w} + 1);")
    return "\n".join(
        [*lines, "endmodule", f'label "down" = {" | ".join(f"{w}=0" for w in names)};']
    )


def closed_form(groups: int) -> float:
    """The product form, which neither tool is told of. Sums are by the number failed."""
    sums = {(0, False): 1.0}
    for i in range(1, groups + 1):
        ratio, before, sums = 1e-3 * (1 + i / 10) / (0.5 + i / 20), sums, {}
        for ((failed, down), weight), more in product(before.items(), range(4)):
            key = failed + more, down or more == 3
            sums[key] = sums.get(key, 0) + prod([weight, comb(3, more), ratio**more])
    weights = {key: weight * factorial(key[0]) for key, weight in sums.items()}
    return sum(weight for (_, down), weight in weights.items() if down) / sum(weights.values())


def main(folder: Path) -> None:
    print(f"{machine()}\n")
    (folder / "fleet.ast").write_text(ASSIST)
    (folder / "fleet.prism").write_text(prism(10))
    print(
        "| G | Transitions | Question | s | ns a transition | MB | Error | Storm s | MB | Error |"
    )
    for groups, (question, (options, formula)) in product((8, 9, 10, 11), QUESTIONS.items()):
        command = [LAMBDATAU, "markov", folder / "fleet.ast", "--json", "--set", f"G={groups}"]
        command += ["--measure", "down=MIN(W) = 0", *options]
        run = typical([measure(command) for _ in range(3 if groups == 10 else 1)])
        data, truth = json.loads(run.output), closed_form(groups)
        value = (data["steady"] or data["transient"][0]["measures"])["down"]
        cells = [groups, f"{data['transitions']:,}", question, f"{run.seconds:.1f}"]
        cells += [round(1e9 * run.seconds / data["transitions"]), round(run.megabytes)]
        cells.append(f"{abs(value / truth - 1):.0e}")
        if groups == 10:
            peer = measure([sys.executable, "-c", STORM, folder / "fleet.prism", formula])
            states, theirs = peer.output.split()[-2:]
            assert int(states) == data["states"]
            error = abs(float(theirs) / truth - 1)
            cells += [f"{peer.seconds:.1f}", round(peer.megabytes), f"{error:.0e}"]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
