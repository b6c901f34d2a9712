"""The document as a whole: its year, its ids, its files, and fields that have no meaning where they stand."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from domain.activity.fields import Part
from domain.activity.values import NON_CBAM, OUTSIDE, Proof
from domain.context import Context
from domain.findings import act
from domain.numbers import quoted
from domain.reference.countries import country_name, is_exempt


def check_structure(ctx: Context) -> None:
    data = ctx.data
    if data.year is None:
        ctx.missing(data, "year", "It is the calendar year in which the goods were produced.", act("Art. 1(5)"))
    if not data.processes:
        ctx.missing(data, "processes", "Add a process with the goods that it makes.", act("Art. 4(1)"))
    _check_country(ctx)
    _check_period(ctx)
    _check_ids(ctx)
    for part in ctx.parts:
        _check_files(ctx, part)
        _check_applicable(ctx, part)


def _check_country(ctx: Context) -> None:
    country = ctx.data.country
    if country and is_exempt(country):
        message = f"Goods that originate in {country_name(country)} are outside CBAM, and need no report."
        ctx.warn("origin_exempt", "installation.country", message, "2023/956 Art. 2")


def _check_period(ctx: Context) -> None:
    period, year = ctx.data.period, ctx.data.year
    if period is None or year is None:
        return
    for name, day in (("start", period.start), ("end", period.end)):
        if day and day.year != year:
            message = f"{day} is not in {year}. The reporting period is the calendar year, whatever the financial year."
            ctx.error("period_not_calendar_year", period.at(name), message, act("Art. 1(5)"))
    if period.start and period.end and period.end < period.start:
        ctx.error("invalid_value", period.at("end"), "The last day is before the first.")


def _check_ids(ctx: Context) -> None:
    for id, entries in ctx.entries.items():
        if id in (NON_CBAM, OUTSIDE):
            ctx.error("reserved_id", entries[0].at("id"), f"'{id}' is reserved. Choose another id.")
        for entry in entries[1:]:
            ctx.error("duplicate_id", entry.at("id"), f"{quoted(id)} is already the id of {entries[0].path}.")


def _named_files(part: Part) -> Iterator[tuple[str, str]]:
    for name, value in part.stated():
        if isinstance(value, Proof):
            yield from ((name, file) for file in value.files)
        elif name.endswith("series"):
            yield from ((name, str(file)) for file in (value if isinstance(value, list) else [value]))


def _check_files(ctx: Context, part: Part) -> None:
    for name, file in _named_files(part):
        if not ctx.files.exists(file):
            message = f"The file {quoted(file)} is not there. Put it beside the document, or upload it to the report."
            ctx.error("file_missing", part.at(name), message)


@cache
def _conditions(model: type[Part]) -> dict[str, tuple[dict[str, list[str]], Any]]:
    """For each field that applies only sometimes: the values of its siblings that it needs, and its default."""
    found: dict[str, tuple[Any, Any]] = {}
    for name, info in model.model_fields.items():
        if isinstance(info.json_schema_extra, dict) and "x-applies" in info.json_schema_extra:
            found[info.alias or name] = (info.json_schema_extra["x-applies"], info.default)
    return found


def _check_applicable(ctx: Context, part: Part) -> None:
    conditions = _conditions(type(part))
    for name, value in part.stated():
        needs, default = conditions.get(name, ({}, None))
        for sibling, allowed in needs.items():
            chosen = getattr(part, sibling)
            if chosen is not None and chosen not in allowed and value != default:
                message = (
                    f"This field is not used where the {sibling} is {chosen}. It belongs to {' or '.join(allowed)}."
                )
                ctx.warn("field_not_used", part.at(name), message)
