"""The ASSIST and SURE languages, against published counts and closed forms."""

import math
import random
from pathlib import Path

import mpmath
import pytest

from lambdatau import InputError, LimitError, solve_markov
from lambdatau.solvers.markov import long_run

from support import REFERENCE, close, needs_reference, write

ILS = {
    "full": "MIN(LOCAL, GLD_SL, O_MRK, M_MRK, APP_LT, THR_LT) = 1",
    "minor": "LOCAL + GLD_SL = 2 AND MIN(O_MRK, M_MRK, APP_LT, THR_LT) = 0",
    "glideslope": "LOCAL = 1 AND GLD_SL = 0",
    "localizer": "LOCAL = 0",
}
UP, MODES = {"up": "SYS_MODE = 1"}, {"safe": "f_mode = 1", "unsafe": "f_mode = 2"}
UNIT = "SPACE = (N: 0..1); START = (1);\n"


def solved(text, name="m.ast", **options):
    return solve_markov(write(name, text), **options).to_dict()


def figures(data):
    return data["steady"] or data["transient"][0]["measures"]


@needs_reference
@pytest.mark.parametrize(
    ("name", "counts", "measures", "expected"),
    [
        ("primary_radar", (31, 113), UP, [0.9960019496]),
        ("secondary_radar", (67, 312), UP, [0.9970734873]),
        ("radar_common", (12, 36), UP, [0.9973391111]),
        (
            "ils_immediate",
            (64, 384),
            ILS,
            [0.9897291529, 7.94161841e-3, 9.976707713e-4, 1.331557923e-3],
        ),
        (
            "ils_delayed",
            (224, 544),
            ILS,
            [0.8167728232, 0.1749609992, 6.934619709e-3, 1.331557923e-3],
        ),
        ("waas_receiver", (214, 1119), MODES, [3.149657212e-8, 1.922034473e-6]),
        ("adsb", (431, 3012), MODES, [8.003394561e-4, 1.152010739e-5]),
        ("geo_no_spare", (3, 4), {"up": "WORKING = 1"}, [0.9595250349]),
        ("geo_global_spare", (90, 512), {"up": "PRI = 1"}, [0.9949065796]),
    ],
)
def test_nasas_listings_and_their_sure_form(name, counts, measures, expected, command):
    path, times = REFERENCE / f"assist/{name}.ast", [8] * (measures is MODES)
    data = solve_markov(path, steady=not times, times=times, measures=measures).to_dict()
    assert (data["states"], data["transitions"]) == counts
    assert [figures(data)[key] for key in measures] == close(expected, 1e-9)
    assert command("convert", path, "out.mod").status == 0
    again = solve_markov("out.mod", times=[8], measures={"start": "STATE = 1"}).to_dict()
    assert (again["states"], again["transitions"]) == counts


@needs_reference
@pytest.mark.parametrize(("groups", "expected"), [(8, 4.3366695478e-7), (10, 5.6278400817e-7)])
def test_the_fleet(command, groups, expected):
    asked = "--set", f"G={groups}", "--measure", "down=MIN(W) = 0", "--steady", "--json"
    data = command(
        "markov", REFERENCE / "assist/fleet.ast", *asked, *["--time", 100] * (groups == 8)
    ).json
    assert (data["states"], data["transitions"]) == (4**groups, 4**groups * groups * 3 // 2)
    assert data["steady"]["down"] == close(expected, 1e-10)
    assert all(each["measures"]["down"] == close(expected, 2e-9) for each in data["transient"])


@needs_reference
def test_the_slip_in_the_delayed_ils_listing_is_found(command):
    assert "THR_LT_W is never used" in command("check", REFERENCE / "assist/ils_delayed.ast").err


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2**2", 4),
        ("2**3**2", 512),
        ("7/2", 3.5),
        ("10 + -7 DIV 2", 7),
        ("10 + -7 MOD 2", 9),
        ("6 CYC 3", 3),
        ("1.5D1 + .5 + 2.", 17.5),
        ("COMB(5, 2) + PERM(4, 2) + FACT(3) + GAM(4)", 34),
        ("COUNT(TRUE, 1 > 2, TRUE XOR FALSE, FALSE == FALSE, TRUE | FALSE & FALSE)", 4),
        ("SUM(T[2, *]) * SUM(T[*, 1]) + SIZE(A) + MAX(A)", 34),
        ("F(1 + 1, 3) * 2", 10),
        ("D^(N + 1)", 9),
        ("D^(1 + 1) + T[N, 2]", 11),
    ],
)
def test_arithmetic(text, value):
    data = solved(
        "A = [1, 3 OF 2]; T = [[1, 2], [3, 4]]; D2 = 9; {a comment}\n"
        f"{UNIT}FUNCTION F(X, Y) = X + Y; DEATHIF N = 0; TRANTO N = 0 BY {text};",
        steady=True,
    )
    assert data["mean_time_to_absorption"] == close(1 / value)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("IF NOT N > 0 TRANTO N = 0 BY 1;", "m.ast:2: .*NOT is applied to a whole number"),
        ("IF N / 2 > 0 TRANTO N = 0 BY 1;", "m.ast:2: .*real number"),
        ("\nTRANTO N-- BY 1;", r"m.ast:3: .*in state \(N=0\), N would become -1"),
        ("TRANTO N = 0 BY N - 0.5;", r"m.ast:2: .*in state \(N=0\), the rate is -0.5"),
        (
            "A = [0]; IF N > 0 AND A[N] = 0 TRANTO N = 0 BY 1;",
            r"\(N=0\), this condition is undefined",
        ),
        ("INPUT K; TRANTO N = 0 BY K;", "--set K=VALUE"),
        ("TRANTO N = 0 BY __import__('os');", "not expected"),
        ("LAMBDA = 1; TRANTO N = 0 BY LAMDA;", "Did you mean 'LAMBDA'"),
        ("IF N = 1 THEN TRANTO N = 0 BY 1;", "ends too soon"),
        ("DEATHIF N = 0; TRANTO N = 0 BY <1, 1>; TRANTO N = 0 BY <2, 1>;", "fractions add up to 2"),
        ('A = [1]; "A_1 = 2;" TRANTO N = 0 BY A[1];', "A_1 is changed"),
        ("(* open", "never closed"),
    ],
)
def test_errors_name_their_place(rules, message):
    with pytest.raises(InputError, match=message):
        solved(UNIT + rules)


