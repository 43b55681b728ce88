from collections.abc import Sequence
from typing import TypeAlias, overload

from lambdatau.model.arrays import Floats, Integers

_Chances: TypeAlias = Sequence[tuple[float, float]]  # working, failed

class OutOfMemory(MemoryError): ...
class Stopped(Exception): ...
class OutOfSteps(Exception): ...
class TooManyStates(Exception): ...

class Resources:
    def __init__(self, byte_limit: int, /) -> None: ...
    def set_stopped(self, stopped: bool, /) -> None: ...
    def check(self) -> None: ...

class Circuit:
    def __init__(self, variables: int, gates: Sequence[tuple[int, Sequence[int]]], /) -> None: ...

def flow_order(
    resources: Resources, circuit: Circuit, finish: float, bulk: float, by_weight: bool, /
) -> list[int]: ...
def eliminate(
    resources: Resources,
    starts: Integers,
    sources: Integers,
    rates: Floats,
    band: int,
    out: Floats,
    /,
) -> None: ...
def sweep(
    starts: Integers,
    sources: Integers,
    rates: Floats,
    exits: Floats,
    first: int,
    keep: float,
    pairs: Floats,
    /,
) -> float: ...
def uniformise(
    resources: Resources,
    starts: Integers,
    sources: Integers,
    chances: Floats,
    jumps: float,
    state: Floats,
    /,
) -> None: ...
def implicit_step(
    resources: Resources,
    starts: Integers,
    sources: Integers,
    rates: Floats,
    exits: Floats,
    pace: float,
    before: Floats,
    after: Floats,
    most: int,
    /,
) -> int: ...
def state_space(
    resources: Resources,
    units: Sequence[tuple[float, float, int, bool, bool, float, bool, int, float, int, int]],
    inputs: int,
    gates: Sequence[tuple[int, int, Sequence[int]]],
    ports: Sequence[int],
    twins: Sequence[Sequence[int]],
    occasions: Sequence[Sequence[int]],
    most_states: int,
    absorbing: bool,
    monotone: bool,
    chains: Sequence[
        tuple[list[float], list[int], list[int], list[float], list[tuple[int, list[int]]]]
    ],
    /,
) -> tuple[bytes, bytes, bytes, bytes]: ...

# Dynamic gates. An element is a `KernelElement` of solvers/dynamic/groups.py.
class GroupChain:
    states: int
    patterns: list[tuple[int, int]]  # the outputs that have failed, and those that may have
    complete: bool
    raced: bool
    has_choices: bool
    def __init__(
        self,
        resources: Resources,
        elements: Sequence[tuple[object, ...]],
        outputs: Sequence[int],
        mends: bool,
        symmetries: Sequence[Sequence[Sequence[int]]],
        horizon: float,
        most_states: int,
        /,
    ) -> None: ...
    def arrays(self) -> tuple[list[tuple[int, float]], bytes, bytes]: ...
    def work(self, time: float, /) -> float: ...
    def lasting(self) -> list[bool]: ...
    def at(self, times: Sequence[float], /) -> list[list[float]]: ...
    def through(
        self,
        durations: Sequence[float],
        ageing: Sequence[int],
        hazards: Sequence[Sequence[float]],
        /,
    ) -> list[list[float]]: ...
    def extreme(self, time: float, greatest: bool, /) -> float: ...
    def extreme_mean(self, greatest: bool, /) -> float: ...

class GroupHistories:
    def __init__(
        self,
        elements: Sequence[tuple[object, ...]],
        outputs: Sequence[int],
        mends: bool,
        lives: Sequence[tuple[float, float]],
        seed: int,
        /,
    ) -> None: ...
    def fails_after(self, events: Sequence[int], /) -> bool: ...
    def times_to_failure(self, resources: Resources, end: float, count: int, /) -> list[float]: ...

