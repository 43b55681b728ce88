"""A fault tree in a workbook or CSV, in the shapes in which people keep one."""

import math
from itertools import product
from random import Random

import pytest
import xlsxwriter

from lambdatau import InputError, Study, load

from support import ROOT, close, write

GATES = "Gate,Type,Inputs\nTOP,OR,G1; C\nG1,2 of 3,A; B; D\n"
EVENTS = "Event,Probability,Rate (/h),MTTR (h)\nA,0.1,,\nB,0.2,,\nC,,0.001,10\nD,0.5,,\n"
VOTE = 0.1 * 0.2 + 0.1 * 0.5 + 0.2 * 0.5 - 2 * 0.1 * 0.2 * 0.5
TOP = 1 - (1 - VOTE) / 1.01
SHAPES = {
    "two tables": f"{GATES}\n{EVENTS}",
    "a title, semicolons and decimal commas": (
        "Pump house;;\n\nGate ID;Gate type;Children\nTOP;or;G1, C\nG1;2/3;A B D\n\n"
        "Basic event;Q;λ (FPMH);Repair time (min)\nA;0,1\nB;0,2\nC;;1000;600\nD;0,5\n"
    ),
    "units in a row of their own": f"{GATES}\n"
    + EVENTS.replace(" (/h),MTTR (h)", ",MTTR\n,-,1/h,[hours]"),
    "a column for each input": (
        f"Name,Logic,K,Input 1,Input 2,Input 3\nTOP,OR,,G1,C\nG1,VOTE,2,A,B,D\n{EVENTS}"
    ),
    "a row for each parent and child": (
        f"Parent,Type,Child\nTOP,OR,G1\n,,C\nG1,2oo3,A\nG1,2oo3,B\nG1,2oo3,D\n\n{EVENTS}"
    ),
    "an outline": (
        "Level,Event,Gate / Event Type,Q,Failure rate (x10-6 /h),TR (h)\n1,TOP,OR\n1.1,G1,K/N 2\n"
        "1.1.1,A,,0.1\n1.1.2,B,,0.2\n1.1.3,D,,0.5\n1.2,C,,,1000,10\n2,OTHER,AND\n2.1,A,Repeated\n2.2,B\n"
    ),
    "a gate in several rows": (
        "Gate,Gate type,Input,Description\nTOP,OR,G1\nTOP,OR,C\nG1,2/3,A\nG1,2/3,B\nG1,2/3,D\n"
        f"G1,Transfer\n\n{EVENTS}"
    ),
    "inputs that run on": f"Gate,Type,Inputs\nTOP,OR,G1,C\nG1,2 of 3,A,B,D\n\n{EVENTS}",
    "inputs that run on before a description": (
        f"Gate,Type,Inputs,,,Description\nTOP,OR,G1,C,,Top\nG1,2 of 3,A,B,D,Vote\n\n{EVENTS}"
    ),
    "inputs that go on in the next row": (
        f"Gate,Type,Inputs\nTOP,OR,G1 C\nG1,2 of 3,A B\n,,D\n\n{EVENTS}"
    ),
    "a gate that is listed twice": f"{GATES}G1,2 of 3,D; B; A\n\n{EVENTS}",
    "an outline that writes a gate out twice": (
        "Level,ID,Type\n0,TOP,OR\n1,G1,VOTE 2\n2,A\n2,B\n2,D\n1,C\n"
        f"0,OTHER,AND\n1,G1,VOTE 2\n2,A\n2,B\n2,D\n1,C\n\n{EVENTS}"
    ),
    "parents and children with a gate written out twice": (
        "Parent,Type,Child\nTOP,OR,G1\nG1,VOTE 2,A\nG1,VOTE 2,B\nG1,VOTE 2,D\nTOP,OR,C\n"
        f"OTHER,AND,G1\nG1,VOTE 2,A\nG1,VOTE 2,B\nG1,VOTE 2,D\nOTHER,AND,C\n\n{EVENTS}"
    ),
    "every row of a gate twice": (
        "Gate,Type,Input\nTOP,OR,G1\nTOP,OR,C\n"
        + "G1,VOTE 2,A\nG1,VOTE 2,B\nG1,VOTE 2,D\n" * 2
        + EVENTS
    ),
    "side by side": (
        "Gate,Type,Inputs,,,,Event,Q,Rate (/h),MTTR (h)\nTOP,OR,G1,C,,,A,0.1\nG1,2 of "
        "3,A,B,D,,B,0.2\n"
        ",,,,,,C,,0.001,10\n,,,,,,D,0.5\n"
    ),
    "the kind under 'Gate'": f"ID,Gate,Inputs\nTOP,OR,G1 C\nG1,2oo3,A B D\n\n{EVENTS}",
    "one table of nodes": (
        "ID\tParent\tType\tProbability (%)\tMTBF (h)\tMTTR (h)\nTOP\t-\tOR\nG1\tTOP\t2 of 3\n"
        "A\tG1\tBasic\t10\nB\tG1\tBasic\t20\nD\tG1\tBasic\t50\nC\tTOP\tBasic\t\t1000\t10\n"
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_closed_form(shape):
    results = load(write("t.csv", SHAPES[shape])).run()
    assert results["TOP"].unavailability == close(TOP) and not results.warnings


def test_a_workbook_is_run_checked_included_and_converted(command):
    with xlsxwriter.Workbook("t.xlsx") as book:
        for name, text in ("Logic", GATES), ("Data", EVENTS):
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines(), 2):
                cells = [float(c) if c.replace(".", "").isdigit() else c for c in line.split(",")]
                sheet.write_row(row, 1, cells)
    assert command("check", "t.xlsx").status == command("convert", "t.xlsx", "s.yaml").status == 0
    for path in "t.xlsx", "s.yaml", write("i.yaml", "lambdatau: 1\ninclude: t.xlsx\n"):
        assert command("run", path, "--json").json["results"]["TOP"]["unavailability"] == close(TOP)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 of 3", "2 of 4", "t.csv:3: .*has 3 inputs"),
        ("2 of 3", "02-Mar", "t.csv:3: .*into a date"),
        ("G1; C", "G1 /C", "t.csv:2: .*negation"),
        *(("G1; C", f"G1; {c}", "t.csv:2: .*negation") for c in ("NOT(C)", "not C", "C'", "–C")),
        ("B,0.2", "B,0.2\nNOT B,0.2", "t.csv:8: .*negation"),
        ("B,0.2", "B,0.2\n/B,0.2", "t.csv:8: .*negation"),
        ("A; B; D", "A; B\nG1,2 of 3,C; D", "t.csv:4: .*inputs C, D here, and A, B at t.csv:3"),
        ("OR", "MAYBE", "t.csv:2: .*no kind of gate"),
        ("B,0.2", "B,", "t.csv:3: 'B' is not defined. Give it a row"),
        ("B,0.2", "B,high", "t.csv:7: .*not a number"),
        ("D,0.5,,", "D,0.5,,\nD,0.6,,", "t.csv:10: .*'0.6' here"),
        ("(/h)", "(/fortnight)", "t.csv:5: .*unit"),
        ("A; B; D", "A; B; TOP", "depends on itself"),
    ],
)
def test_an_error_names_its_row(old, new, message):
    with pytest.raises(InputError, match=message):
        load(write("t.csv", SHAPES["two tables"].replace(old, new)))


