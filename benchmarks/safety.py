"""A study of 200 safety functions, and the failure condition of a 40-event aircraft tree."""

import random
import tempfile
from pathlib import Path

import yaml
from measure import LAMBDATAU, REFERENCE, machine, measure, typical


def safety_functions(count: int) -> dict:
    """Each has rates of its own, three subsystems, imperfect tests and a partial-stroke test."""
    generator = random.Random(1)

    def subsystem(votings: list[str], du: int, dd: int, kind: str) -> dict:
        sizes = {"du": du, "dd": dd, "safe": 2 * du}
        rates = {key: f"{size * generator.uniform(0.5, 2):.1f} FIT" for key, size in sizes.items()}
        test = {"every": f"{generator.choice([1, 2, 3])} yr", "coverage": 0.9}
        keys = {"voting": generator.choice(votings), "type": kind, "beta": 0.05, "mttr": "24 h"}
        return rates | keys | {"proof_test": test}

    stroke = {"partial_test": {"every": "3 mo", "coverage": 0.6}}
    functions = {
        f"sif_{i}": {
            "life": "15 yr",
            "target": "SIL 2",
            "subsystems": {
                "sensors": subsystem(["1oo2", "2oo3"], 150, 1500, "B"),
                "logic": subsystem(["1oo1", "1oo2"], 20, 1500, "B"),
                "valves": subsystem(["1oo1", "1oo2"], 1000, 0, "A") | stroke,
            },
        }
        for i in range(count)
    }
    return {"lambdatau": 1, "safety_functions": functions}


def aircraft() -> dict:
    text = (REFERENCE.parent / "cases/large/aircraft_40_events.yaml").read_text("utf-8")
    study = {
        k: v for k, v in yaml.safe_load(text).items() if k in ("lambdatau", "components", "gates")
    }
    conditions = {"loss": {"event": "top", "class": "major"}}
    return study | {
        "flight": {"duration": "1.5 h", "life": "60000 FH"},
        "failure_conditions": conditions,
    }


def main() -> None:
    print(
        f"{machine()}; median of 3\n\n| Study, with `--json` | Seconds | MB |\n| --- | ---: | "
        "---: |"
    )
    studies = {
        "200 safety functions": (safety_functions(200), 1),
        "One safety function": (safety_functions(1), 1),
        "40 events over 40,000 flights, with 20 longest intervals": (aircraft(), 0),
    }
    with tempfile.TemporaryDirectory() as folder:
        for title, (study, status) in studies.items():
            (path := Path(folder, "study.yaml")).write_text(yaml.safe_dump(study), "utf-8")
            run = typical([measure([LAMBDATAU, "run", path, "--json"], status) for _ in range(3)])
            print(f"| {title} | {run.seconds:.1f} | {run.megabytes:.0f} |")


if __name__ == "__main__":
    main()
