"""Art. 4, Annex III A.2 and B, and free allocation."""

from decimal import Decimal

import pytest

from domain.calculation import calculate
from domain.reference import packaged
from tests.support.plants import example, finding, good, near, run

F_2026 = Decimal("0.975")


def process(fields, tonnes=1000):
    source = f"emission_sources: [{{method: other, emissions: {tonnes} tCO2, justification: Test, used_in: works}}]"
    return run(source, f"processes: [{{id: works, {fields}}}]")


def test_scrap_is_no_part_of_the_activity_level_of_equation_57():
    result = process("goods: [{id: g, cn_code: 7318 15 88, quantity: 900 t, scrap: 100 t}]", 1800)
    assert good(result, "g").per_tonne.direct == 2


def test_fertilisers_share_by_their_nitrogen_by_equations_58_65_and_66():
    result = process("""electricity: 0 MWh, goods: [
        {id: weak, cn_code: 3105 20 10, quantity: 1000 t, nitrogen_content: 10 %},
        {id: strong, cn_code: 3102 30 90, quantity: 500 t, nitrogen_content: 300 kgN/t}]""")
    assert str(good(result, "weak").per_functional_unit.direct) == "0.00400000"  # 1000 t / 250 000 kg N
    assert (good(result, "weak").per_tonne.direct, good(result, "strong").per_tonne.direct) == (
        Decimal("0.4"),
        Decimal("1.2"),
    )


def test_a_custom_batch_is_declared_at_its_own_content_by_equation_64():
    result = process("""electricity: 0 MWh, goods: [{cn_code: 2523 29 00, quantity: 2000 t, clinker_content: 50 %,
        consignments: [{id: order, clinker_content: 72 %}]}]""")
    assert result.details.goods[0].consignments[0].total == Decimal("0.72")


@pytest.mark.parametrize(("limits", "fits"), [("10 %, 20 %", True), ("10 %, 21 %", False), ("16 %, 20 %", False)])
def test_a_range_of_composition_holds_the_content_and_spans_ten_points(limits, fits):
    goods = f"{{cn_code: 3105 20 10, quantity: 1 t, nitrogen_content: 15 %, composition_range: [{limits}]}}"
    assert [error.code for error in process(f"electricity: 0 MWh, goods: [{goods}]").errors] == (
        [] if fits else ["composition_range"]
    )


HYDROGEN = "goods: [{id: g, cn_code: 2804 10 00, quantity: 201.6 t}]"
CHLORINE = "{name: chlorine, quantity: 7090.2 t, molar_mass: 70.902 g/mol, evidence: Sales}"


@pytest.mark.parametrize(
    ("fields", "share"),
    [
        (f"{HYDROGEN}, co_products: [{CHLORINE}]", "0.5"),  # Eq. 43: 100 Mmol each
        (f"{HYDROGEN}, co_products: [{CHLORINE}, {{name: lye, quantity: 7291.8 t, evidence: Sales}}]", "0.25"),
        (f"{HYDROGEN}, co_products: [{CHLORINE.replace(', evidence: Sales', '')}]", "1"),
        (f"{HYDROGEN}, co_products: [{{name: Slag, quantity: 500 t, evidence: Sales}}]", "1"),
        # Beside other goods, and beside a fertiliser without a molar mass, all go by mass.
        (
            """goods: [{id: g, cn_code: 7318 15 88, quantity: 201.6 t}],
            co_products: [{quantity: 604.8 t, molar_mass: 9 g/mol, evidence: S}]""",
            "0.25",
        ),
        (
            """electricity: 0 MWh, goods: [{id: g, cn_code: 2814 10 00, quantity: 201.6 t, nitrogen_content: 82 %}],
            co_products: [{quantity: 604.8 t, molar_mass: 32 g/mol, evidence: S}]""",
            "0.25",
        ),
    ],
)
def test_co_products_take_their_share_by_mass_or_by_moles(fields, share):
    result = process(fields, 2016)
    assert good(result, "g").per_tonne.direct == 10 * Decimal(share)
    assert result.processes[0].attributed_direct == 2016


LOOP = """
emission_sources:
  - {method: other, emissions: 900 tCO2, justification: Test, used_in: a}
  - {method: other, emissions: 500 tCO2, justification: Test, used_in: b}
processes:
  - {id: a, goods: [{id: rod, cn_code: 7213 91 10, quantity: 1000 t}], precursors: [{source: wire, quantity: %s t}]}
  - {id: b, goods: [{id: wire, cn_code: 7217 10 10, quantity: 1000 t}], precursors: [{source: rod, quantity: %s t}]}"""