@pytest.mark.parametrize(
    ("row", "right"),
    [
        ("Dormant,,1e-4,8,,", "no test interval"),
        ("Rate,,1e-4,8,730,", "but has a test interval"),
        ("Non-repairable,,1e-4,8,,", "but has a repair"),
        ("Repairable,,1e-4,,,", "no MTTR"),
        ("Fixed,,1e-4,8,,", "no probability"),
        ("Tested,0.001,1e-5,,720,", "its rate gives about 0.0036"),
        ("Fixed,0.3,1e-4,8,730,Basic", 0.3),
        ("Rate,0,0.01,25,0,Basic", 0.2),
        (",0.19,0.01,25,,", 0.2),
        (",0.024,0.001,,,", 0.024),
        ("Fixed,0.3,,,,True", 1),
        ("Fixed,,,,,False", 0),
    ],
)
def test_an_events_type_and_figures_must_agree(row, right):
    events = "Event,Model Type,Q,Rate (/h),MTTR (h),Inspection interval (h),Logic Mode"
    write("t.csv", f"Gate,Type,Inputs\nTOP,OR,A\n\n{events}\nA,{row}\n")
    if isinstance(right, str):
        with pytest.raises(InputError, match=right):
            load("t.csv")
    else:
        assert load("t.csv").run()["TOP"].unavailability == close(right)


def test_a_guess_that_could_change_the_verdict_is_stated(command):
    text = SHAPES["two tables"].replace(" (/h)", "").replace("2 of 3", "1oo3")
    warnings = command("run", write("t.csv", text), "--json").json["warnings"]
    assert [each["assumption"] for each in warnings] == [True, True]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("seed", range(5))
