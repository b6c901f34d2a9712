"""From a plain document to the model, in one pass: a malformed value becomes a fault and the rest is kept."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from domain.activity.document import ActivityData
from domain.activity.fields import Part, read_name
from domain.activity.processes import ANY_SOURCE
from domain.activity.values import REST, SPLITS
from domain.findings import Finding
from domain.numbers import exact, quoted
from domain.plain_words import plain_words
from domain.quantities import parse_quantity

Location = tuple[str | int, ...]
_MESSAGES = {
    "too_short": "Two values are needed: the lowest and the highest.",
    "too_long": "Two values are needed: the lowest and the highest.",
}


@dataclass(frozen=True)
class Reading:
    """`data` lacks the values that `faults` name. `meant` gives the likely path of each misspelt field."""

    data: ActivityData
    faults: list[Finding]
    meant: dict[str, str]


def read_activity(raw: object) -> Reading:
    """Read activity data. Fields that are absent, null or blank are not faults here: a draft may lack them."""
    faults: list[Finding] = []
    meant: dict[str, str] = {}
    document = _tidied(raw, ActivityData, "", faults, meant) or {}
    with exact():
        try:
            data = ActivityData.model_validate(document)
        except ValidationError as problems:
            faults += [_fault(error) for error in problems.errors(include_url=False)]
            data = _without_faults(document, problems)
    data.place("")
    return Reading(data, list(dict.fromkeys(faults)), meant)


def _without_faults(document: dict[str, Any], problems: ValidationError) -> ActivityData:
    while True:
        for error in problems.errors(include_url=False):
            _remove(document, ActivityData, error["loc"])
        try:
            return ActivityData.model_validate(document)
        except ValidationError as remaining:
            problems = remaining


@cache
def _fields(model: type[Part]) -> dict[str, type[Part] | None]:
    """Each field's name in a document, with the model of the block or entries that it holds."""
    return {info.alias or name: _block_in(info.annotation) for name, info in model.model_fields.items()}


def _block_in(annotation: Any) -> type[Part] | None:
    if isinstance(annotation, type) and issubclass(annotation, Part):
        return annotation
    return next(filter(None, map(_block_in, get_args(annotation))), None)


def _tidied(
    raw: object, model: type[Part], path: str, faults: list[Finding], meant: dict[str, str], outer: Container[str] = ()
) -> dict[str, Any] | None:
    """A copy of a block without its empty and unknown fields. `outer` has the fields of the block around it."""
    if not isinstance(raw, Mapping):
        faults.append(_error("invalid_value", path, plain_words({"type": "model_type"})))
        return None
    known = _fields(model)
    block: dict[str, Any] = {}
    for name, value in raw.items():
        inner, place = known.get(name), f"{path}.{quoted(name)[1:-1]}".removeprefix(".")
        if name not in known:
            nearest = get_close_matches(str(name)[:60].lower(), list(known), n=1)
            hint = f"Did you mean '{nearest[0]}'?" if nearest else f"The fields here are {', '.join(known)}."
            if name in outer and not nearest:
                hint = f"It belongs one level up, beside '{path.rpartition('.')[2]}'."
            faults.append(_error("unknown_field", place, f"{quoted(name)} is not a known field. {hint}"))
            if nearest and nearest[0] not in raw:
                meant[place] = f"{path}.{nearest[0]}".removeprefix(".")
        elif inner and isinstance(value, list) and get_origin(model.model_fields[name].annotation) is list:
            block[name] = [_tidied(entry, inner, f"{place}[{n}]", faults, meant) or {} for n, entry in enumerate(value)]
        elif inner and isinstance(value, Mapping) and set(value) != {"file"}:
            block[name] = _tidied(value, inner, place, faults, meant, known)
        elif not _is_blank(value) and not is_open_split(name, value):
            block[name] = value
    return block


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def is_open_split(name: str, value: object) -> bool:
    """A split that names its parts but lacks an amount says nothing yet. One with a malformed part is a fault."""
    if name not in SPLITS or not isinstance(value, Mapping) or not any(map(_is_blank, value.values())):
        return False
    try:
        for key, part in value.items():
            read_name(key)
            if not _is_blank(part) and read_name(part).lower() != REST:
                parse_quantity(read_name(part))
    except ValueError:
        return False
    return True


def _fault(error: ErrorDetails) -> Finding:
    steps = [step for step in error["loc"] if step not in ("[key]", ANY_SOURCE)]
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{quoted(step)[1:-1]}" for step in steps)
    if error["type"] == "value_error":
        message = str(error["ctx"]["error"])
    elif error["type"] == "literal_error":
        message = f"{quoted(error['input'])} is not known here. Use {error['ctx']['expected']}."
    else:
        message = _MESSAGES.get(error["type"]) or plain_words(error)
    return _error("invalid_value", path.removeprefix("."), message)


def _error(code: str, path: str, message: str) -> Finding:
    return Finding(code=code, severity="error", path=path, message=message)


def _remove(block: dict[str, Any], model: type[Part], location: Location) -> None:
    """Take out the innermost field on the way to a fault."""
    if not location or location[0] not in _fields(model):
        block.clear()
        return
    name, rest = str(location[0]), location[1:]
    inner, value = _fields(model)[name], block.get(name)
    if inner and rest and isinstance(value, list) and isinstance(rest[0], int):
        _remove(value[rest[0]], inner, rest[1:])
    elif inner and rest and isinstance(value, dict) and set(value) != {"file"}:
        _remove(value, inner, rest)
    else:
        block.pop(name, None)
