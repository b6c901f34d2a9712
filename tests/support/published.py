"""The figures that the Commission published for its worked examples."""

import csv
from decimal import ROUND_HALF_UP, Decimal
from functools import reduce

from tests.support.checkout import EXAMPLES

with (EXAMPLES / "published.csv").open(encoding="utf-8") as file:
    PUBLISHED = list(csv.DictReader(file))
NAMES = sorted({row["example"] for row in PUBLISHED})


def assert_published_figures(name, result):
    """`result` is the JSON of the example's result."""
    goods = {good["id"]: good for good in result["goods"]}
    for row in (row for row in PUBLISHED if row["example"] == name):
        ours = Decimal(reduce(dict.get, row["figure"].split("."), goods[row["good"]]))
        assert ours.quantize(Decimal(row["published"]), ROUND_HALF_UP) == Decimal(row["published"]), row
