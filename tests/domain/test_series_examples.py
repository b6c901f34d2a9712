"""The examples that rest on readings, against arithmetic that uses nothing of the product."""

import csv
import statistics
from decimal import Decimal

import pytest

from api.formats.activity import load_activity
from api.formats.series import FolderFiles
from domain.calculation import calculate
from domain.reference import packaged
from tests.support.checkout import EXAMPLES


def example(name):
    folder = EXAMPLES / name
    return calculate(load_activity((folder / "activity.yaml").read_bytes()), packaged(), FolderFiles(folder))


def readings(name):
    with (EXAMPLES / "nitric-acid" / name).open() as file:
        return [[float(cell) if cell else None for cell in row[1:]] for row in list(csv.reader(file))[1:]]


def warnings(result):
    return [finding.code for finding in result.findings if finding.severity != "advice"]


def test_the_nitric_acid_plant():
    stack = readings("stack.csv")
    valid = [n2o for n2o, _, _ in stack if n2o]
    substitute = statistics.mean(valid) + 2 * statistics.stdev(valid)
    milligrams = sum((n2o or substitute) * (air * 0.7905 / (1 - o2 / 100) if air else 86000) for n2o, air, o2 in stack)
    direct = round(round(milligrams / 1e9, 3) * 265) + 500 * 0.048 * 56.1
    matched = sum(min(*made, *used) for made, used in zip(readings("solar.csv"), readings("delivery.csv"), strict=True))
    indirect = (10000 - matched / 1000) * float(packaged().grid_factor("TR", 2026).value)

    result = example("nitric-acid")
    assert (result.totals.direct, result.totals.indirect) == (round(direct), round(indirect))
    per_tonne = result.goods[0].per_tonne
    assert float(per_tonne.direct) == pytest.approx((direct + 70000 * 1.9) / 250000, abs=5e-6)
    assert float(per_tonne.indirect) == pytest.approx((indirect + 70000 * 0.1) / 250000, abs=5e-6)
    assert [gap.hours for gap in result.details.emission_sources[0].gaps] == [12, 6]
    assert warnings(result) == ["data_gap", "data_gap"]


def test_the_smelter():
    anodes, gas = (165000 - 40000) * 0.98 * 3.664, 6000 * 0.048 * 56.1
    line_1 = 0.1 * 1.5 * 0.104 * 200 / 0.98 * (6630 + 0.057 * 11100)
    line_2 = 1.16 * 1.9 / 95 * 100 / 0.97 * (6630 + 0.121 * 11100)

    result = example("smelter")
    assert result.totals.direct == round(anodes + gas + line_1 + line_2) == 507189
    assert result.goods[0].per_tonne.total == Decimal("1.69063")
    assert warnings(result) == []


def test_the_power_exporter():
    # The clocks go forward in March. On its nights 150 MWh are nominated and 120 MWh made.
    march_nights = 31 * 8 - 1
    hungary = (181 * 24 - 1) * 100 - 7 * 24 * 100 - march_nights * 20
    romania = min((31 * 24 - 1) * 50 - march_nights * 10, 30000)
    italy = 24 * 24 * 60 + 7 * 24 * 40 - 2 * 24 * 60

    result = example("power-exporter")
    assert [addendum.eligible_mwh for addendum in result.addenda] == [hungary, romania, italy]
    assert float(result.goods[0].per_functional_unit.direct) == round(280000 * 0.048 * 56.1 / 2062080000, 8)
    assert warnings(result) == []
