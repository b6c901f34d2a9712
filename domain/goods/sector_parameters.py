"""The routes and sector parameters that the report must state for each good (Annex IV 1.1(34) and 2)."""

from collections.abc import Iterator
from decimal import Decimal

from domain.activity.processes import Good
from domain.findings import Finding, act
from domain.numbers import parse_number, quoted, total
from domain.reference import Good as CbamGood
from domain.reference.boundaries import Boundary, Parameter, boundary_of

AMMONIA_IN_WATER = "28142000"
_ROUTE_TOLERANCE = Decimal("0.001")


def check_sector_parameters(entry: Good, good: CbamGood) -> Iterator[Finding]:
    """Warnings only, since none of this changes a figure; all that a good lacks is in one of them."""
    boundary = boundary_of(good.category)
    yield from _missing(entry, good, boundary)
    for parameter in boundary.parameters:
        text = entry.parameters.get(parameter.key)
        if text and parameter.kind != "text" and _number(text, parameter) is None:
            example = "a share of at most 100 %, such as 1.5 %" if parameter.kind == "share" else "such as 0.25 t/t"
            message = f"{quoted(text)} cannot be read as {parameter.label.lower()}. Write it as a figure, {example}."
            yield _warning("sector_parameter_unclear", entry.at(f"parameters.{parameter.key}"), message, "2")
    if not _routes_add_up(entry):
        message = f"The routes of {quoted(entry.label)} add up neither to 100 % nor to its quantity."
        yield _warning("routes_incomplete", entry.at("routes"), message, "1.1(34)")


def _missing(entry: Good, good: CbamGood, boundary: Boundary) -> Iterator[Finding]:
    lacking = [
        f"{parameter.label[0].lower()}{parameter.label[1:]}"
        for parameter in boundary.parameters
        if _is_asked(parameter, entry, good) and not entry.parameters.get(parameter.key)
    ]
    code, field = ("sector_parameters_missing", "parameters") if lacking else ("routes_missing", "routes")
    if boundary.routes and not entry.routes:
        lacking.append("the production route")
    if lacking:
        message = (
            f"The report must also state for {quoted(entry.label)}: {'; '.join(lacking)}. No figure depends on it."
        )
        yield _warning(code, entry.at(field), message, "1.1(34) and 2")


def _is_asked(parameter: Parameter, entry: Good, good: CbamGood) -> bool:
    if parameter.key == "pre_consumer_scrap":
        return _number(entry.parameters.get("scrap_per_tonne", ""), parameter, "t/t") != 0
    if parameter.key == "concentration" and good.cn_code == AMMONIA_IN_WATER:
        return True
    return not parameter.on_good and parameter.when is None


def _number(text: str, parameter: Parameter, unit: str | None = None) -> Decimal | None:
    """Laboratories report traces as `< 0.01 %`."""
    unit = unit or parameter.unit or ""
    try:
        number = parse_number(text.strip().lstrip("<≤~").removesuffix(unit), ".")
    except ValueError:
        return None
    return number if number >= 0 and (unit != "%" or number <= 100) else None


def _routes_add_up(entry: Good) -> bool:
    dimensions = {part.dimension for part in entry.routes.values()}
    if dimensions == {"share"}:
        return abs(total(part.number for part in entry.routes.values()) / 100 - 1) <= _ROUTE_TOLERANCE
    if not dimensions or entry.quantity is None:
        return True
    difference = total(part.value for part in entry.routes.values()) - entry.quantity.value
    return dimensions == {entry.quantity.dimension} and abs(difference) <= entry.quantity.value * _ROUTE_TOLERANCE


def _warning(code: str, path: str, message: str, point: str) -> Finding:
    return Finding(code=code, severity="warning", path=path, message=message, basis=act(f"Annex IV {point}"))