def test_a_study_comes_back_from_its_tables_with_the_same_figures(command, seed, ending):
    random = Random(seed)
    kinds = (
        {"probability": "0.3"},
        {"mtbf": "90 h", "mttr": "7 h"},
        {"mtbf": "80 h", "tested_every": "9 h"},
    )
    components = {f"e{i}": random.choice(kinds) for i in range(5)}
    names, gates = [*components], {}
    for i in range(5):
        form = random.choice(
            ["{} or ({} and {})", "2 of ({}, {}, {})", "{} xor {}", "{} and not {}"]
        )
        gates[f"g{i}"] = form.format(*random.sample(names, 3))
        names.append(f"g{i}")
    study = Study(components=components, gates=gates, mission_time="50 h")
    study.save("s.yaml")
    assert command("convert", "s.yaml", f"t.{ending}").status == 0
    right, found = study.run(details=False), load(f"t.{ending}").run(details=False)
    for name in gates:
        assert found[name].mean_unavailability == close(right[name].mean_unavailability, 1e-9)


def test_the_example_is_what_its_workbook_says():
    results = load(ROOT / "examples/fire_water/study.yaml").run()
    assert results["NO_WATER"].cut_sets.leading[0].events == ("XV-1",)
    # Hidden for half a test interval, then under repair.
    assert results["NO_WATER"].cut_sets.leading[0].probability == close(3e-7 * (365 + 12), 1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Gate,Type,Inputs,Description\nTOP,OR,A B C,D\n\n{EVENTS}", "has D as an input"),
        (f"Gate,Type,K,Inputs\nTOP,OR,2,A B C D\n\n{EVENTS}", "vote number 2"),
        ("ID,Parent,Type,Q\nT,,AND\nDC_bus,T,,0.1\nDC bus,T,,0.1\n", "taken as independent"),
        ("ID,Parent,Type,Q\nT,,OR\nV open,T,,0.1\nV not open,T,,0.9\n", "not as a negation"),
        (
            f"Gate,Type,Input,Description\nG,OR,A,x\nG,OR,B,x\nG,OR,C,y\nG,OR,D,y\n{EVENTS}",
            "described as 'x' and as 'y'",
        ),
        ("ID,Parent,Type,Q\nT,,AND\nPower,T,,0.1\npower,T,,0.1\n", "taken as independent"),
        ("ID,Parent,Type,Q\nT,,AND\nRuns,T,,0.9\nNot_runs,T,,0.1\n", "not as a negation"),
        ("ID,Parent,Type,Q,Logic mode\nT,,OR\nA,T,,0.1\nB,T,,0.1,False\n", "taken as never failed"),
        (f"Gate,Type,Inputs,Description\nT,OR,G D,\nG,OR,A B C,D\n{EVENTS}", "description of 'G'"),
        (f"Gate,Type,Input\nT,AND,A\nT,AND,A\n{EVENTS}", "lists 'A' 2 times"),
        (
            f"Gate,Type,Input\nT,OR,G\nG,AND,A\nG,AND,B\nH,OR,G\nG,AND,C\nG,AND,D\n{EVENTS}",
            "taken as one gate",
        ),
        (f"Gate,Inputs,Type,,Source\nTOP,A B C D,OR,A,x\n\n{EVENTS}", "to the right of 'Type'"),
        (f"Gate,Type,Inputs,Logic mode\nTOP,OR,A B C D,0\n\n{EVENTS}", "taken as never failed"),
        (f"Gate,Type,Inputs,Include?\nTOP,OR,A B C D,No\n\n{EVENTS}", "'Include?' is not used"),
        (f"Gate,Type,Inputs\nTOP,VOTE 2,A A B C D\n\n{EVENTS}", "lists 'A' 2 times"),
        ("ID,Parent,Type,Q\nT,,OR\nA,T,,0.1\nA',T,,0.1\n", "not as a negation"),
        (
            "ID,Parent,Type,Q\nT,,OR\nX,T,OR\nG,X,AND\nA,G,,0.1\nY,T,OR\nG,Y,AND\nB,G,,0.2\n",
            "taken as one gate",
        ),
        (
            "Level,Ref,Event,Type,Q\n0,g,TOP,AND\n1,a,Pump,,0.1\n1,h,G,OR\n2,b,Pump,,0.1\n",
            "one and the same",
        ),
    ],
)
def test_what_may_have_been_misread_stands_beside_the_verdict(command, text, message):
    assert message in command("run", write("t.csv", text)).out


