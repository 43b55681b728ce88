"""The Python API as a pandas user would guess it."""

import math
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest

from lambdatau import (
    FaultTree,
    InputError,
    LimitError,
    Study,
    all_of,
    any_of,
    assess_records,
    at_least,
    fit_lives,
    load,
    size_spares,
    solve_markov,
)

from support import ROOT, close

FROZEN = ROOT / "tests/frozen"
PERIOD = {"from": "2023-01-01", "to": "2024-01-01"}
EVENTS = {"a": 0.1, "b": 0.2, "c": 0.3}
COMPONENTS = {name: {"probability": np.float64(chance)} for name, chance in EVENTS.items()}
RESULTS = {
    "tree": lambda: load(FROZEN / "tree.xml").run(cut_sets=np.int64(2), importance=True),
    "study": lambda: load(FROZEN / "mixed.yaml").run(),
    "lives": lambda: fit_lives(FROZEN / "lives.csv", distributions="weibull", at=np.arange(3)),
    "spares": lambda: size_spares(FROZEN / "depot_parts.csv", days=90, protection=0.9),
    "records": lambda: assess_records(FROZEN / "outages.csv", settings=PERIOD),
    "markov": lambda: solve_markov(FROZEN / "primary.ast", times=10, measures={"all": "TRUE"}),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_every_result_has_a_table_a_chart_and_a_pickle(kind):
    results = RESULTS[kind]()
    data, copy = results.to_dict(), pickle.loads(pickle.dumps(results))
    assert copy.to_dict() == data and copy.version == data["version"]
    assert len(results.to_frame()) > 0
    assert results.plot().axes[0].has_data()
    with pytest.raises(InputError, match="there is no table 'nothing'"):
        results.to_frame("nothing")


def test_a_studys_tables_and_attributes():
    results = Study(components=COMPONENTS, gates={"g": any_of("a", all_of("b", "c"))}).run()
    assert results["g"].cut_sets.leading[1].events == ("b", "c")
    frame = results.to_frame().set_index(["item", "measure"])
    assert frame.loc[("g", "unavailability"), "value"] == close(0.154)
    assert frame.loc[("g", "mut"), "value"] == math.inf
    sets = results.to_frame("cut_sets")
    assert [*sets["item"], *sets["events"]] == ["g", "g", ("a",), ("b", "c")]
    assert [*sets["probability"]] == close([0.1, 0.06])
    with pytest.raises(AttributeError, match="Did you mean 'cut_sets'"):
        results["g"].cutsets  # noqa: B018


def test_a_curve_is_a_table():
    study = Study(mission_time="9 h", components={"a": {"mtbf": "5 h"}}, gates={"g": "a"})
    curve = study.run().to_frame("curves")
    assert [*curve["unavailability"]] == close([*-np.expm1(-curve["time"] / 5)])


@pytest.mark.parametrize("logic", ["2 of (a, b, c)", at_least(2, "a", "b", "c")], ids=str)
def test_logic_as_text_or_as_calls(logic):
    assert FaultTree({"g": logic}, pd.Series(EVENTS)).run()["g"].probability == close(0.098)
    assert Study(components=COMPONENTS, gates={"g": logic}).run()["g"].unavailability == close(
        0.098
    )


def test_a_name_with_a_space_is_still_a_name():
    assert FaultTree({"g": "a or b"}, {"a or b": 0.25}).run()["g"].probability == 0.25


def test_a_pickled_tree_says_that_it_cannot_list_its_cut_sets():
    with pytest.raises(LimitError, match="Run the tree again"):
        [*pickle.loads(pickle.dumps(RESULTS["tree"]()))["vendor"].cut_sets]


def test_a_data_frame_reads_as_its_file_does():
    for function, name, options, key in (
        (fit_lives, "lives.csv", {"distributions": "weibull"}, "fits"),
        (size_spares, "depot_parts.csv", {"days": 90, "protection": 0.9}, "parts"),
        (assess_records, "outages.csv", {"settings": PERIOD}, "types"),
    ):
        from_frame = function(pd.read_csv(FROZEN / name), **options)
        assert getattr(from_frame, key) == getattr(function(FROZEN / name, **options), key)


def test_a_frame_with_dates_flags_and_a_named_index():
    lives = pd.DataFrame({"hours": [1.234, 2.5, 4.266], "failed": [True, False, True]})
    assert fit_lives(lives, distributions="exponential").fits[0].mean == close(4, 1e-6)
    starts = pd.to_datetime(["2023-03-01 10:00", "2023-04-01 10:00"]).tz_localize("Europe/Oslo")
    log = pd.DataFrame({"unit": "A", "start": starts, "end": starts + pd.Timedelta(hours=3)})
    register = pd.DataFrame({"unit": ["A", "B"]})
    found = assess_records(log.set_index("unit"), register=register, settings=PERIOD).overall
    assert (found.failures, found.uptime) == (2, 2 * 8760 - 6)


def test_a_saved_study_gives_the_same_figures_from_another_folder(tmp_path):
    shutil.copytree(FROZEN, "first")
    (tmp_path / "second").mkdir()
    for name in "radio_site", "radar_site", "terminal_radar", "blackout":
        study = load(f"first/{name}.yaml").changed({"title": "Changed: #1"})
        study.save(f"second/{name}.yaml")
        old, new = (each.run(details=False) for each in (study, load(f"second/{name}.yaml")))
        assert new.title == "Changed: #1"
        assert new.to_dict()["results"] == old.to_dict()["results"]
    with pytest.raises(InputError):
        study.save("first/blackout.yaml")  # it would lose its comments


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fit_lives("x.csv", confidence="high"), "'confidence' is 'high'. Give a number."),
        (lambda: fit_lives("x.csv", at=["soon"]), "Give a list, with a number for each."),
        (lambda: fit_lives("x.csv", colums={}), "Did you mean 'columns'"),
        (lambda: fit_lives("x.csv", use=40), "'use' is 40. Give a dictionary"),
        (lambda: fit_lives(), "needs the argument 'path'"),
        (lambda: size_spares("x.csv", 90), "too many arguments"),
        (lambda: load(None), "'path' is None"),
        (lambda: FaultTree(["g"], {}), "'gates' is"),
        (lambda: FaultTree({"g": 3}, {}), "gate 'g' is 3"),
        (lambda: FaultTree({"g": "a before b"}, EVENTS), "needs a study"),
        (lambda: FaultTree({"g": "a"}, EVENTS).run(time="1 yr"), "'time' is '1 yr'"),
        (lambda: Study(components=COMPONENTS, gates={"g": "a"}).run(scheduler=4), "scheduler is 4"),
    ],
)
def test_a_wrong_argument(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_dask_client_is_used_and_left_open():
    from distributed import Client

    sweep = {"s": {"vary": "components.a.probability", "values": np.array([0.25, 0.5])}}
    study = Study(components=COMPONENTS, gates={"g": "a"}, sweeps=sweep)
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        found = study.run(scheduler=client)
        assert client.status == "running"
    assert found.sweeps["s"].measures["g.unavailability"] == [0.25, 0.5]


def test_the_frame_of_spares_is_the_list_to_hold():
    results = RESULTS["spares"]()
    assert dict(results.to_frame()[["part", "spares"]].to_numpy()) == results.spares
    assert results.to_frame()["spares"].sum() == results.total


def test_models_built_in_code_and_their_results_can_be_pickled():
    logic = at_least(np.int64(2), "a", "b", "c")
    tree, study = FaultTree({"g": logic}, EVENTS), Study(components=COMPONENTS, gates={"g": logic})
    copies = pickle.loads(pickle.dumps([tree, tree.run(), study, study.run()]))
    found = [copies[0].run()["g"].probability, copies[1]["g"].probability]
    found += [copies[2].run()["g"].unavailability, copies[3]["g"].unavailability]
    assert found == close([0.098] * 4)


def test_a_column_of_lengths_of_time():
    log = pd.DataFrame({"unit": "A", "start": ["2023-03-01"], "duration": pd.to_timedelta(["26h"])})
    assert assess_records(log, settings=PERIOD).types[0].downtime == 26


def test_a_study_from_a_dictionary_and_a_frame():
    parts = pd.DataFrame(
        {"mtbf": [pd.Timedelta(hours=9), None], "mttr": ["1 h", None], "probability": [None, 0.5]},
        index=["a", "b"],
    )
    study = Study({"components": parts, "gates": {"g": "a and b"}})
    assert study.run()["g"].unavailability == close(0.05)
    with pytest.raises(InputError, match="use load"):
        Study("study.yaml")


def test_a_requirement_does_arithmetic_on_an_infinite_measure():
    texts = ["g.mut * 2 + 1 h > 1 yr", "1 - exp(-1 yr / g.mut) <= 0"]
    found = Study(components=COMPONENTS, gates={"g": "a"}, requirements=texts).run().requirements
    assert [(each.met, each.value) for each in found] == [(True, math.inf), (True, 0)]
