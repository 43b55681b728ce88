"""Finds the headings of a failure mode sheet, and what each column is for.

These sheets repeat headings, number them, and use one word for different things. So each heading
is matched against patterns, and the cells beneath it settle what is still open.
"""

import re
from collections.abc import Sequence
from itertools import islice

from lambdatau.errors import InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.tables.grids import Grid, tidy
from lambdatau.formats.tables.headings import Columns, HeadingRow, Matcher, same_heading
from lambdatau.formats.tables.layout import Layout, Role, Sample, is_number
from lambdatau.formats.tables.options import IGNORE, TableOptions
from lambdatau.formats.tables.units import HOURS_IN, UNITS, plain

UNKNOWN = "#"  # starts the role of a column that is only kept
_HEADINGS_WITHIN = 60
_RATE = r"(lambda|λ|failure rate|rate|fit)"
# The first pattern that fits a whole heading gives its role. Units and numbering are left out.
_PATTERNS = {
    **{
        key: rf"({_RATE} ?)?{key}( {_RATE})?|({_RATE} )?{words}( {_RATE}| failures)?"
        for key, words in {
            "sd": "safe detected",
            "su": "safe undetected",
            "dd": "dangerous detected",
            "du": "dangerous undetected",
            "ne": "no (effect|part)",
        }.items()
    },
    "single_point_rate": rf"{_RATE} ?spf|spf {_RATE}",
    "residual_rate": rf"{_RATE} ?rf|rf {_RATE}",
    "latent_rate": (
        rf"{_RATE} ?(mpf ?l|mpf latent|latent)|latent (multi\w* point )?(fault )?{_RATE}"
    ),
    "mode_criticality": (
        r"(failure )?mode crit(icality)?( number| no)?( cm)?|(crit\w*( number)? )?cm"
    ),
    "item_criticality": r"item crit(icality)?( number| no)?( cr)?|(crit\w*( number)? )?cr",
    "mode_rate": rf"(failure )?mode {_RATE}|{_RATE} ?(of |per )?(the )?(failure )?(mode|m)",
    "mode_ratio": (
        r"((failure )?mode )?(ratio|share|distribution|fraction|percentage|apportionment)( α|"
        r" alpha)?|α|alpha|fmr|fmd|(α|alpha) .*|(failure )?(rate |mode )?(distribution|split|dist)|"
        r"(share |percent |per cent )?of (the )?failure(s| rate)|(failure )?mode per ?cent"
    ),
    "effect_probability": (
        r"((failure|conditional) )?(effect|loss) probability( β| beta)?|probability of (effect|"
        r"loss).*|β|beta|(β|beta) .*|fep"
    ),
    "failure_rate": (
        rf"((base|part|item|element|component|total|predicted|unit) )?({_RATE}( {_RATE})?( ?p)?|"
        r"fpmh|fr|failures)"
    ),
    "mtbf": r"mtbf|mttf",
    "repair_rate": r"repair rate|repairs|μ",
    "mttr": r"mttr|(mean )?(repair time|time to repair)",
    "tested_every": r"tested every|(proof )?test (interval|period)",
    "time": r"(operating|mission|exposure) (time|hours)( t)?|time( t)?|t",
    "quantity": (
        r"(qty|quantity)( .*)?|count|installed|number installed|no off|n|"
        r"(no|number) of (parts|units|components|items)"
    ),
    "probability": r"(failure )?probability( of failure)?|unavailability|pfd",
    "rpn": r"(\w+ )?(rpn|risk priority number)( .*)?|rpz",
    "action_priority": r"(\w+ )?(ap|action priority)( .*)?",
    "latent_coverage": (
        r".*(latent|mpf|lf).*(coverage|dc).*|.*(coverage|dc).*(latent|mpf|lf).*|k ?(latent|mpf).*"
    ),
    "safety_related": r"safety rel(ated|evant)( .*)?|sr",
    "violates_goal": (
        r".*violat.*(direct|alone|absence).*|direct.*violat.*|violates (the )?(sg|safety goal)|"
        r"spf( potential)?"
    ),
    "multi_point": r"mpf( potential)?|multi\w* point.*|.*violat.*combination.*",
    "safety_goal": r"safety goal|sg",
    "single_point": r"single (point|failure)( of)?( failure| point)?|spof",
    "severity_class": (
        r"severity (class|category|classification)|(hazard|criticality) (class|category)"
    ),
    "severity": r"s|sev|severity( s)?( of fe| rating| rank\w*)?",
    "occurrence": r"o|occ|occur\w*( o)?( of fc| rating| rank\w*)?|likelihood",
    "level": r"(probability|occurrence|criticality) level|level",
    "detection_method": (
        r".*detection (method|means|control).*|.*(method|means) of detection|how detected|"
        r"detected by|diagnostics?|(current )?(design |process )?controls?( detection)?"
    ),
    "detection": r"d|det|detect\w*( d)?( of fc( fm)?| rating| rank\w*)?",
    "coverage": r"((diag\w*|failure mode|fm) )?cov(erage)?( .*)?|dc|k ?(rf)?",
    "provisions": r".*compensat.*|safety mechanisms?|mitigations?|safeguards?|redundancy",
    "kind": (
        r"(failure )?(class|classification|category|type)|safe (or )?dangerous|s d|effect (class|"
        r"type|category)|kind"
    ),
    "local_effect": r".*local (failure )?effects?|effects? local|local",
    "next_effect": r".*next (higher )?(level|effects?)( effects?)?|effects? next.*",
    "end_effect": (
        r".*(end|system|global|final) (level )?effects?|effects? (on|at) .*|effects? end|"
        r"(potential )?(failure )?effects?( s)?( fe| of failure| of the failure)?( to .*)?|"
        r"consequences?"
    ),
    "cause": r"(potential |possible |root )?(failure )?causes?( s)?( .*)?",
    "mode": (
        r"(potential )?(failure|fault) ?modes?( s)?( fm.*| description| and causes?)?|"
        r"mode( of failure)?|fm"
    ),
    "phase": r"(mission |operating )?phase.*|operational mode",
    "function": r"functions?( .*)?|requirement",
    "description": r"(item |part |component )?description",
    "item": (
        r"(item|component|part|(hw |hardware )?element|equipment|device|tag|unit)( name| function|"
        r" tag)?|"
        r"focus element.*|process step.*|name|ref(erence)? ?des\w*|"
        r"(item|component|equipment) (functional )?(identification|nomenclature)( .*)?"
    ),
    "number": r"(row |mode |fm )?(id|identifier|no|number|ref)|identification number",
    "subsystem": r"sub ?system|system|assembly|(item|part|tag) (no|number)",
}
RATINGS = "severity", "occurrence", "detection", "rpn", "action_priority"
RATES = (
    "failure_rate",
    "mode_rate",
    "sd",
    "su",
    "dd",
    "du",
    "ne",
    "single_point_rate",
    "residual_rate",
    "latent_rate",
    "repair_rate",
)
TIMES = "mtbf", "mttr", "tested_every", "time"
SHARES = "mode_ratio", "effect_probability", "coverage", "latent_coverage", "probability"
_NUMBERS = *RATES, *TIMES, *SHARES, "quantity", "mode_criticality", "item_criticality"
ROLES = *_PATTERNS, *(f"{each}_after" for each in RATINGS)
# Each unit of a rate, with its size per hour and how a heading shows it.
RATE_UNITS = {
    "fit": (1e-9, r"\bfits?\b|(1 ?e|10) ?-?0?9\b( h\w*)?"),
    "fpmh": (
        1e-6,
        r"\bfpmh\b|\b(per )?million( h\w*)?|(per |x ?|f )?(1 ?e|10) ?-?0?6\b( h\w*)?|"
        r"\bx? ?e ?-?0?6\b( h\w*)?|\b(per )?mh\b",
    ),
    "per_year": (1 / 8760, r"\b(per |1 |f )?(y|yr|year|annum)$"),
    "per_hour": (1.0, r"\b(per |1 |f )?(h|hr|hrs|hour)( 1)?$"),
}
_AFTER = r"\b(after|revised|new|residual|post|final)\b( actions?| mitigation)?"
_BEFORE = r"\b(before|initial|original|pre)\b( actions?| mitigation)?"