def test_an_outline_with_a_gap_is_refused():
    with pytest.raises(InputError, match=r"t.csv:5: .*level 1\.2\.1"):
        load(write("t.csv", "Level,ID,Type,Q\n1,T,OR\n1.1,G,AND\n1.1.1,A,,0.1\n1.2.1,B,,0.2\n"))


@pytest.mark.parametrize(
    "text",
    [
        "Level,ID,Type\n0,T,AND\n1,G,OR\n2,A\n1,H,OR\n2,G,OR\n3,B\n",
        "Parent,Type,Child\nT,AND,G\n,,D\nG,OR,A\n,,B\nG,OR,C\n,,D\n",
        "Gate,Type,Inputs\nG,PAND,A B\nG,PAND,B A\n",
    ],
)
def test_two_gates_of_one_name_are_refused(text):
    with pytest.raises(InputError, match="the gate 'G' has the inputs"):
        load(write("t.csv", f"{text}\n{EVENTS}"))


@pytest.mark.parametrize("headings", ["ID,Parent,Name", "ID,Parent,Description"])
def test_row_numbers_do_not_make_two_events_of_one(headings):
    text = f"{headings},Type,Q\n1,,T,AND\n2,1,Power,,0.1\n3,1,Power,,0.1\n"
    with pytest.raises(InputError, match="2, 3 are each called 'Power'"):
        load(write("t.csv", text))


def test_an_included_table_may_use_the_studys_events():
    write("t.csv", "Gate,Type,Inputs\nT,AND,A B\n\nEvent,Q\nA,0.1\n")
    text = "lambdatau: 1\ninclude: t.csv\ncomponents:\n  B: {probability: 0.2}\n"
    assert load(write("s.yaml", text)).run()["T"].unavailability == close(0.02)


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_with_its_shared_gates_written_out_agrees_with_enumeration(seed):
    random = Random(seed)
    chances = {f"E{i}": random.randint(1, 6) / 10 for i in range(5)}
    gates = {}
    for name in "G0", "G1", "G2", "TOP":
        inputs = [*gates][-2:] + random.sample([*chances], 2)
        gates[name] = random.randint(1, len(inputs)), random.sample(inputs, len(inputs))

    def occurs(name, failed):
        needed, inputs = gates.get(name, (0, None))
        return sum(occurs(each, failed) for each in inputs) >= needed if inputs else failed[name]

    def nodes(name, level=0):
        needed, inputs = gates.get(name, (0, []))
        yield level, name, f"VOTE {needed}" if inputs else "", inputs
        for each in inputs:
            yield from nodes(each, level + 1)

    states = [dict(zip(chances, each, strict=True)) for each in product((0, 1), repeat=5)]
    right = sum(
        math.prod(q if failed[name] else 1 - q for name, q in chances.items())
        for failed in states
        if occurs("TOP", failed)
    )
    rows = [*nodes("TOP")]
    joins = [f"{name},{kind},{each}" for _, name, kind, inputs in rows for each in inputs]
    events = "Event,Q\n" + "".join(f"{name},{q}\n" for name, q in chances.items())
    for lines in (
        ["Level,ID,Type", *(f"{level},{name},{kind}" for level, name, kind, _ in rows)],
        ["Gate,Type,Inputs", *(f"{n},{kind},{' '.join(own)}" for _, n, kind, own in rows if own)],
        ["Gate,Type,Input", *joins],
        ["Parent,Type,Child", *random.sample(joins, len(joins))],
    ):
        results = load(write("t.csv", "\n".join([*lines, "", events]))).run(details=False)
        assert results["TOP"].unavailability == close(right)


def test_a_not_gate_may_be_named_as_a_negation():
    text = "Gate,Type,Inputs\nT,AND,/A; B\n/A,NOT,A\n/A,NOT,A\n\nEvent,Q\nA,0.1\nB,0.2\n"
    assert load(write("t.csv", text)).run()["T"].unavailability == close(0.9 * 0.2)


def test_a_gate_can_be_switched_off_and_a_mission_time_has_its_unit():
    gates = "Gate,Type,Logic mode,Inputs\nTOP,OR,,G A\nG,OR,False,B\n"
    events = "Event,Q,Rate (/yr)\nA,,0.5\nB,0.9\n"
    results = load(write("t.csv", f"Mission time,2,years\n\n{gates}\n{events}")).run()
    assert results["TOP"].unavailability == close(1 - math.exp(-1))
