"""The kinds of value in a study, and the checking of an item against its specification."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from lambdatau.errors import Problem, did_you_mean, place_of
from lambdatau.formats.yaml.arithmetic import (
    FLIGHT_DURATION,
    NUMBER,
    RATE,
    TIME,
    Quantity,
    evaluate,
    kind_of,
)
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.logic import read_logic
from lambdatau.formats.yaml.nodes import Node, Text, place_at
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.logic import Formula, Logic

MOST_COUNT = 10_000
_EXAMPLES = {TIME: "48 h, 30 d or 10 yr", RATE: "2e-5 /h, 3 /yr or 250 FIT", NUMBER: "0.5"}
SCALAR = WithJsonSchema({"type": ["string", "number"]})
IN_ANY_CASE = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)
_UNIT_IN_KEY = re.compile(r"_(ft|nm|m|kt|deg|fpm|deg_s|kt_s)$")
_Checked = TypeVar("_Checked")


def text_of(value: Node) -> str:
    if not isinstance(value, str):
        raise FieldError("this must be a single value", "Remove the brackets, or quote the text.")
    return value


def _words(value: Node) -> str:
    return Text(" ".join(text_of(value).split()), place_of(value))


def _any_quantity(value: Node, info: ValidationInfo) -> Quantity:
    assert isinstance(info.context, Scope)
    result = evaluate(text_of(value), info.context.parameter)
    if not math.isfinite(result.value):
        raise FieldError(f"'{value}' is out of range", "Correct it.")
    return result


def quantity(
    dimension: int, wanted: str, allows: Callable[[float], bool], *, whole: bool = False
) -> PlainValidator:
    def read(text: Node, info: ValidationInfo) -> float:
        value, found = _any_quantity(text, info)
        if found != dimension:
            what = "has no unit" if found == NUMBER else f"is {kind_of(found)}"
            raise FieldError(
                f"'{text}' {what}", f"Give {kind_of(dimension)}, such as {_EXAMPLES[dimension]}."
            )
        scope = info.context
        assert isinstance(scope, Scope)
        if whole and (scope.sampled or abs(value - round(value)) < 1e-9):
            value = round(value)
        if scope.sampled and not allows(value):
            ends = [end for end in (0, 1e-12, 1) if allows(end)]
            # Only to an end of its range. Any other is an error, lest a speed of 700 become 1.
            ends = [end for end in ends if not allows(end + math.copysign(1e-9, value - end))]
            value, scope.clipped = min(ends, key=lambda end: abs(end - value), default=value), True
        if scope.sampled and dimension and 0 < value < 1e-100:
            value = 1e-100
        if not allows(value) or (whole and value % 1):
            raise FieldError(f"'{text}' is out of range", f"It must be {wanted}.")
        if dimension and value and not 1e-100 <= value <= 1e100:
            raise FieldError(
                f"'{text}' is out of range", "Keep between 1e-100 and 1e100, in hours."
            )
        return value

    return PlainValidator(read)


def whole_number(least: int, most: int) -> PlainValidator:
    wanted = f"a whole number from {least:,} to {most:,}"
    return quantity(NUMBER, wanted, lambda x: least <= x <= most, whole=True)


def between(low: float, high: float) -> PlainValidator:
    """A plain number: for a quantity whose unit is in the name of its key."""
    return quantity(NUMBER, f"from {low:,g} to {high:,g}", lambda x: low <= x <= high)


def _share_of_flight(text: Node, info: ValidationInfo) -> float:
    assert isinstance(info.context, Scope)
    duration = info.context.parameter(FLIGHT_DURATION).value
    hours: float = quantity(TIME, "0 or more", lambda x: x >= 0).func(text, info)  # type: ignore[call-arg]
    if hours > duration * (1 + 1e-12):
        if not info.context.sampled:
            message = f"'{text}' is longer than a flight, which lasts {duration:g} h"
            raise FieldError(message, "For a failure that stays hidden, write 'tested_every'.")
        info.context.clipped = True
    return min(hours / duration, 1)


def _logic(value: Node, info: ValidationInfo) -> Logic:
    assert isinstance(info.context, Scope)
    if not isinstance(value, str):
        raise FieldError(
            "this must be a single value", "Write logic as text, such as 'a and (b or c)'."
        )
    return read_logic(text_of(value), info.context)


def without_when(value: Node, info: ValidationInfo) -> Logic:
    logic = _logic(value, info)
    if isinstance(logic, Formula) and logic.connective == "when":
        raise FieldError(
            "'when' makes an inhibit gate, so it belongs under 'gates'", "Write 'and' here."
        )
    return logic


def _events(value: Node, info: ValidationInfo) -> tuple[str, ...]:
    """A component with a count stands for all its units, in order."""
    assert isinstance(info.context, Scope)
    names, problems = list[str](), list[Problem]()
    for each in value if isinstance(value, list) else [value]:
        try:
            names += info.context.members(text_of(each).strip("`"), several=True)
        except FieldError as field_error:
            problems += (p._replace(place=place_of(each)) for p in field_error.problems)
    if problems or not names:
        error = FieldError() if value else FieldError("this list is empty", "Name some events.")
        error.problems += problems
        raise error
    return tuple(names)


AnyQuantity = Annotated[Quantity, PlainValidator(_any_quantity), SCALAR]
Duration = Annotated[float, quantity(TIME, "0 or more", lambda x: x >= 0), SCALAR]
Period = Annotated[float, quantity(TIME, "more than 0", lambda x: x > 0), SCALAR]
Rate = Annotated[float, quantity(RATE, "0 or more", lambda x: x >= 0), SCALAR]
ShareOfFlight = Annotated[float, PlainValidator(_share_of_flight), SCALAR]  # written as a time
Positive = Annotated[float, quantity(NUMBER, "more than 0", lambda x: x > 0), SCALAR]
Amount = Annotated[float, quantity(NUMBER, "0 or more", lambda x: x >= 0), SCALAR]
Probability = Annotated[
    float,
    quantity(NUMBER, "from 0 to 1; write a percentage as 85 %", lambda x: 0 <= x <= 1),
    SCALAR,
]
Whole = Annotated[
    int, quantity(NUMBER, "a whole number, 1 or more", lambda x: x >= 1, whole=True), SCALAR
]
Count = Annotated[int, whole_number(1, MOST_COUNT), SCALAR]
Words = Annotated[str, PlainValidator(_words), SCALAR]
Names = Annotated[
    list[Words],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    WithJsonSchema({"type": ["string", "array"]}),
]
Events = Annotated[
    tuple[str, ...], PlainValidator(_events), WithJsonSchema({"type": ["string", "array"]})
]
GateLogic = Annotated[
    Logic, PlainValidator(_logic), WithJsonSchema({"type": ["string", "boolean"]})
]
PlainLogic = Annotated[
    Logic, PlainValidator(without_when), WithJsonSchema({"type": ["string", "boolean"]})
]


def option(description: str, alias: str | None = None) -> Any:
    """A key that may be left out."""
    return Field(None, description=description, alias=alias)


def required(description: str) -> Any:
    return Field(description=description)


class Spec(BaseModel):
    """A mapping in a study. If it has a `shorthand` key, that key's value may stand for it."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    shorthand: ClassVar[str] = ""
    rivals: ClassVar[Sequence[Sequence[str]]] = ()  # keys that say one thing in different ways
    spellings: ClassVar[Mapping[str, str]] = {}  # remedies for unknown keys, by regular expression

    @model_validator(mode="before")
    @classmethod
    def _spelled_out(cls, value: Node) -> Node:
        if cls.shorthand and isinstance(value, str):
            return {cls.shorthand: value}
        for key, each in value.items() if isinstance(value, dict) else ():
            if each is None and key in cls.known_keys():
                raise FieldError(f"'{key}' has no value", "Give one, or remove the key.", key.place)
        for keys in cls.rivals if isinstance(value, dict) else ():
            if len(given := [key for key in value if key in keys]) > 1:
                raise FieldError(
                    f"both '{given[0]}' and '{given[1]}' are given", "Keep one.", given[1].place
                )
        return value

    @classmethod
    def known_keys(cls) -> dict[str, Any]:
        return {field.alias or name: field.annotation for name, field in cls.model_fields.items()}

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        schema = handler(core)
        if cls.shorthand:
            handler.resolve_ref_schema(schema)["type"] = ["object", "string", "number", "boolean"]
        return schema


