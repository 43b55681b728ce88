"""The SIL of a safety function, its subsystems, and what was and was not checked."""

from collections.abc import Iterator

from lambdatau.analyses.safety.analysis import MOST_IN_FULL, SafetyFunction
from lambdatau.analyses.safety.limits import IN_WORDS, ROUTE_1H, SYSTEMATIC
from lambdatau.analyses.safety.results import SafetyFunctionDetails, SubsystemFigures
from lambdatau.model.number_format import Cell, shown
from lambdatau.report.details.gates import gate_exhibits
from lambdatau.report.exhibits import Bands, Exhibit, Note, Table
from lambdatau.solvers.annex_b import IN_THE_ANNEX
from lambdatau.solvers.diagnostics import greatest_allowed

_YEAR, _FIT = 8760, 1e9
_NOT_CHECKED = (
    "Not checked: the failure data and the beta factors, the rate of demands, route 2H and prior "
    "use, the response time, independence from other layers, software, and the safety lifecycle. "
    "The rules follow public descriptions of IEC 61508, not its own text. This is no certification."
)


def safety_exhibits(analysis: SafetyFunction, details: SafetyFunctionDetails) -> Iterator[Exhibit]:
    life, mean = analysis.spec.life, details._measures["pfd_avg"]
    yield _checks(analysis, details)
    yield _subsystems(analysis, details)
    if analysis.spec.target:
        yield from _intervals(analysis, details)
    if mean > 0:
        times, chances = details._sawtooth
        tops = {f"SIL {n}": greatest_allowed(n, per_hour=False) for n in range(1, 5)}
        bands = {} if analysis.spec.per_hour else {n: (top / 10, top) for n, top in tops.items()}
        yield Bands(
            "The chance that it cannot act",
            ("Years", "Probability of failure on demand"),
            [each / _YEAR for each in times],
            chances,
            (f"PFDavg over {life / _YEAR:.4g} years, {shown(mean, 3)}", mean),
            bands,
            "The bands are for the mean. What the tests miss builds up over the life.",
        )
    yield _devices(analysis)
    if not details._in_full:
        yield Note(
            f"In a study of more than {MOST_IN_FULL} functions, only those named under 'analyse' "
            "get cut sets, importance, and each subsystem's longest interval."
        )
    for each in gate_exhibits(analysis, details):  # here a single point is no cause for alarm
        yield each._replace(urgent=False) if isinstance(each, Note) else each


def in_a_sentence(name: str, details: SafetyFunctionDetails) -> str:
    own = details._measures
    figures = (
        f"a PFH of {shown(own['pfh'], 3)} /h"
        if "pfh" in details.sil_limits
        else (
            f"a PFDavg of {shown(own['pfd_avg'], 3)}, which reduces the risk "
            f"{shown(own['rrf'], 3)} times"
        )
    )
    limits = " and ".join(IN_WORDS[each] for each in details.limited_by)
    return f"{name} has {figures}. It reaches {_level(int(own['sil']))}, limited by {limits}."


def _level(sil: int | None) -> str:
    return "not checked" if sil is None else f"SIL {sil}" if sil else "no SIL"


def _checks(analysis: SafetyFunction, details: SafetyFunctionDetails) -> Table:
    key, life = next(iter(details.sil_limits)), analysis.spec.life
    rate = " /h" if key == "pfh" else ""
    bases = {
        key: (
            f"{shown(details._measures[key], 4)}{rate} over {life / _YEAR:.4g} years, for a "
            f"{analysis.spec.demand} demand"
        ),
        ROUTE_1H: (
            "each device's type and safe failure fraction, and its subsystem's fault tolerance"
        ),
        SYSTEMATIC: "the least of the makers' claims",
    }
    missing = {ROUTE_1H: "some device has no 'type'", SYSTEMATIC: "some device has no claim"}
    rows = [
        (
            IN_WORDS[check].removeprefix("the "),
            _level(level)
            + (" at most" if check in details.not_checked and level is not None else ""),
            "yes" if check in details.limited_by else "",
            missing[check] if check in details.not_checked else bases[check],
        )
        for check, level in details.sil_limits.items()
    ]
    return Table(
        "What limits the SIL", ("Check", "Allows", "Limiting", "Basis"), rows, _NOT_CHECKED
    )


