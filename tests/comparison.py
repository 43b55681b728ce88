"""Compares the product with the brute force, and with itself. `python tests/comparison.py A B`
does so for the seeds from A up to B, and prints each fault.
"""

import math
import sys
from collections import Counter
from dataclasses import replace
from random import Random

from brute_force import BruteForce, TooManyStates
from random_studies import random_case, shuffled, study_of, with_cause

from lambdatau import InputError, LimitError

RELATIVE, ABSOLUTE = 2e-6, 1e-12  # what the brute force itself can be trusted to


def truths(case):
    """By the names that a requirement would use."""
    brute = BruteForce(case)
    found = brute.mission() if case.mission else brute.long_run() if brute.periodic else {}
    found = {f"top.{name}": value for name, value in found.items()}
    if brute.periodic:
        found["top.mttf"] = brute.mttf()
    if case.fleet:
        found["fleet.safety_constant"] = 1 - (1 - found["top.unreliability"]) ** case.fleet
    if case.delay is not None:
        found["service.criticality"] = brute.criticality()
    return {name: float(value) for name, value in found.items() if value is not None}


def accepted(case):
    """The case, without a function if its logic cannot define one. None if it is refused."""
    for each in case, replace(case, delay=None):
        try:
            study_of(each)
        except InputError:
            continue
        return each
    return None


def measure_of(results, name):
    subject, key = name.split(".")
    return results[subject][key]


def claimed(measure):
    """The interval that is said to hold the truth for certain, if any."""
    measure = measure.exact or measure
    if measure.method == "exact":
        return measure.value, measure.value
    return measure.bounds if measure.method != "sampled" else None


def within(value, low, high):
    return low * (1 - RELATIVE) - ABSOLUTE <= value <= high * (1 + RELATIVE) + ABSOLUTE


def against_brute_force(case, seed, tally):
    """Every label is true, and no requirement that the truth just misses is met."""
    true, missed = truths(case), []
    for name, value in true.items():
        if 1e-9 < value < 0.99 or (name.endswith(("mut", "mdt", "mttf")) and 1 < value < math.inf):
            unit = " /h" if "frequency" in name else " h" * name.endswith(("mut", "mdt", "mttf"))
            missed += [f"{name} <= {value * 0.9999!r}{unit}", f"{name} >= {value * 1.0001!r}{unit}"]
    missed = Random(seed).sample(missed, min(len(missed), 3))
    results = study_of(case, requirements=missed).run(details=seed % 8 == 0)
    for name, value in true.items():
        measure = measure_of(results, name)
        tally[(measure.exact or measure).method] += 1
        if value == math.inf and measure.value > 1e11:
            continue  # the brute force cannot tell so long a time from for ever
        if (interval := claimed(measure)) and not within(value, *interval):
            yield f"{name} is {value!r}, not {measure}"
    for verdict in results.requirements:
        if verdict.met:
            yield f"{verdict} is met"


def against_simulation(case, seed, tally):
    true = truths(case)
    results = study_of(case).run(details=False, simulate=True, samples=4000, seed=seed)
    for name, value in true.items():
        measure = measure_of(results, name)
        sampled = measure.simulated or measure.exact or measure
        if sampled.method == "sampled" and sampled.bounds and math.isfinite(sampled.bounds[1]):
            low, high = sampled.bounds
            tally["sampled"] += 1
            tally["outside the 95 % interval"] += not within(value, low, high)
            if not within(value, low - (high - low), high + (high - low)):
                yield f"{name} is {value!r}, not {sampled}"


def _figures(case, unit="h"):
    found = study_of(case, unit).run(details=False)["top"]
    return {name: claimed(found[name]) for name in found}


def against_itself(case, seed, tally):
    """Relations that hold whatever the right answer is."""
    case = replace(case, delay=None, fleet=0)
    random, own = Random(seed), _figures(case)
    impossible = random.choice(
        [{"probability": 0}, {"failure_rate": 0, "mttr": 3}, {"house": False}]
    )
    same = {
        "an impossible cause": _figures(with_cause(case, impossible)),
        "another order": _figures(shuffled(case, seed)),
        "other units": _figures(case, random.choice(["min", "d"])),
    }
    for change, other in same.items():
        for name, ours in own.items():
            if ours and other[name] and not math.isnan(ours[0] + other[name][0]):
                tally["relations"] += 1
                if not within(max(ours[0], other[name][0]), 0, min(ours[1], other[name][1])):
                    yield f"{change} takes {name} from {ours} to {other[name]}"
    cause = random.choice([{"probability": 1e-9}, {"failure_rate": 1e-9, "mttr": 3}])
    more = _figures(with_cause(case, cause))
    for name in {"unavailability", "mean_unavailability", "unreliability"} & own.keys():
        if own[name] and more[name] and not within(own[name][0], 0, more[name][1]):
            yield f"one more cause lowers {name} from {own[name]} to {more[name]}"


def faults(check, seeds, tally, **choices):
    for seed in seeds:
        try:
            case = accepted(random_case(seed, **choices))
            found = [*check(case, seed, tally)] if case else []
            tally["models" if case else "refused"] += 1
        except TooManyStates:
            tally["too large for the brute force"] += 1
        except LimitError:
            tally["past a limit"] += 1
        else:
            yield from (f"seed {seed}: {fault}" for fault in found)


def main(first, last):
    tally = Counter()
    for seed in range(first, last):
        checks = [against_brute_force] + [against_itself] * (seed % 10 == 0)
        for check in checks + [against_simulation] * (seed % 40 == 1):
            try:
                for fault in faults(check, [seed], tally):
                    print(fault, flush=True)
            except Exception as error:  # so that a long run lists them all
                print(f"seed {seed}: {check.__name__}: {error!r}", flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
