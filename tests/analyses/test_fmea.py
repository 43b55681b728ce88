"""The worked examples of the method, sheets as people keep them, and sheets against trees."""

import json
from collections import Counter
from itertools import product
from pathlib import Path

import openpyxl
import pytest

from lambdatau import InputError, Study, fmea, load

from support import ROOT, write

EXAMPLE = ROOT / "examples/fuel_transfer"


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=1e-300)


def sheet(text, **options):
    Path("sheet.csv").write_text(text)
    return fmea("sheet.csv", **options)


TASK_102 = """\
Item,Failure mode,λp (per 1e6 h),Failure mode ratio (α),Effect probability (β),Severity
relay,welded,2,0.2,1,I
,open,,0.55,0.5,II
,chatter,,0.25,0.1,II
valve,stuck,10,0.3,0.1,I
,leak,,0.695,1,III
,burst,,0.005,1,I
"""


def test_criticality():
    found = sheet(TASK_102, time=100)
    assert [row.mode_criticality for row in found.rows] == close(
        [4e-5, 5.5e-5, 5e-6, 3e-5, 6.95e-4, 5e-6]
    )
    assert "".join(row.level for row in found.rows) == "CCCAAD"
    items = {(each.item, each.severity_class): each.criticality for each in found.item_criticality}
    assert items == close(
        {
            ("relay", "I"): 4e-5,
            ("relay", "II"): 6e-5,
            ("valve", "I"): 3.5e-5,
            ("valve", "III"): 6.95e-4,
        }
    )
    assert not found.warnings
    assert found.plot("matrix").axes[0].get_xlabel() == "Severity"


def test_ratings():
    triples = [*product(range(1, 11), repeat=3)]
    rows = sheet(
        "Item,Failure mode,S,O,D\n" + "".join(f"x,m,{s},{o},{d}\n" for s, o, d in triples)
    ).rows
    found = {each: (row.rpn, row.action_priority) for each, row in zip(triples, rows, strict=True)}
    examples = {
        (9, 6, 1): (54, "H"),
        (10, 1, 10): (100, "L"),
        (3, 7, 10): (210, "L"),
        (7, 3, 6): (126, "M"),
        (9, 2, 7): (126, "H"),
    }
    assert {key: found[key] for key in examples} == examples
    assert Counter(row.action_priority for row in rows) == {"H": 318, "M": 214, "L": 468}
    assert len({row.rpn for row in rows}) == 120
    for key, (_, priority) in found.items():
        for i in (i for i in range(3) if key[i] < 10):
            higher = found[(*key[:i], key[i] + 1, *key[i + 1 :])][1]
            assert "LMH".find(higher) >= "LMH".find(priority)


def test_a_table_of_priorities_of_ones_own():
    Path("own.csv").write_text("S,O,D,AP\n9-10,1-10,1-10,H\n1-8,1-10,1-10,L\n")
    [row] = sheet("Item,Failure mode,S,O,D\nx,m,10,1,10\n", priorities="own.csv").rows
    assert row.action_priority == "H"


def test_iec_61508():
    text = (
        "Component,Failure Mode,Lambda (FIT),Class,DC "
        "%\nt,drift,400,Safe,\nt,stuck,600,Dangerous,90\nt,label,6000,No effect,\n"
    )
    found = sheet(text).iec_61508
    assert (
        found.dangerous_detected,
        found.dangerous_undetected,
        found.safe_failure_fraction,
    ) == close((540e-9, 60e-9, 0.94))
    assert found.highest_sil == {"A": [3, 4, 4], "B": [2, 3, 4]}
    found = sheet("Item,Failure mode,λSD,λSU,λDD,λDU\nt,all,0,247.99,6.90,79.20\n").iec_61508
    assert (found.safe_failure_fraction, found.diagnostic_coverage) == close((0.7629, 0.0801), 1e-3)


@pytest.mark.parametrize(("coverage", "level"), [(60, 1), (59.99, 0), (90, 2), (99, 3)])
def test_the_edges_of_the_bands(coverage, level):
    text = f"Item,Failure mode,Failure rate (FIT),Class,DC\nt,stuck,7,D,{coverage} %\n"
    assert sheet(text).iec_61508.highest_sil["B"][0] == level