def test_warnings():
    data = solved(
        f"{UNIT}K = 1;\nIF N = 1 TRANTO N = 0 BY 1;\nIF N > 1 TRANTO N = 0 BY 1;\nASSERT N = 1;"
    )
    found = {each["line"]: each["message"] for each in data["warnings"]}
    assert "K is never used" in found[2]
    assert "never fires" in found[4]
    assert "ASSERT fails in state (N=0)" in found[5]
    assert "no way out" in str(found)


def test_assignments_are_simultaneous_and_every_transition_counts():
    data = solved(
        "SPACE = (A: 0..1, B: 0..1); START = (1, 0);"
        "TRANTO A = B, B = A BY 1 + 2 * A; TRANTO (, ) BY 5; TRANTO (B, A) BY 0;",
        measures={"first": "A = 1"},
    )
    assert (data["states"], data["transitions"], data["steady"]) == (2, 6, {"first": close(0.25)})


@pytest.mark.parametrize(("option", "states"), [("", 2), ("ONEDEATH OFF;", 3)])
def test_death_states_are_lumped_by_statement(option, states):
    text = "SPACE = (N: 0..2); START = (0); FOR I = 1, 2; DEATHIF N = I; TRANTO N = I BY I; ENDFOR;"
    data = solved(option + text, times=[0.1])
    assert (data["states"], figures(data)["death"]) == (states, close(-math.expm1(-0.3)))


TRIAD = """SPACE = (NW: 0..3, NF: 0..3); START = (3, 0); {}
DEATHIF 2 * NF >= NW; {}
IF NW > NF TRANTO NF++ BY (NW - NF) * 1E-2;
IF NF > 0 TRANTO NW = 1, NF = 0 BY {};"""


def test_a_fast_rate_is_exact_and_a_mean_with_a_deviation_is_not():
    each = [solved(TRIAD.format("", "", r), times=[10]) for r in ("50", "FAST 50", "<0.02, 9>")]
    assert [figures(data)["death"] for data in each[1:]] == close([figures(each[0])["death"]] * 2)
    assert [data["transient"][0]["exact"] for data in each] == [True, True, False]


@pytest.mark.parametrize("cut", [("", "PRUNEIF NF = 2;"), ("TRIM ON WITH 0.1;", "")])
def test_what_is_pruned_or_trimmed_is_bounded(cut):
    text = """SPACE = (NF: 0..4); START = (0); {} DEATHIF NF = 4; {}
    TRANTO NF++ BY 0.1; IF NF > 0 TRANTO NF-- BY FAST 3;"""
    truth = figures(solved(text.format("", ""), times=[10]))["death"]
    moment = solved(text.format(*cut), times=[10])["transient"][0]
    low, high = moment["bounds"]["death"]
    assert not moment["exact"]
    assert low < truth < high < 0.1


def test_a_sweep_survives_conversion(command):
    write(
        "m.ast", f'"L = 1E-6 TO* 1E-4 BY 10;" TIME = 5; {UNIT}DEATHIF N = 0; TRANTO N = 0 BY 2*L;'
    )
    assert command("convert", "m.ast", "m.mod").status == 0
    assert "2*L" in Path("m.mod").read_text()
    for name in "m.ast", "m.mod":
        points = command("markov", name, "--json").json["sweep"]["points"]
        expected = [-math.expm1(-10 * rate) for rate in (1e-6, 1e-5, 1e-4)]
        assert [figures(each)["death"] for each in points] == close(expected)