class Column:
    values: list[float]
    def __init__(self, values: float | Sequence[float], /) -> None: ...
    def __add__(self, other: Column, /) -> Column: ...
    def __sub__(self, other: Column, /) -> Column: ...
    def __mul__(self, other: Column, /) -> Column: ...
    def __truediv__(self, other: Column, /) -> Column: ...
    def at_least(self, other: Column, /) -> Column: ...
    def at_most(self, other: Column, /) -> Column: ...
    def exp(self) -> Column: ...
    def expm1(self) -> Column: ...
    def shuffled(self, seed: int, /) -> Column: ...
    def total(self) -> float: ...
    def outside(self, low: float, high: float, /) -> int: ...

class Builder:
    def __init__(self, resources: Resources, circuit: Circuit, order: Sequence[int], /) -> None: ...
    def keep(self, literals: Sequence[int], /) -> None: ...
    def advance(self, step_limit: int, /) -> bool: ...
    def steps_at_gate(self, gate: int, /) -> int: ...
    @property
    def steps(self) -> int: ...
    @property
    def gates_built(self) -> int: ...

class Diagram:
    def __init__(self, resources: Resources, events: int, /) -> None: ...
    def add(
        self, builder: Builder, negated: bool, inputs: Sequence[int], coherent: bool, /
    ) -> None: ...
    def probability(self, chances: _Chances, /) -> list[float]: ...
    def probabilities(self, chances: Floats, out: Floats, /) -> None: ...
    def samples(self, failed: Sequence[Column], count: int, threads: int, /) -> Column: ...
    def possible(self, chances: _Chances, /) -> bool: ...
    def sensitivity(self, chances: _Chances, /) -> list[list[float]]: ...
    @property
    def nodes(self) -> int: ...

class ModuleCutSets:
    def __init__(self, diagram: Diagram, steps: int, order: int | None, /) -> None: ...
    def flatten(self) -> CutSets: ...
    def fussell_vesely(self, chances: _Chances, steps: int, /) -> list[list[float]]: ...

class CutSets:
    def total(self, weights: Sequence[float], /) -> float: ...
    def totals(self, weights: Floats, out: Floats, /) -> None: ...
    def count_by_order(self, modulus: int, /) -> list[int]: ...
    def cheapest(self, costs: Sequence[float], count: int, /) -> list[list[int]]: ...
    def cheapest_with_each(self, costs: Sequence[float], /) -> list[list[int]]: ...
    def within(self, costs: Sequence[int], budget: int, /) -> CutSets: ...
    @property
    def nodes(self) -> int: ...

def likely_sets(
    resources: Resources,
    circuit: Circuit,
    order: Sequence[int],
    chances: Sequence[float],
    costs: Sequence[int],
    budget: int,
    /,
) -> tuple[CutSets, float]: ...

class Sampler:
    block: int
    tried: int
    failed: int
    tried_while_keeping: int
    def __init__(
        self, circuit: Circuit, chances: Sequence[float], seed: int, room: int, /
    ) -> None: ...
    def run(self, blocks: int, /) -> None: ...

class Cover:
    nodes: int
    probability: float
    def __init__(
        self, resources: Resources, sets: CutSets, order: Sequence[int], chances: Sequence[float], /
    ) -> None: ...
    def outside(self, sampler: Sampler, /) -> int: ...
    def confirmed(self, sampler: Sampler, /) -> int: ...

class SharedDiagram:
    @overload
    def __init__(self, diagram: Diagram, /) -> None: ...
    @overload
    def __init__(
        self,
        resources: Resources,
        builder: Builder,
        order: Sequence[int],
        literals: Sequence[int],
        modules: Sequence[int],
        /,
    ) -> None: ...

class Program:
    events: list[int]
    size: int
    def __init__(self, diagram: SharedDiagram, roots: Sequence[int], keep: bool, /) -> None: ...
    def run(
        self,
        times: Floats,
        table: Floats,
        long_run: bool,
        positions: Integers,
        given: Floats,
        out: Floats,
        derivatives: Floats | None,
        vectors: bool,
        threads: int,
        /,
    ) -> None: ...