def test_iso_26262():
    text = """HW Element,FIT,SR,Failure_Mode,Distribution %,Violates SG,DC %,MPF,Latent DC %
processor,100,yes,harmless,50,no,,no,
,,,wrong result,50,yes,99,yes,90
resistor,2,yes,open,100,yes,,no,
watchdog,20,yes,dead,100,no,,yes,60
lamp,30,no,dark,100,no,,no,
"""
    [found] = sheet(text, time=10_000).iso_26262
    rates = (
        found.total,
        found.single_point,
        found.residual,
        found.latent,
        found.detected,
        found.pmhf,
    )
    assert [each * 1e9 for each in rates] == close([122, 2, 0.5, 12.95, 56.55, 2.507323], 1e-6)
    assert (found.spfm, found.lfm, found.asil) == (
        close(0.979508, 1e-6),
        close(0.891632, 1e-6),
        "C",
    )


def pumps(**more):
    parts = {"switch": {"failure_rate": "1e-3 /h", "modes": {"open": 0.6, "stuck": 0.4}}}
    parts |= {name: {"failure_rate": "5e-4 /h"} for name in ("p1", "p2")} | {
        "guard": {"failure_rate": "2e-4 /h"}
    }
    gates = {
        "no_flow": {"logic": "switch.open or (p1 and p2)", "severity": "II"},
        "overrun": "switch.stuck and guard",
    }
    return Study(mission_time="1000 h", components=parts, gates=gates | more)


def test_the_derived_sheet():
    found = fmea(pumps())
    rows = [(row.item, row.mode, row.single_point, row.order) for row in found.rows]
    assert sorted(rows, key=str) == sorted(
        [
            ("switch", "open", True, 1),
            ("switch", "stuck", False, 2),
            ("p1", None, False, 2),
            ("p2", None, False, 2),
            ("guard", None, False, 2),
        ],
        key=str,
    )
    by_name = {(row.item, row.mode): row for row in found.rows}
    assert by_name["p1", None].birnbaum == close(0.244237, 2e-6)
    assert by_name["p1", None].provisions == "needs also p2"
    single = by_name["switch", "open"]
    assert (single.end_effect, single.severity_class, single.mode_criticality) == (
        "no_flow",
        "II",
        close(0.6),
    )
    assert [(top.gate, top.fault_tolerance) for top in found.tops] == [
        ("no_flow", 0),
        ("overrun", 1),
    ]


def test_conditions_common_causes_and_local_effects():
    parts = {
        "leak": {"failure_rate": "1e-6 /h", "mttr": "5 h"},
        "spark": {"probability": 0.1},
        "fan": {"failure_rate": "1e-5 /h", "tested_every": "1 mo", "count": 2},
    }
    gates = {
        "vapour": "leak or all of fan",
        "fire": {"logic": "vapour when spark", "severity": "I"},
    }
    found = fmea(
        Study(
            components=parts, gates=gates, common_causes={"fans": {"members": "fan", "beta": 0.1}}
        )
    )
    rows = {
        row.item: (row.single_point, row.effect_probability, row.local_effect, row.detection_method)
        for row in found.rows
    }
    assert rows == {
        "leak": (True, close(0.1), "vapour", "monitored"),
        "fans:all": (True, close(0.1), "vapour", "test every 730 h"),
        **dict.fromkeys(("fan[1]", "fan[2]"), (False, None, None, "test every 730 h")),
    }


def kinds(results):
    return sorted((each.kind, each.item) for each in results.findings)


def test_a_sheet_against_the_trees():
    text = (
        "Item,Failure mode,End effect,Failure effect "
        "probability\nswitch,open,no_flow,\np1,stops,No flow,1\nswitch,stuck,No "
        "effect,\nlamp,dark,no_flow,\n"
    )
    assert kinds(sheet(text, against=pumps())) == [
        ("b", "p1"),
        ("c", "switch"),
        ("d", "lamp"),
        ("e", "guard"),
        ("e", "p2"),
    ]


