"""Stored values in words, for lists and for checking answers."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from api.web.editor import wording
from api.web.editor.draft import Draft
from api.web.editor.places import Data
from api.web.editor.specs import Spec
from api.web.filters import cn_code, country, day, figure, words
from domain.activity.processes import ANY_SOURCE
from domain.activity.values import REST
from domain.quantities import parse_unit, split_quantity
from domain.reference import BENCHMARK_ROUTES
from domain.reference.boundaries import parameters


def answers(spec: Spec, entry: Data, draft: Draft, under: str = "") -> Iterator[tuple[str, str]]:
    """Every stated value of an entry, with its label."""
    for inner in spec.asked:
        value = entry.get(inner.name)
        if value in (None, [], {}) or inner.name == "id" or (inner.name == "name" and not under):
            continue
        if inner.widget == "block":
            yield from answers(inner, value, draft, f"{under}{inner.title} › " if spec.name else "")
        elif inner.widget == "list":
            for number, row in enumerate(value, 1):
                yield from answers(inner, row, draft, f"{under}{words(inner.noun)} {number} › ")
        elif inner.widget == "parameters":
            yield from ((parameters()[key].label if key in parameters() else key, text) for key, text in value.items())
        else:
            yield f"{under}{inner.title}", in_words(inner, value, draft)


def in_words(spec: Spec, value: Any, draft: Draft) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, list):
        return (" to " if spec.widget == "range" else "; ").join(in_words(spec, piece, draft) for piece in value)
    if isinstance(value, dict):
        return value["file"] if spec.widget == "evidence" else _split(spec, value, draft)
    if spec.units:
        return _quantity(spec, value)
    writers: dict[str, Any] = {"country": country, "cn-code": cn_code, "cn-codes": cn_code, "number": figure}
    if spec.widget == "date":
        return day(date.fromisoformat(value))
    return str(writers[spec.widget](value)) if spec.widget in writers else _option(spec, str(value), draft)


def _quantity(spec: Spec, text: str) -> str:
    if not text:
        return "amount missing"
    number, unit = split_quantity(text)
    symbol = next((symbol for symbol in spec.units if parse_unit(symbol) == parse_unit(unit)), unit)
    return f"{figure(number)}\N{NO-BREAK SPACE}{'× ' * symbol[0].isdigit()}{symbol}"


def _split(spec: Spec, parts: dict[str, str], draft: Draft) -> str:
    (first, part), *others = parts.items() or [("", REST)]
    if not others and first == ANY_SOURCE:
        return _quantity(spec, part)
    if not others and part in (REST, "100 %"):
        return _option(spec, first, draft)
    amounts = {key: "the rest" if part == REST else _quantity(spec, part) for key, part in parts.items()}
    return "; ".join(f"{_option(spec, key, draft)} ({amount})" for key, amount in amounts.items())


def _option(spec: Spec, value: str, draft: Draft) -> str:
    if spec.refers:
        return draft.name_of(value)
    if spec.table == "materials" and (material := draft.material(value)):
        return material.name
    if spec.table == "routes":
        return words(value)
    lettered = {"benchmark_routes": BENCHMARK_ROUTES, "fuel_categories": wording.FUEL_CATEGORIES}.get(spec.table, {})
    if value in lettered:
        return f"{value}: {lettered[value]}"
    return next((option.text for option in spec.options if option.value == value), value)
