"""Plants one mistake in a worked example."""

import re
from copy import deepcopy
from decimal import Decimal


def _holder(document, path):
    *steps, last = [int(step) if step.isdigit() else step for step in re.findall(r"\w+", path)]
    for step in steps:
        document = document[step]
    return document, last


def scaled(factor):
    def change(holder, key):
        number, unit = holder[key].split(" ", 1)
        holder[key] = f"{Decimal(number) * Decimal(factor):f} {unit}"

    return change


def in_unit(unit):
    def change(holder, key):
        holder[key] = f"{holder[key].split()[0]} {unit}"

    return change


def becomes(value):
    return lambda holder, key: holder.__setitem__(key, value)


def removed(holder, key):
    del holder[key]


def repeated(holder, key):
    holder.append(deepcopy(holder[key]) | ({"id": "again"} if "id" in holder[key] else {}))


def planted(document, path, change):
    document = deepcopy(document)
    change(*_holder(document, path))
    return document
