"""An Open-PSA file gives the same figures by `tree` and through a study's `include`."""

from pathlib import Path

import pytest

from lambdatau import InputError, load

from support import CASES, REFERENCE, ROOT, close, write

SCRAM = Path("/usr/share/scram/input")  # where Debian's package puts its examples


def models():
    yield [ROOT / "examples/cooling/cooling.xml", ROOT / "examples/cooling/data.xml"]
    ours = [*(ROOT / "tests/frozen").glob("*.xml"), *(CASES / "models").glob("*.xml")]
    yield from ([path] for path in sorted(ours) if path.stem != "no_data")
    aralia = (REFERENCE / f"aralia/{name}.xml" for name in ("chinese", "baobab2", "das9202"))
    yield from ([path] for path in aralia if path.exists())
    apart = {"CEA9601", "Baobab", "Chinese"}  # these keep their values in further files
    for path in sorted(SCRAM.rglob("*.xml")):
        if path.parent.name not in apart and path.name != "config.xml":
            yield [path]


@pytest.mark.parametrize(
    "paths", [*models()], ids=lambda paths: f"{paths[0].parent.name}-{paths[0].stem}"
)
def test_the_same_figures(paths):
    try:
        by_tree = load(*paths).run(time=100)
    except InputError:
        pytest.skip("this file is only a part of a model")
    names = ", ".join(f"'{path}'" for path in paths)
    study = load(write("s.yaml", f"lambdatau: 1\nmission_time: 100 h\ninclude: [{names}]\n"))
    by_study = study.changed(
        {"analyse": [*by_tree, *{s.initiating_event for s in by_tree.sequences}]}
    ).run(details=False)
    for name, top in by_tree.items():
        assert by_study[name].unavailability == close(top.probability, 1e-9)
    for each in by_tree.sequences:
        assert by_study[each.initiating_event][each.name].value == close(each.probability, 1e-9)
