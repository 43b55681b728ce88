"""Plants faults in the numerical code, one at a time, and lists those that its tests miss.

`python tests/mutation.py COUNT SEED` plants COUNT in each file below. It works on a copy of the
installed package. A fault that survives either changes nothing, or needs a test.
"""

import ast
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

import lambdatau

ROOT = Path(__file__).resolve().parents[1]
NEAREST_TESTS = {
    "solvers/spares/protection.py": "solvers/spares",
    "analyses/spares/analysis.py": "solvers/spares study/test_fitted_components.py",
    "solvers/life_data/recurrence.py": "solvers/life_data",
    "solvers/field_data/statistics.py": "solvers/field_data",
    "solvers/field_data/bayes.py": "solvers/field_data study/test_fitted_components.py",
    "solvers/criticality/modes.py": "analyses/test_criticality.py",
    "solvers/criticality/delays.py": "analyses/test_criticality.py",
    "solvers/criticality/daily.py": "analyses/test_criticality.py",
    "solvers/availability/lambda_tau.py": "analyses/test_answers.py study/test_model_cases.py",
    "solvers/availability/first_failure.py": "analyses/test_first_failure.py",
}
SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}


def sums_and_products(tree):
    return [n for n in ast.walk(tree) if isinstance(n, ast.BinOp) and type(n.op) in SWAPS]


def planted(source, place, tenfold):
    """The source with one fault, and a description of it."""
    tree = ast.parse(source)
    node = sums_and_products(tree)[place]
    before = ast.unparse(node)
    if tenfold:
        node.right = ast.BinOp(node.right, ast.Mult(), ast.Constant(10))
    else:
        node.op = SWAPS[type(node.op)]()
    return ast.unparse(tree), f"{node.lineno}: {before} became {ast.unparse(node)}"


def passes(tests, folder):
    paths = [f"tests/{each}" for each in tests.split()]
    command = [sys.executable, "-B", "-m", "pytest", "-xq", "-p", "no:cacheprovider", *paths]
    environment = os.environ | {"PYTHONPATH": folder}
    try:
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, timeout=60)
    except subprocess.TimeoutExpired:
        return False
    return done.returncode == 0


def main(count, seed):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "lambdatau")
        shutil.copytree(Path(lambdatau.__file__).parent, copy)
        for name, tests in NEAREST_TESTS.items():
            random, source = Random(seed), (copy / name).read_text("utf-8")
            if not passes(tests, folder):
                sys.exit(f"The tests of {name} fail with no fault planted.")
            total = len(sums_and_products(ast.parse(source)))
            for place in random.sample(range(total), min(count, total)):
                faulty, description = planted(source, place, random.random() < 0.3)
                (copy / name).write_text(faulty, "utf-8")
                outcome = "SURVIVED" if passes(tests, folder) else "caught"
                print(f"{outcome} {name}:{description}", flush=True)
            (copy / name).write_text(source, "utf-8")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