def closed_forms(times: Floats, table: Floats, long_run: bool, out: Floats, /) -> None: ...
def has_avx2() -> bool: ...

class WeightedSets:
    def __init__(
        self, sets: CutSets, weights: Sequence[float], rates: Sequence[float], /
    ) -> None: ...
    def sums(self) -> list[float]: ...
    def parts(self) -> list[float]: ...
    def draw(self, count: int, with_rate: bool, seed: int, /) -> list[list[int]]: ...

# The terminal-area simulation. Its tuples are the named ones of solvers/airspace.
_Tuple = tuple[object, ...]

class Aircraft:
    number: int
    at: complex
    altitude: float
    course: float
    speed: float
    cleared: int
    approaches: int
    to_go: float
    offset: float
    blunder: float
    lane: int
    wind: complex
    beam_offset: float
    beam_height: float
    watched_from: float
    def __init__(self, number: int, performance: _Tuple, runways: Sequence[_Tuple], /) -> None: ...
    def move_like(self, other: Aircraft, /) -> None: ...
    def place(self, at: complex, altitude: float, course: float, airspeed: float, /) -> None: ...
    def receive(self, instruction: _Tuple, serial: int, /) -> None: ...
    def act(self, instruction: _Tuple, /) -> None: ...
    def begin_blunder(self, angle: float, /) -> None: ...
    def set_rates(self, turn: float, climb: float, /) -> None: ...

# The position of each that has broken off its approach (True), or has come to where it is watched.
def fly(flying: Sequence[Aircraft], now: float, /) -> list[tuple[int, bool]]: ...

class Monitor:
    def __init__(
        self,
        in_trail: Sequence[Sequence[float]],
        independent: Sequence[Sequence[bool]],
        horizontal: float,
        vertical: float,
        /,
    ) -> None: ...
    def watch(self, flying: Sequence[Aircraft], now: float, /) -> float: ...
    def violations(self) -> list[_Tuple]: ...

class Forecast:
    end: float
    steady: list[float]
    def __init__(self, start: _Tuple, route: _Tuple, runway: _Tuple | None, /) -> None: ...
    def told(self) -> list[tuple[float, float, float, float, float, int]]: ...

class Traffic:
    def __init__(
        self,
        in_trail: Sequence[Sequence[float]],
        abreast: Sequence[Sequence[float]],
        vertical: float,
        /,
    ) -> None: ...
    def put(self, row: int, forecast: Forecast | None, /) -> None: ...
    def conflict(
        self, row: int, forecast: Forecast, buffer: float, since: int, /
    ) -> tuple[int, int, float, float] | None: ...

class Target:
    at: complex
    altitude: float
    velocity: complex
    horizontal: float
    vertical: float
    persistence: float
    overlook: float
    row: int
    due: float
    patient_until: float
    leaves: float
    def __init__(self, aircraft: Aircraft, seed: int, /) -> None: ...
    def observe(self, elapsed: float, /) -> None: ...
    def expected_altitude(self, traffic: Traffic, now: float, /) -> float: ...
    def off_level(self, traffic: Traffic, now: float, /) -> bool: ...
    def astray(self, traffic: Traffic, now: float, /) -> bool: ...

# The rows of those that the controller turns to.
def scan(
    targets: Sequence[Target], traffic: Traffic, now: float, elapsed: float, /
) -> list[int]: ...

class Lister:
    def __init__(self, sets: CutSets, /) -> None: ...
    def next(self, count: int, /) -> list[list[int]]: ...

# Plants. The description and the window are those of solvers/plant/histories.py.
def plant_histories(
    resources: Resources,
    plant: object,
    window: object,
    seed: int,
    first: int,
    threads: int,
    rows: object,
    /,
) -> None: ...
def plant_changes(
    resources: Resources, plant: object, window: object, seed: int, /
) -> list[tuple[float, int, float]]: ...
