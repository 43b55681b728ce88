"""What a controller sees of an aircraft. This is the only way to its position."""

from cmath import phase, rect
from dataclasses import dataclass
from math import cos, exp, log, sqrt, tau

from lambdatau.solvers.airspace.aircraft import Aircraft
from lambdatau.solvers.airspace.scenario import Accuracy

_TRACKING = 300.0  # the error in velocity is that in position, spread over so many seconds


@dataclass(slots=True)
class RadarPlot:
    at: complex
    altitude: float
    velocity: complex
    accuracy: Accuracy

    @property
    def course(self) -> float:
        return phase(self.velocity)


def observe(aircraft: Aircraft, elapsed: float) -> RadarPlot:
    """Errors are normal, and fade into new ones. They are drawn in any state, to stay in step."""
    state, equipment = aircraft.states.surveillance, aircraft.equipment
    draw, kept = aircraft.sensing.random, exp(-elapsed / state.persistence)
    fresh = -2 * (1 - kept * kept)  # Box and Muller's method gives east and north at once
    aircraft.error = kept * aircraft.error + rect(sqrt(fresh * log(1 - draw())), tau * draw())
    height = sqrt(fresh * log(1 - draw())) * cos(tau * draw())
    aircraft.height_error = kept * aircraft.height_error + height
    accuracy = state.transponder if "transponder" in equipment else state.other
    if state.ads_b is not None and "ads_b" in equipment and aircraft.states.ads_b.works:
        accuracy = state.ads_b
    error = aircraft.error * accuracy.horizontal
    return RadarPlot(
        aircraft.at + error,
        aircraft.altitude + aircraft.height_error * accuracy.vertical,
        rect(aircraft.speed, aircraft.course) + error / _TRACKING,
        accuracy,
    )