def _words(heading: str) -> str:
    text = heading.translate(str.maketrans("⁶⁹⁻", "69-"))
    text = re.sub(r"\b(?:[A-Za-z]\.){2,}", lambda found: found[0].replace(".", ""), text)  # R.P.N.
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"^\d+[.)] *", "", text).casefold()))


def unit_of(heading: str, role: str) -> str:
    """The unit that a heading names, if any."""
    words = _words(heading)
    if role in RATES:
        return next(
            (unit for unit, (_, shown) in RATE_UNITS.items() if re.search(shown, words)), ""
        )
    last = UNITS.get(words.rpartition(" ")[2], "") if " " in words else ""
    return last if role in TIMES and last in HOURS_IN else "%" if "%" in heading else ""


def role_of(heading: str) -> str:
    words = _words(heading) if len(heading) < 200 else ""
    bare = " ".join(re.sub(f"{_AFTER}|{_BEFORE}", "", words).split())
    ways = [words, _words(re.sub(r"[(\[].*?[)\]]", " ", heading))]
    ways += [" ".join(re.sub(shown, "", words).split()) for _, shown in RATE_UNITS.values()]
    ways += [words.rpartition(" ")[0]] if unit_of(heading, "time") else []
    for role in RATINGS if bare != words else ():
        if re.fullmatch(_PATTERNS[role], re.sub(r" 1 10$", "", bare)):
            return f"{role}_after" if re.search(_AFTER, words) else role
    found = (r for way in ways if way for r, own in _PATTERNS.items() if re.fullmatch(own, way))
    return next(found, "")


