"""The arithmetic that people type into an input cell, such as `=1255000/0.95` or `=L16*0.085`.

A spreadsheet stores the last result beside the formula, but that result can be stale, and programs that edit a
workbook without calculating it drop it.
"""

import re
from collections.abc import Callable
from decimal import Decimal, DecimalException

_TOKEN = re.compile(
    r"""\s*(?:
        (?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<sheet>\w+))!)?\$?(?P<column>[A-Z]{1,3})\$?(?P<row>[0-9]{1,7})(?![\w(])
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]{1,2})?)
      | (?P<symbol>[-+*/()%])
    )""",
    re.VERBOSE,
)
_LONGEST = 200

Lookup = Callable[[str | None, str], Decimal]


class NotArithmeticError(Exception):
    """The formula is more than the four operations on numbers and single cells, or has no value."""


def evaluate(formula: str, lookup: Lookup) -> Decimal:
    """The formula's value. `lookup` takes a sheet's name (None for the formula's own) and a cell's address."""
    if len(formula) > _LONGEST:
        raise NotArithmeticError
    pending = _tokens(formula.strip(), lookup)[::-1]
    try:
        value = _sum(pending)
    except (DecimalException, IndexError) as error:
        raise NotArithmeticError from error
    if pending:
        raise NotArithmeticError
    return value


def _tokens(formula: str, lookup: Lookup) -> list[Decimal | str]:
    tokens: list[Decimal | str] = []
    position = 0
    while position < len(formula):
        match = _TOKEN.match(formula, position)
        if match is None:
            raise NotArithmeticError
        if match["column"]:
            sheet = match["quoted"].replace("''", "'") if match["quoted"] else match["sheet"]
            tokens.append(lookup(sheet, match["column"] + match["row"]))
        else:
            tokens.append(match["symbol"] or Decimal(match["number"]))
        position = match.end()
    return tokens


def _sum(pending: list[Decimal | str]) -> Decimal:
    value = _product(pending)
    while pending and pending[-1] in ("+", "-"):
        value = value + _product(pending) if pending.pop() == "+" else value - _product(pending)
    return value


def _product(pending: list[Decimal | str]) -> Decimal:
    value = _factor(pending)
    while pending and pending[-1] in ("*", "/"):
        value = value * _factor(pending) if pending.pop() == "*" else value / _factor(pending)
    return value


def _factor(pending: list[Decimal | str]) -> Decimal:
    token = pending.pop()
    if token in ("+", "-"):
        return _factor(pending) if token == "+" else -_factor(pending)
    if token == "(":
        token = _sum(pending)
        if pending.pop() != ")":
            raise NotArithmeticError
    if isinstance(token, str):
        raise NotArithmeticError
    while pending and pending[-1] == "%":
        pending.pop()
        token /= 100
    return token
