"""Small plants for the tests of the calculation, written as YAML fragments."""

from decimal import Decimal

import yaml

from domain.calculation import calculate
from tests.support.checkout import EXAMPLES

# One process that makes 1000 t of screws: a good with no indirect emissions and no benchmark route.
WORKS = "processes: [{id: works, goods: [{id: screws, cn_code: 7318 15 88, quantity: 1000 t}]}]"


def document(*fragments, **fields):
    data = {"year": 2026, "installation": {"name": "Test works", "country": "TR"}}
    for fragment in (WORKS, *fragments):
        data |= yaml.safe_load(fragment)
    return data | fields


def run(*fragments, **fields):
    return calculate(document(*fragments, **fields))


def example(name):
    return yaml.safe_load((EXAMPLES / f"{name}.yaml").read_text(encoding="utf-8"))


def step(result, id):
    (found,) = [one for one in result.trace if one.id == id]
    return found.value


def good(result, id):
    return next(one for one in result.goods if one.id == id)


def direct(result, process="works"):
    """A process's attributed direct emissions, unrounded."""
    path = next(one.path for one in result.details.processes if one.id == process)
    return step(result, f"{path}.attributed_direct")


def finding(result, code):
    found = [one for one in result.findings if one.code == code]
    assert found, [(one.code, one.path) for one in result.findings]
    return found[0]


def codes(result):
    return {one.code for one in result.findings}


def near(value, expected, places=6):
    return abs(value - Decimal(expected)) <= Decimal(10) ** -places
