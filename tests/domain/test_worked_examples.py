from decimal import ROUND_HALF_UP, Decimal
from operator import attrgetter

import pytest

from domain.calculation import calculate
from tests.support.plants import example, good
from tests.support.published import NAMES, PUBLISHED


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row['example']}-{row['good']}-{row['figure']}")
def test_the_commissions_figure_comes_out_at_its_printed_precision(row):
    result, published = calculate(example(row["example"])), Decimal(row["published"])
    assert not result.errors
    assert attrgetter(row["figure"])(good(result, row["good"])).quantize(published, ROUND_HALF_UP) == published


def test_figures_are_fixed_point_text_at_the_precision_of_the_act():
    result = calculate(example("cement")).model_dump(mode="json")
    assert result["totals"] == {"direct": "1037310", "indirect": "121359"}
    assert result["processes"][1] == {"id": "mill", "attributed_direct": "0", "attributed_indirect": "70293"}
    cement = result["goods"][1]
    assert cement["per_functional_unit"] == {"direct": "0.82654", "indirect": "0.09670", "total": "0.92324"}
    assert cement["per_tonne"] == {"direct": "0.78521", "indirect": "0.09187", "total": "0.87708"}
    assert (cement["cn_code"], cement["default_share"], cement["sefa"]) == ("25232900", "0.00000", "0.61688")
    power = calculate(example("power")).model_dump(mode="json")["goods"][0]
    assert (power["per_tonne"], power["sefa"], power["per_functional_unit"]["indirect"]) == (
        None,
        "0.00000",
        "0.00000000",
    )


@pytest.mark.parametrize("name", NAMES)
def test_every_input_of_the_trace_leads_to_a_step_with_a_source(name):
    result = calculate(example(name))
    ids = [step.id for step in result.trace]
    assert len(ids) == len(set(ids))
    assert {term.step for step in result.trace for term in step.inputs} - {None} <= set(ids)
    assert all(step.source and step.equation and step.value is not None for step in result.trace)
    assert result.versions.tables["default_values"]