def test_the_other_findings():
    text = """Item,Failure mode,End effect,Severity,Mode failure rate (/h),Compensating provisions
switch,open,no_flow,III,6e-4,
switch,stuck,overrun,I,1e-4,guard
p1,stops,no_flow,II,5e-4,p2
guard,fails,overrun,I,2e-4,switch
"""
    found = sheet(text, against=pumps(odd="p2 or switch.open and switch.stuck"))
    assert kinds(found) == [
        ("a", "p2"),
        ("a", "switch"),
        ("f", "switch"),
        ("g", "p1"),
        ("g", "switch"),
        ("h", "switch"),
    ]


@pytest.mark.parametrize("name", ["fuel_transfer/fuel_transfer.yaml", "vicon/vicon.yaml"])
def test_a_derived_workbook_agrees_with_its_own_study(name):
    study = load(ROOT / "examples" / name)
    fmea(study).save("derived.xlsx")
    assert not fmea("derived.xlsx", against=study).findings


def test_the_example_and_its_workbook(command):
    done = command(
        "fmea",
        EXAMPLE / "fmeca.xlsx",
        "--against",
        EXAMPLE / "fuel_transfer.yaml",
        "--json",
        "-o",
        "out.xlsx",
    )
    found = [(each["kind"], each["item"]) for each in json.loads(done.out)["findings"]]
    assert done.status == 1
    assert found == [
        ("a", "supply"),
        ("b", "duty_pump"),
        ("c", "level_switch"),
        ("stored", "standby_pump"),
    ]
    headings, *rows = openpyxl.load_workbook("out.xlsx").worksheets[0].values
    assert [rows[4][headings.index(each)] for each in ("Owner", "RPN", "Worked out: RPN")] == [
        "Mechanical",
        249,
        294,
    ]


def test_a_workbook_with_bands_merged_cells_and_ratings_twice():
    book = openpyxl.Workbook()
    for row in (
        ["Design FMEA"],
        [],
        ["Company", "Example"],
        [],
        [],
        [],
        [],
        [
            "Structure",
            None,
            "Failure analysis",
            None,
            None,
            None,
            "Risk analysis",
            None,
            None,
            None,
            "Optimisation",
        ],
        [
            "ID",
            "Item",
            "1. Failure Effects (FE)",
            "Severity (S)\nof FE",
            "2. Failure Mode (FM) of the Focus Element",
            "3. Failure Cause (FC) of the Work Element",
            "Occurrence (O) of FC",
            "Current Detection Controls (DC) of FC or FM",
            "Detection (D) of FC/FM",
            "DFMEA AP",
            "Severity (S)",
            "Occurrence (O)",
            "Detection (D)",
            "DFMEA AP",
            "Remarks",
        ],
        [
            "H-001",
            "Motor",
            "Window stuck",
            7,
            "No torque",
            "Worn brush",
            3,
            "Bench test",
            6,
            "M",
            7,
            2,
            2,
            "L",
            "=see note",
        ],
        [
            "H-002",
            None,
            None,
            None,
            None,
            "Open winding",
            6,
            "End of line",
            4,
            "M",
            None,
            None,
            None,
            None,
            None,
        ],
    ):
        book.active.append(row)
    book.active["O10"].data_type = "s"
    for column in "BCDE":
        book.active.merge_cells(f"{column}10:{column}11")
    book.save("dfmea.xlsx")
    found = fmea("dfmea.xlsx")
    assert [(r.mode, r.rpn, r.action_priority, r.rpn_after) for r in found.rows] == [
        ("No torque", 126, "M", 28),
        ("No torque", 168, "H", None),
    ]
    assert [(each.kind, each.line) for each in found.findings] == [("stored", 11)]
    found.save("out.xlsx")
    assert openpyxl.load_workbook("out.xlsx").worksheets[0]["O2"].data_type == "s"


