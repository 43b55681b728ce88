"""What releases have promised, and what the code offers now.

`python tests/promises.py` adds what is new to frozen/. It never changes or removes anything there.
"""

import argparse
import contextlib
import inspect
import io
import json
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import lambdatau
from lambdatau import cli
from lambdatau.study.schema import json_schema

FROZEN = Path(__file__).parent / "frozen"
COMMANDS = [
    *(f"run {path.name}" for path in sorted(FROZEN.glob("*.yaml"))),
    "run power.yaml --brief --set method=exact --simulate --samples 200",
    "tree tree.xml --cut-sets 2 --importance --approximations",
    "tree blackout.xml --time 24 --samples 100",
    "markov primary.ast --steady --time 10 --measure all=TRUE",
    "field outages.csv --from 2023-01-01 --to 2024-01-01",
    "fit lives.csv --distribution weibull",
    "spares depot_parts.csv --days 93 --protection 0.95 --budget 60000",
    "diff power.yaml mixed.yaml",
    "check lives.csv missing.csv",
    "convert tree.xml out.yaml",
    "example cooling",
]


def document(*arguments):
    """Run in a copy of frozen/."""
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        cli.execute([*arguments, "--json"])
    return json.loads(out.getvalue())


def _brief(value):
    if isinstance(value, dict):
        return {key: _brief(each) for key, each in value.items()}
    return [*map(_brief, value[:2])] if isinstance(value, list) else value


def _arguments(name, function):
    """Each with its default, and its position if it may be given by position."""
    for number, each in enumerate(inspect.signature(function).parameters.values()):
        if each.name != "self":
            place = "" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else f"{number}: "
            yield f"python {name}({place}{each.replace(annotation=each.empty)})"


def _python():
    for name in lambdatau.__all__:
        yield f"python {name}"
        item = getattr(lambdatau, name)
        if inspect.isfunction(item) or item in (lambdatau.FaultTree, lambdatau.Study):
            yield from _arguments(name, item)
    tree, study = lambdatau.load(FROZEN / "tree.xml"), lambdatau.load(FROZEN / "mixed.yaml")
    trees = tree.run(cut_sets=1, importance=True, approximations=True)
    plant = lambdatau.load(FROZEN / "blackout.xml").run(time=24, samples=100)
    top, results = trees["vendor"], study.run(details=False)
    try:
        lambdatau.load("missing.xml")
    except lambdatau.InputError as caught:
        error = caught
    period = {"from": "2023-01-01", "to": "2024-01-01"}
    returned = {
        "FaultTree": tree,
        "TreeResults": trees,
        "TopEvent": top,
        "TopEvent.cut_sets": top.cut_sets,
        "TopEvent.cut_sets.leading[]": top.cut_sets.leading[0],
        "TopEvent.importance[]": top.importance[0],
        "TopEvent.approximations": top.approximations,
        "TopEvent.uncertainty": plant.sequences[0].uncertainty,
        "TreeResults.sequences[]": plant.sequences[0],
        "Study": study,
        "StudyResults": results,
        "StudyResults[][]": results["hot"]["unavailability"],
        "StudyResults.requirements[]": results.requirements[0],
        "InputError": error,
        "InputError.problems[]": error.problems[0],
        "InputError.problems[].place": error.problems[0].place,
        "solve_markov()": lambdatau.solve_markov(FROZEN / "primary.ast"),
        "assess_records()": lambdatau.assess_records(FROZEN / "outages.csv", settings=period),
        "size_spares()": lambdatau.size_spares(FROZEN / "depot_parts.csv", days=9, protection=0.9),
    }
    inherited = {*dir(Exception), *dir(dict), "index"}
    for name, item in returned.items():
        for key in (key for key in dir(item) if key[0] != "_" and key not in inherited):
            if inspect.ismethod(member := getattr(item, key)):
                yield from _arguments(f"{name}.{key}", member)
            if not inspect.isbuiltin(member):
                yield f"python {name}.{key}"


def _flags():
    for name in cli._COMMANDS:
        import_module(f"lambdatau.cli.{name}").configure(parser := argparse.ArgumentParser())
        for action in parser._actions:
            for flag in action.option_strings or [action.metavar]:
                yield f"command {name} {flag}" + " (needed)" * action.required
                yield from (f"command {name} {flag} {choice}" for choice in action.choices or ())


def _study_keys():
    schema = json_schema()

    def below(node, path, seen):
        if (name := node.get("$ref", "").rpartition("/")[2]) and name not in seen:
            yield from below(schema["$defs"][name], path, {*seen, name})
        for key, each in node.get("properties", {}).items():
            yield f"study {path}{key}" + " (needed)" * (key in node.get("required", ()))
            yield from below(each, f"{path}{key}.", seen)
        yield from (f"study {path[:-1]} = {choice}" for choice in node.get("enum", ()))
        for each in node.get("anyOf", ()):
            yield from below(each, path, seen)
        for each in node.get("additionalProperties"), node.get("items"):
            yield from below(each, f"{path}*.", seen) if isinstance(each, dict) else ()

    return below(schema, "", set())


def surface():
    return {*_python(), *_flags(), *_study_keys()}


def promised():
    return set((FROZEN / "surface.txt").read_text("utf-8").splitlines())


def results():
    """One line for each command: the command, and its JSON with every list cut to two items."""
    return dict(map(json.loads, (FROZEN / "results.jsonl").read_text("utf-8").splitlines()))


if __name__ == "__main__":
    (FROZEN / "surface.txt").write_text("\n".join(sorted(promised() | surface())) + "\n", "utf-8")
    for command in (each for each in COMMANDS if each not in results()):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            shutil.copytree(FROZEN, ".", dirs_exist_ok=True)
            line = json.dumps([command, _brief(document(*command.split()))])
        with (FROZEN / "results.jsonl").open("a") as file:
            print(line, file=file)
