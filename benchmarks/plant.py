"""Plant event trees, uncertainty beside SCRAM, and bounds on the tree that fits no diagram."""

import csv
import json
import math
import re
import tempfile
from pathlib import Path

from measure import LAMBDATAU, REFERENCE, machine, measure, require, typical

NUS9601 = 9.94453321e-6  # published, by model counting


def event_trees() -> None:
    with (REFERENCE / "pwr/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    for path in sorted((REFERENCE / "pwr").glob("*.xml")):
        run = typical([measure([LAMBDATAU, "tree", path, "--json"]) for _ in range(5)])
        found = {each["name"]: each["probability"] for each in json.loads(run.output)["sequences"]}
        for row in (row for row in rows if row["file"] == path.name):
            assert math.isclose(found[row["sequence"]], float(row["probability"]), rel_tol=1e-10)
        print(f"{path.name.split('_')[1]}: {len(found)} sequences, {run.seconds:.2f} s")


def uncertainty(folder: Path) -> None:
    lognormal = (
        r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
    )
    path, text = folder / "baobab1.xml", (REFERENCE / "aralia/baobab1.xml").read_text()
    path.write_text(re.sub(r"<float [^>]*/>", lognormal, text))
    ours = [LAMBDATAU, "tree", path, "--samples", "10000", "--json"]
    theirs = [require("scram", "scram"), "--bdd", "-l", "1", path]
    theirs += ["--uncertainty", "true", "--num-trials", "10000"]
    turns = [(measure(ours), measure(theirs)) for _ in range(9)]
    own, peer = (typical(runs) for runs in zip(*turns, strict=True))
    mean = json.loads(own.output)["tops"][0]["uncertainty"]["mean"]
    assert math.isclose(mean, float(re.search('<mean value="(.*?)"', peer.output)[1]), rel_tol=0.05)
    ratio = peer.seconds / own.seconds
    print(f"10,000 samples: {own.seconds:.3f} s, SCRAM {peer.seconds:.3f} s, {ratio:.1f} times")


def bounds() -> None:
    for options in [], ["--budget", "10"], ["--budget", "60"]:
        run = measure([LAMBDATAU, "tree", REFERENCE / "aralia/nus9601.xml", "--json", *options])
        low, high = json.loads(run.output)["tops"][0]["bounds"]
        assert low <= NUS9601 <= high
        found = f"{low:.5e} to {high:.5e} ({high / low - 1:.2%})"
        print(f"nus9601 {options}: {found} in {run.seconds:.1f} s, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    print(f"{machine()}\n")
    event_trees()
    with tempfile.TemporaryDirectory() as scratch:
        uncertainty(Path(scratch))
    bounds()