def _given(text: str) -> tuple[str, str]:
    """The role that the user named, and the unit after it, as in failure_rate_fit."""
    name = plain(text)
    for role in (*RATES, *TIMES):
        unit = name.removeprefix(f"{role}_")
        unit = UNITS.get(unit, "") if role in TIMES else unit
        if name.startswith(f"{role}_") and unit in (HOURS_IN if role in TIMES else RATE_UNITS):
            return role, unit
    if name not in (*ROLES, IGNORE):
        remedy = did_you_mean(name, ROLES, f"The roles are {', '.join(ROLES)}.")
        raise InputError(Problem(f"there is no role '{text}'", remedy, place_of(text)))
    return name, ""


def _settled(role: str, sample: Sample, roles: Sequence[str]) -> str:
    """What a column is for, given its cells and the roles of all the headings."""
    numeric = not sample.values or sample.mostly(lambda text: is_number(text.rstrip("% ")))
    if role == "severity" and (
        not numeric
        or (
            "occurrence" not in roles
            and {"effect_probability", "mode_criticality"} & {*roles}
            and {*sample.values} <= {*"1234"}
        )
    ):
        return "severity_class"
    if role in ("detection", "coverage") and not numeric:
        return "detection_method"
    if role in ("occurrence", "probability") and not numeric:
        return "level"
    if role == "mode" and numeric and sample.values and roles.count("mode") > 1:
        return "mode_ratio" if "%" in sample.heading else ""
    kinds = sample.mostly(
        lambda text: re.fullmatch(r"(?i)(safe|dangerous)( \w+ed)?|no effect", text)
    )
    if role in ("", "end_effect") and "kind" not in roles and kinds:
        return "kind" if any(text.lower().startswith("danger") for text in sample.values) else role
    if role == "item" and numeric and sample.values and roles.count("item") > 1:
        return "number"
    if role == "kind" and not sample.mostly(
        lambda text: re.match(r"(?i)(safe|danger|no|[sd][du]?$|ne$)", text)
    ):
        return ""
    if role == "level" and not sample.mostly(
        lambda text: re.match(r"(?i)(level )?[a-e]\b|freq|reas|occ|rem|extr", text)
    ):
        return ""
    return role


