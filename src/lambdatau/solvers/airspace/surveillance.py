"""What a controller sees of an aircraft, by kernel/surveillance.hpp."""

from lambdatau import _kernel
from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.scenario import Accuracy


def navigates_alone(aircraft: Aircraft) -> bool:
    """With no radio, or no radar to be vectored by, it flies its cleared route by itself."""
    return aircraft.states.procedural or not aircraft.states.radio.usable


def accuracy_of(aircraft: Aircraft) -> Accuracy:
    state, equipment = aircraft.states.surveillance, aircraft.equipment
    if state.ads_b is not None and "ads_b" in equipment and aircraft.states.ads_b.works:
        return state.ads_b
    return state.transponder if "transponder" in equipment else state.other


def tune(target: _kernel.Target, aircraft: Aircraft) -> None:
    """Gives it the errors of the aircraft's present states."""
    states, alone = aircraft.states, navigates_alone(aircraft)
    own = Accuracy(states.navigation.position, states.navigation.altitude)
    target.horizontal, target.vertical = own if alone else accuracy_of(aircraft)
    target.persistence = states.surveillance.persistence
    target.overlook = 0 if alone else states.controllers.misses


def target_of(aircraft: Aircraft) -> _kernel.Target:
    target = _kernel.Target(aircraft, aircraft.talking.getrandbits(64))
    tune(target, aircraft)
    target.observe(float("inf"))
    return target
