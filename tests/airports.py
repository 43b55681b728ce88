"""Airports for tests: one straight runway, and that of the example."""

import yaml

from lambdatau import Study

from support import ROOT

LANDING = ROOT / "examples/landing"


def straight(arrivals="30 /h", speed=150, **changes):
    """One type at one speed, from one post, straight in."""
    speeds = dict.fromkeys(("approach_kt", "slowest_kt", "fastest_kt"), speed)
    fix = {"altitude_ft": 2000, "speed_kt": speed}
    airport = {
        "arrivals": arrivals,
        "runways": {"27": {"at_nm": [0, 0], "heading_deg": 270}},
        "posts": {"E": {"at_nm": [16, 0], **fix}},
        "paths": {"in": {"from": "E", "runway": "27", "points": [{"at_nm": [8, 0], **fix}]}},
        "aircraft": {"large": {"classes": {"jet": speeds}}},
        "states": {
            "weather": {"low": {"ceiling_ft": 500}, "fog": {"ceiling_ft": 100}},
            "ils": {"full": {}, "failed": {"usable": False}, "wrong": {"height_bias_ft": -100}},
        },
        "replications": {"least": 4, "most": 4},
    }
    return airport | changes


def twin(arrivals="36 /h", *, faultless=False):
    [airport] = yaml.safe_load((LANDING / "airport.yaml").read_text())["airports"].values()
    if faultless:
        states = airport["states"]
        states["weather"]["low_cloud"]["ceiling_sd_ft"] = 0
        airport["states"] = {key: states[key] for key in ("weather", "ils")}
    return airport | {"arrivals": arrivals, "replications": {"least": 4, "most": 4}}


def study_of(airport, **sections):
    return Study(airports={"field": airport}, **sections)


def scenario(airport, **case):
    return study_of(airport, cases={"c": case})._study.analyses["c"].scenario
