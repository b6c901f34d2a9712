"""A document that has decimal commas probably does not mean 1.5 by `1.500`."""

from collections.abc import Iterator, Mapping

from domain.context import Context
from domain.numbers import decimal_mark_of, is_ambiguous, quoted
from domain.quantities import parse_quantity, split_quantity

_DEEPEST = 20


def check_decimal_marks(ctx: Context, raw: object) -> None:
    numbers = [(path, number) for path, text in _texts(raw, "", 0) if (number := _number_in(text))]
    if not any(decimal_mark_of([number]) == "," for _, number in numbers):
        return
    for path, number in numbers:
        if "." in number and is_ambiguous(number):
            message = (
                f"{quoted(number)} is read with a decimal point, but the document also has decimal commas. "
                f"If {number.replace('.', '')} is meant, write it without the dot."
            )
            ctx.warn("decimal_mark_doubtful", path, message)


def _number_in(text: str) -> str | None:
    """The number of a quantity or a bare number, if it has a separator."""
    if len(text) > 200 or not ("," in text or "." in text or "，" in text):
        return None
    number, unit = split_quantity(text)
    try:
        parse_quantity(text if unit else f"{number} t")
    except ValueError:
        return None
    return number


def _texts(value: object, path: str, depth: int) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, Mapping) and depth < _DEEPEST:
        for name, inner in value.items():
            yield from _texts(inner, f"{path}.{quoted(name)[1:-1]}".removeprefix("."), depth + 1)
    elif isinstance(value, list) and depth < _DEEPEST:
        for index, inner in enumerate(value):
            yield from _texts(inner, f"{path}[{index}]", depth + 1)