class Item(Spec):
    description: Words = Field("", description="What this is, in words.")
    source: Words = Field("", description="Where its figures or logic come from.")


def checked(
    adapter: TypeAdapter[_Checked],
    kind: Any,
    parent: Node,
    key: str | int,
    scope: Scope,
    problems: list[Problem],
) -> _Checked | None:
    """The value at `parent[key]`, which is of type `kind`; or None, with more `problems`."""
    try:
        return adapter.validate_python(parent[key], context=scope)
    except ValidationError as error:
        for each in error.errors(include_url=False):
            problems += _explained(dict(each), kind, parent, key)
        return None


def _explained(error: dict[str, Any], kind: Any, parent: Node, key: str | int) -> Iterator[Problem]:
    path = key, *error["loc"]
    place = place_at(parent, path)
    last = next((step for step in reversed(path) if isinstance(step, str)), "this")
    if isinstance(field_error := error.get("ctx", {}).get("error"), FieldError):
        for problem in field_error.problems:
            if _UNIT_IN_KEY.search(last) and problem.message.endswith("is not a unit"):
                remedy = f"The key '{last}' names its unit, so write a plain number in that unit."
                problem = problem._replace(remedy=remedy)
            yield problem._replace(place=problem.place or place)
        return
    if error["type"] == "extra_forbidden":
        spec = spec_at(kind, error["loc"][:-1])
        known, word = spec.known_keys(), re.sub(r"[\W_]", "", last.lower())
        hints = (hint for pattern, hint in spec.spellings.items() if re.fullmatch(pattern, word))
        listed = f"The keys here are {', '.join(known)}."
        remedy = next(hints, "") or did_you_mean(last, known, listed)
        stem = last.rpartition("_")[0]
        if own := [each for each in known if stem and _UNIT_IN_KEY.sub("", each) == stem != each]:
            remedy = f"Write '{own[0]}', and convert the value to that unit."
        if error["input"] is None:
            remedy = "Within { }, a comma ends a value: quote the text, or use a decimal point. "
            remedy += "A key needs a space after its colon."
        yield Problem(f"the key '{last}' is unknown", remedy, place_at(parent, path, key=True))
    elif error["type"] == "missing":
        yield Problem(f"'{path[-2]}' has no '{last}'", "Add it.", place_at(parent, path, key=True))
    elif error["type"] == "literal_error":
        yield Problem(
            f"'{last}' cannot be '{error['input']}'", f"Use {error['ctx']['expected']}.", place
        )
    else:
        form = {"bool": "true or false", "list": "a list, as [a, b]"}.get(
            error["type"][:4], "keys and values"
        )
        what = f"'{last}'" if isinstance(path[-1], str) else f"this item of '{last}'"
        yield Problem(f"{what} is not in the right form", f"Give {form}.", place)


def spec_at(kind: Any, path: Sequence[str | int]) -> type[Spec]:
    """The specification of the mapping at a path within a value of type `kind`."""
    while not (isinstance(kind, type) and issubclass(kind, Spec) and not path):
        if isinstance(kind, type) and issubclass(kind, Spec):
            kind, path = kind.known_keys().get(str(path[0])), path[1:]
        elif getattr(kind, "__origin__", None) in (dict, list) and path:
            kind, path = get_args(kind)[-1], path[1:]
        elif get_args(kind):
            kind = get_args(kind)[0]
        else:
            return Spec
    return kind