def test_sure_has_its_own_rules():
    """-2**2 is -4; a transition keeps the value of its time; repeats add; START outranks all."""
    data = solved(
        "X = 5 + -2**2; 2,1 = X; X = 2; 2,1 = X; 3,2 = 7; START = 2;", "m.mod", steady=True
    )
    assert data["mean_time_to_absorption"] == close(1 / 3)
    data = solved("1,2 = 1; 2,3 = 1; INITIAL_PROBS(1:0.25, 2:0.75);", "m.mod", steady=True)
    assert data["mean_time_to_absorption"] == close(1.25)
    with pytest.raises(InputError, match=r"add up to 0\.9"):
        solved("1,2 = <1, 1, 0.4>; 1,3 = <1, 1, 0.5>;", "m.mod")


def test_the_pitfalls():
    text = UNIT + "IF N = 1 TRANTO N = 0 BY L; IF N = 0 TRANTO N = 1 BY M;"
    options = {"steady": True, "times": [0.1], "measures": {"up": "N = 1", "down": "N = 0"}}
    data = solved("L = 1E-9; M = 1;" + text, **options)
    assert data["steady"]["down"] == close(1e-9 / (1 + 1e-9), 1e-15)
    assert data["long_run"]["frequency"]["down"] == close(1e-9 / (1 + 1e-9))
    assert figures({**data, "steady": {}})["down"] == close(-1e-9 * math.expm1(-0.1), 1e-8)
    data = solved("L = 6; M = 0;" + text, **options)
    assert data["transient"][0]["time_in"]["up"] == close(0.0751981, 1e-6)


def test_a_reducible_chain_ends_in_each_class_by_its_chance():
    data = solved(
        "1,2 = 1; 1,4 = 3; 2,3 = 1; 3,2 = 4;", "m.mod", steady=True, measures={"b": "STATE = 3"}
    )
    assert data["steady"] == {"b": close(0.05), "death": close(0.75)}
    assert data["mean_time_to_absorption"] == "Infinity"


@pytest.mark.parametrize("seed", range(4))
def test_stiff_chains_keep_their_small_probabilities(seed):
    generator, size = random.Random(seed), 7
    links = {(i, i + 1): 10 ** generator.uniform(-9, -1) for i in range(size - 1)}
    links |= {(i, generator.randrange(i)): 10 ** generator.uniform(-2, 5) for i in range(1, size)}
    links |= {(0, 1): 1e-9, (3, 2): 1e5}
    text = "".join(f"{a},{b} = {rate!r};" for (a, b), rate in links.items()) + "START = 0;"
    times, measures = [1e-3, 10, 1e9], {str(i): f"STATE = {i}" for i in range(size)}
    data = solved(text, "m.mod", steady=True, times=times, measures=measures)
    with mpmath.workdps(150):
        rates = mpmath.zeros(size)
        for (a, b), rate in links.items():
            rates[a, b], rates[a, a] = rate, rates[a, a] - rate
        found = [*(each["measures"] for each in data["transient"]), data["steady"]]
        for time, each in zip([*times, 1e13], found, strict=True):
            assert [*each.values()] == close([*map(float, mpmath.expm(rates * time)[0, :])], 1e-9)
    assert min(data["steady"].values()) < 1e-15


GRID = """SPACE = (SIDE: 0..1, W: ARRAY[1..5] OF 0..3); START = (0, 5 OF 3);
FOR I IN [1..5]
  IF W[I] > 0 TRANTO W[I]-- BY 0.1 * I; IF W[I] < 3 TRANTO W[I]++ BY 1;
ENDFOR;
TRANTO SIDE = 1 - SIDE BY LINK * (1 + 2 * SIDE);"""


@pytest.mark.parametrize("link", [0.1, 1e-14])
def test_iteration_is_right_or_gives_way_to_elimination(link, monkeypatch):
    monkeypatch.setattr(long_run, "_QUICK_STEPS", 0)
    monkeypatch.setattr(long_run, "_MOST_SWEEPS", 1000)
    assert solved(f"LINK = {link};{GRID}", measures={"far": "SIDE = 1"})["steady"]["far"] == close(
        0.25, 1e-9
    )


def test_failure_to_converge_is_an_error(monkeypatch):
    for name, limit in ("_QUICK_STEPS", 0), ("_MOST_STEPS", 0), ("_MOST_SWEEPS", 1000):
        monkeypatch.setattr(long_run, name, limit)
    with pytest.raises(LimitError, match="does not converge"):
        solved(f"LINK = 1E-14;{GRID}", measures={"far": "SIDE = 1"})


def test_the_state_limit(command):
    done = command("markov", write("m.ast", f"LINK = 1;{GRID}"), "--max-states", 100)
    assert (done.status, "100 states" in done.err) == (3, True)


def test_the_page_plots_and_draws(command, visit):
    write("m.ast", TRIAD.format("", "", "<0.02, 9>"))
    assert command("markov", "m.ast", "--time", 10, "-o", "m.html").status == 0
    page = visit("m.html")
    assert page.locator("svg").count() == 2
    assert "taken as exponential" in page.inner_text("body")