def test_a_sheet_of_words_alone():
    [row] = sheet("Part,Potential Failure Mode,Effect,Detection\nfan,stops,hot,alarm\n").to_dict()[
        "rows"
    ]
    assert [
        row[key] for key in ("rpn", "mode_criticality", "single_point", "detection_method")
    ] == [None, None, None, "alarm"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Item,Failure mode,S,O,D\nx,m,11,2,3\n", "the cell C2, under 'S', holds '11'"),
        ("Item,Failure mode,S,O,D\nx,m,1,2.5,3\n", "the cell D2"),
        ("Item,Failure mode,Mode ratio\nx,a,70 %\nx,b,40 %\n", "add up to 110 %"),
        ("Item,Failure mode,Mode ratio\nx,a,1.2\ny,b,0.4\nz,c,0.3\n", "the cell C2"),
        ("Item,Failure mode,Severity\nx,a,awful\n", "Write I, II, III or IV"),
        ("Item,What\nx,a\n", "no column is known to give the mode"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError, match=message):
        sheet(text)


def test_check_knows_a_failure_mode_sheet_by_its_headings(command):
    assert command("check", write("sheet.csv", TASK_102)).status == 0
    outcome = command("check", write("sheet.csv", TASK_102.replace("0.55", "0.75")))
    assert outcome.status == 2 and "100 %" in outcome.err


@pytest.mark.parametrize("merged", [True, False])
def test_a_band_over_the_revised_ratings(merged):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Item", "Failure mode", "Sev", "Occ", "Det", "R.P.N.", "Action Results"])
    sheet.append([None] * 6 + ["Sev", "Occ", "Det", "R.P.N."])
    sheet.append(["seal", "leaks", 9, 3, 2, 45, 9, 2, 1, 18])
    sheet.merge_cells("G1:J1")
    for column in "ABCDEF" if merged else "":
        sheet.merge_cells(f"{column}1:{column}2")
    book.save("sheet.xlsx")
    found = fmea("sheet.xlsx")
    assert [(row.rpn, row.rpn_after) for row in found.rows] == [(54, 18)]
    assert [each.kind for each in found.findings] == ["stored"]


def test_the_headings_of_the_military_standard_and_of_an_fmeda():
    text = "Item/Functional Identification,Failure Mode,Severity Class,Beta,Mode %,λ (FPMH),Time\n"
    found = fmea(write("a.csv", text + "A,Leak,II,1,20,12,10\nB,Leak,II,1,50,12,10\n"))
    assert [each.criticality for each in found.item_criticality] == pytest.approx([6e-5, 2.4e-5])
    text = "Part,Qty per board,FIT,Failure Mode,Failure rate distribution,Effect,Diag. Cov.\n"
    found = fmea(write("b.csv", text + "R,2,10,Open,60%,Safe,0%\nR,2,10,Short,40%,Dangerous,90%\n"))
    assert found.iec_61508.dangerous_undetected * 1e9 == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Thing,Failure mode,FIT\na,leak,1\nb,leak,1\n", "all the rows count as one item's"),
        ("Item,Failure mode,FIT,Stück\na,leak,1,4\n", "there is one of each item"),
        ("Item,Failure mode,FIT,DC\na,leak,1,90%\n", "which failures are dangerous"),
    ],
)
def test_what_is_assumed_for_want_of_a_column_opens_the_summary(command, text, words):
    assert words in command("fmea", write("sheet.csv", text)).out


def test_check_sees_that_a_component_is_used_by_its_modes(command):
    part = "{probability: 0.1, modes: {open: 0.5, stuck: 0.5}}"
    text = f"lambdatau: 1\ncomponents: {{a: {part}, b: {part}}}\ngates: {{g: a.open}}\n"
    found = command("check", write("study.yaml", text), "--json").json["warnings"]
    assert [each["message"] for each in found] == ["nothing uses 'b'"]


def test_a_mode_with_no_rate_is_named_and_a_row_of_totals_is_no_error(command):
    text = (
        "Item,Failure mode,Failure rate (FPMH),Beta,Severity class\n"
        "Pump,Stops,,1,II\nValve,Stuck,2,1,I\nTotal,,2,2,\n"
    )
    found = command("fmea", write("f.csv", text), "--time", 100, "--json").json
    assert [each["criticality"] for each in found["item_criticality"]] == [close(2e-4)]
    assert [each["line"] for each in found["warnings"] if each["assumption"]] == [2]