def _subsystems(analysis: SafetyFunction, details: SafetyFunctionDetails) -> Table:
    def blank(value: float | None) -> Cell:
        return "" if value is None else value

    def cells(each: SubsystemFigures) -> list[Cell]:
        return [
            each.name,
            f"{each.voting}, HFT {each.fault_tolerance}",
            float(f"{100 * each.share:.3g}"),
            each.pfd_avg,
            blank(each.annex_b_pfd_avg),
            each.pfh,
            blank(each.annex_b_pfh),
            each.spurious_trip_rate,
            float(f"{100 * each.safe_failure_fraction:.5g}"),
            _level(each.route_1h),
        ]

    whole, annex = details._measures, details.annex_b or {}
    rows = [*map(cells, details.subsystems)]
    rows.append(
        [
            "The function",
            "",
            "",
            whole["pfd_avg"],
            annex.get("pfd_avg", ""),
            whole["pfh"],
            annex.get("pfh", ""),
            whole["spurious_trip_rate"],
            "",
            _level(details.sil_limits[ROUTE_1H]),
        ]
    )
    note = (
        f"Each is for its subsystem alone, and {details._method}. The per cent is of their summed "
        f"{'PFH' if analysis.spec.per_hour else 'PFDavg'}. Annex B is the approximation of IEC "
        "61508-6, which "
        "differs from the true figure when a rate times an interval is not small, and ignores "
        "staggering. "
        "HFT is the hardware fault tolerance, and SFF the least safe failure fraction among the "
        "devices."
    )
    if others := sorted(
        {e.voting for e in details.subsystems if e.annex_b_pfh is not None} - {*IN_THE_ANNEX}
    ):
        note += f" The annex has no equation for {', '.join(others)}; its pattern is carried on."
    if any(each.annex_b_pfh is None for each in details.subsystems):
        note += " It has none for unlike channels."
    columns = (
        "Subsystem",
        "Voting",
        "Per cent",
        "PFDavg",
        "PFDavg by annex B",
        "PFH (/h)",
        "PFH by annex B",
        "Spurious trips (/h)",
        "SFF (%)",
        "Route 1H",
    )
    return Table("Subsystems", columns, rows, note, bar=2)


def _intervals(analysis: SafetyFunction, details: SafetyFunctionDetails) -> Iterator[Exhibit]:
    spec = analysis.spec
    assert spec.target
    target = f"RRF {spec.target.rrf:g}" if spec.target.rrf else f"SIL {spec.target.sil}"
    checks = [(c, n) for c, n in details.sil_limits.items() if c in (ROUTE_1H, SYSTEMATIC)]
    if barred := [IN_WORDS[c] for c, n in checks if n is not None and n < spec.target.sil]:
        yield Note(
            f"No proof-test interval reaches SIL {spec.target.sil}, which the target needs, "
            f"because of {' and '.join(barred)}.",
            urgent=True,
        )
        return

    def cells(hours: float | None) -> list[Cell]:
        if hours is None:
            return ["", "", "no interval would do"]
        remark = "the whole life" if hours >= spec.life else ""
        return [round(hours / 24), int(hours / _YEAR * 100) / 100, remark]

    tested = {
        name
        for name, channels in spec.device_specs.items()
        if any(
            each.proof_test and each.device("").du
            for own in channels.values()
            for each in own.values()
        )
    }
    rows = (
        [["All subsystems together", *cells(details.longest_proof_test_interval)]] if tested else []
    )
    if details._in_full and details.subsystems[1:]:
        rows += (
            [f"Only {each.name}", *cells(each.longest_proof_test_interval)]
            for each in details.subsystems
            if each.name in tested
        )
    note = (
        "Each leaves no margin, and takes all else as it is, the other rows' intervals included. "
        "Partial tests "
        "go on as they are; a proof test that falls between two of them gets no credit for what "
        "they find."
    )
    columns = "Proof test of", "Days", "Years", "Remark"
    yield Table(f"The longest proof-test interval that meets {target}", columns, rows, note)


def _devices(analysis: SafetyFunction) -> Table:
    def fit(rate: float) -> float:
        return float(f"{rate * _FIT:.9g}")

    rows: list[list[Cell]] = []
    for subsystem, channels in analysis.spec.groups:
        redundant = subsystem.installed > 1
        for channel, elements in channels.items():
            for device, *tests in elements:
                texts = [
                    f"{t.every:g} h, {100 * t.coverage:g} %{', staggered' if t.staggered else ''}"
                    if t
                    else ""
                    for t in tests
                ]
                betas: list[Cell] = [
                    100 * b if redundant else "" for b in (device.beta, device.beta_d)
                ]
                name = ".".join(filter(None, [subsystem.name, channel, device.name]))
                rates = map(fit, (device.du, device.dd, device.safe))
                rows.append(
                    [
                        name,
                        *rates,
                        *betas,
                        device.mttr,
                        *texts,
                        device.type or "",
                        device.systematic_capability or "",
                    ]
                )
    columns = (
        "Device",
        "λDU (FIT)",
        "λDD (FIT)",
        "λS (FIT)",
        "β (%)",
        "βD (%)",
        "MTTR (h)",
        "Proof test",
        "Partial test",
        "Type",
        "Systematic capability",
    )
    return Table(
        "The values used", columns, rows, "Each test has its interval and coverage.", brief=0
    )
