"""Recomputes the column "Here" of docs/validation.md."""

import re
from decimal import Decimal

import pytest

from lambdatau import Study, fit_lives, load, size_spares

from support import REFERENCE, ROOT, needs_reference

ROWS = re.findall(
    r"^\| (.+?) \| \d\S* \| (\d\S*) \|",
    (ROOT / "docs/validation.md").read_text("utf-8"),
    re.MULTILINE,
)


def example(name, changes=None, details=False):
    study = load(ROOT / f"examples/{name}/{name}.yaml").changed(changes or {})
    return study.run(details=details)


def from_the_examples():
    handbook = Study(
        method="lambda-tau",
        components={
            "a": {"failure_rate": "1e-4 /h", "repair_rate": "0.2 /h"},
            "b": {"failure_rate": "1e-2 /h", "repair_rate": "0.3 /h", "count": 2},
            "c": {"probability": 1e-3},
        },
        functions={
            "f": {
                "lost_when": "a or all of b",
                "demand": {"lasts": "18 h", "gap": "6 h"},
                "allowed_delay": "1 h",
            },
            "g": {
                "lost_when": "c",
                "risk": {"when_critical": 0.1, "traffic": "100 /h", "cost": "1200 /h"},
            },
        },
    ).run(details=False)
    f = handbook["f"]
    yield from (f.criticality, f.duration, f.events_per_year, f.hours_per_year)
    yield from (f["criticality"].exact.value, handbook["g"].yearly_cost)
    processor, radar = example("processor")["processor"], example("terminal_radar")["radar"]
    yield from (processor.mut, processor.mdt, radar.full, radar.primary_only)
    aids = [example("category_one", {"sweeps": None, "chains.geo.set.SPARE": n}) for n in range(3)]
    yield from (aids[0][name].full for name in ("ils", "ils_delayed", "receiver"))
    yield from (each["waas"].full for each in aids)
    vicon = example("vicon", details=True).to_dict()
    yield vicon["results"]["vicon_lost"]["unavailability"]
    yield from (vicon["details"]["vicon_lost"]["cut_sets"]["by_order"][order] for order in "12")
    tried = {frozenset(c["names"]): c["measures"] for c in vicon["alternatives"]["combinations"]}
    redesigns = "dual_supplies", "own_pulsers", "own_overrides"
    yield from (100 * tried[frozenset(redesigns[:n])]["vicon_lost.availability"] for n in (1, 2, 3))


def from_the_reference_data():
    parts = REFERENCE / "spares/vicon_parts.csv"
    yield 100 * size_spares(parts, days=31, protection=0.9).to_dict()["no_spares"]["protection"]
    plain = size_spares(parts, days=186, protection=0.99, critical=False)
    yield sum(map(bool, plain.spares.values()))
    yield size_spares(parts, days=186, protection=0.99).total
    trees = [load(REFERENCE / f"aralia/{name}.xml") for name in ("baobab1", "das9209")]
    [first], [second] = (tree.run(cut_sets=0).values() for tree in trees)
    yield from (first.probability, second.cut_sets.count)
    for name in "bearing_cage", "turbine_cracks":
        fits = fit_lives(REFERENCE / f"life/{name}.csv", distributions=["weibull"]).to_dict()
        yield fits["fits"][0]["parameters"]["shape"]


@pytest.mark.parametrize(
    ("figures", "marked"),
    [
        (from_the_examples, False),
        pytest.param(from_the_reference_data, True, marks=needs_reference),
    ],
)
def test_the_page_gives_our_figures_to_their_last_digit(figures, marked):
    rows = [row for row in ROWS if row[0].endswith("†") == marked]
    for (name, text), value in zip(rows, figures(), strict=True):
        written = Decimal(text.replace(",", ""))
        assert Decimal(value).quantize(written) == written, name