def test_processes_that_feed_each_other_are_solved_together_by_equations_59_to_63():
    result = run(LOOP % (100, 500))
    # rod = 0.9 + 0.1 wire and wire = 0.5 + 0.5 rod
    assert (good(result, "rod").per_tonne.direct, good(result, "wire").per_tonne.direct) == (1, 1)


@pytest.mark.parametrize("used", [(1000, 1000), (0, 1001)])
def test_more_cannot_be_used_than_was_made(used):
    result = run(LOOP % used)
    assert [error.code for error in result.errors] == ["precursor_balance"]
    assert good(result, "wire").per_tonne.direct is None


def test_an_opening_stock_enters_at_this_years_values():
    result = run((LOOP % (0, 1200)).replace("id: rod,", "id: rod, opening_stock: 200 t,"))
    assert good(result, "wire").per_tonne.direct == Decimal("1.58")  # 0.5 + 1.2 x 0.9


@pytest.mark.parametrize("size", [50, 51])
def test_a_loop_holds_up_to_fifty_processes(size):
    codes = [one.cn_code for one in packaged().search("73")][:size]
    processes = [
        {
            "id": f"p{n}",
            "goods": [{"id": f"g{n}", "cn_code": code, "quantity": "2 t"}],
            "precursors": [{"source": f"g{(n + 1) % size}", "quantity": "1 t"}],
        }
        for n, code in enumerate(codes)
    ]
    sources = [
        {"method": "other", "emissions": "1 tCO2", "justification": "Test", "used_in": one["id"]} for one in processes
    ]
    result = run(processes=processes, emission_sources=sources)
    assert {one.per_tonne.direct for one in result.goods} == {1 if size == 50 else None}  # x = 0.5 + 0.5 x
    assert [error.code for error in result.errors] == ([] if size == 50 else ["loop_too_large"])


@pytest.mark.parametrize(
    ("processes", "code"),
    [
        (
            "{goods: [{cn_code: 7318 15 88, quantity: 1 t}]}, {goods: [{cn_code: 7318158890, quantity: 1 t}]}",
            "process_split",
        ),
        (
            """{electricity: 0 MWh, goods: [{cn_code: 2523 10 00, quantity: 1 t, benchmark_route: A},
            {cn_code: 2523 29 00, quantity: 1 t, clinker_content: 90 %}]}""",
            "joint_process_not_allowed",
        ),
        (
            """{electricity: 0 MWh, goods: [{cn_code: 7318 15 88, quantity: 1 t},
            {cn_code: 2814 10 00, quantity: 1 t, nitrogen_content: 82 %}]}""",
            "functional_units_differ",
        ),
        ("{goods: [{cn_code: 7202 21 00, quantity: 1 t}]}", "not_cbam_good"),
        ("{goods: [{cn_code: 7318 15 88, quantity: 0 t}]}", "no_production"),
        ("{goods: [{cn_code: 7318 15 88, quantity: 5 MWh}]}", "wrong_dimension"),
        ("{electricity: 0 MWh, goods: [{cn_code: 2523 29 00, quantity: 1 t}]}", "missing_value"),
    ],
)
def test_goods_that_break_article_4_have_no_figure(processes, code):
    result = run(f"processes: [{processes}]")
    assert [error.code for error in result.errors] == [code]
    assert result.goods[0].per_tonne.direct is None


def test_a_benchmark_that_depends_on_the_route_needs_it_and_can_be_mixed():
    clinker = "electricity: 0 MWh, goods: [{id: g, cn_code: 2523 10 00, quantity: 1000 t, %s}]"
    result = process(clinker % "")
    assert finding(result, "benchmark_route_needed").path == "processes[0].goods[0].benchmark_route"
    assert (good(result, "g").sefa, good(result, "g").per_tonne.direct) == (None, 1)
    mixed = process(clinker % "benchmark_route: {A: 75 %, B: 25 %}")
    assert near(
        good(mixed, "g").sefa, F_2026 * (Decimal("0.75") * Decimal("0.666") + Decimal("0.25") * Decimal("0.859")), 5
    )


def test_an_intermediate_named_for_some_goods_is_theirs_alone():
    result = calculate(example("cement-grades"))
    assert near(good(result, "grey").sefa, F_2026 * Decimal("0.95") * Decimal("0.666"), 5)
    assert near(good(result, "white").sefa, F_2026 * Decimal("0.98") * Decimal("0.859"), 5)


def test_a_year_without_a_correction_factor_assumes_one_and_warns():
    assert finding(run(year=2031), "correction_factor_assumed").severity == "warning"