class SheetColumns(Columns):
    """Every column has a role, so that none is lost: those that are not known are only notes."""

    def _assign_by_heading(self) -> None:
        given = {
            i: _given(role)
            for i, each in enumerate(self.headings)
            for own, role in self._options.columns
            if same_heading(own, each)
        }
        guessed = [role_of(each) for each in self.row.cells]
        for i in sorted(range(len(guessed)), key=lambda i: i not in given):
            heading, sample = self.headings[i], self.samples()[i]
            role, unit = given.get(i) or (_settled(guessed[i], sample, guessed), "")
            if role in self.positions and role in RATINGS:
                role = f"{role}_after"
            if role in ("", IGNORE) or role in self.positions:
                if (
                    i
                    and heading == self.headings[i - 1]
                    and sample == self.samples()[i - 1]._replace(position=i)
                ):
                    continue  # two cells under one merged heading
                role = f"{UNKNOWN}{i}"
            if self.row.cells[i] or sample.values:
                self.positions[role], self.units[role] = [i], unit or unit_of(heading, role)
                self.given |= {role} if i in given else set()
        if "item" not in self.positions and "subsystem" in self.positions:
            self.positions["item"], self.units["item"] = self.positions.pop("subsystem"), ""
        texts = (*RATINGS[:4], *_NUMBERS, *(f"{each}_after" for each in RATINGS[:4]))
        kinds = {
            r: Role(kind="number" if r in texts else "note" if UNKNOWN in r else "text")
            for r in self.positions
        }
        self.layout = Layout(kinds, [])

    def _attach_clocks(self) -> None:
        """It has no dates."""

    def _assign_by_contents(self) -> None:
        """No role is guessed from the cells alone."""


def find_columns(path: str, grids: Sequence[Grid], options: TableOptions, needed: str) -> Columns:
    """Those of the row with the most known headings, of which one must have the `needed` role."""
    named = {plain(heading): _given(role)[0] for heading, role in options.columns}
    found: list[tuple[tuple[int, int], HeadingRow]] = []
    for grid in grids:
        rows, above = list[tuple[tuple[int, int], HeadingRow]](), list[str]()
        for line, raw in islice(grid.lines(), _HEADINGS_WITHIN):
            cells = [*map(tidy, raw)]
            # A heading may stand above a blank, where it was merged down beside a band of titles.
            lower = [cell or (above[i] if i < len(above) else "") for i, cell in enumerate(cells)]
            for each in (cells, lower) if not any(map(is_number, cells)) else ():
                roles = {named.get(plain(cell)) or role_of(cell) for cell in each if cell} - {""}
                if needed in roles or (needed == "item" and "subsystem" in roles):
                    row = HeadingRow(grid, line, each, Matcher(Layout({}, []), options))
                    known = sum(bool(named.get(plain(cell)) or role_of(cell)) for cell in each)
                    if (
                        each is cells
                        and rows
                        and rows[-1][1].place.line == line - 1
                        and rows[-1][0] <= (len(roles), known)
                    ):
                        rows = [
                            own for own in rows if own[1].place.line != line - 1
                        ]  # merged down to here
                    rows.append(((len(roles), known), row))
            above = cells
        found += [max(rows, key=lambda each: each[0])] if rows else []
    if not found:
        example = {"mode": "Failure mode", "item": "Item"}[needed]
        remedy = f"Head one '{example}', or name it with {options.spell_column(needed)}."
        if needed == "mode" and not options.in_study:
            remedy += " A plain parts list belongs under a study's 'component_tables'."
        raise InputError(Problem(f"no column is known to give the {needed}", remedy, Place(path)))
    count, row = max(found, key=lambda each: each[0])
    sheets = sorted(
        each.grid.sheet for own, each in found if each.grid.sheet and 2 * own[0] > count[0]
    )
    if sheets[1:]:
        remedy = f"Choose one, as with {options.spell('sheet', sheets[0])}."
        raise InputError(
            Problem(f"several sheets hold such a table: {', '.join(sheets)}", remedy, Place(path))
        )
    return SheetColumns(row, Layout({}, []), options)


def is_failure_mode_sheet(path: str, grids: Sequence[Grid], options: TableOptions) -> bool:
    """Whether it gives modes with their effects, ratings or shares, as no maintenance log does."""
    try:
        roles = find_columns(path, grids, options, "mode").positions
    except InputError:
        return False
    telling = "local_effect", "end_effect", "occurrence", "mode_ratio", "mode_rate", "du"
    return any(role in roles for role in telling)
