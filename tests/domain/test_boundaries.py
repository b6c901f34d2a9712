import pytest

from domain.activity.reading import read_activity
from domain.goods.boundaries import check_boundaries
from domain.reference import packaged
from domain.reference.boundaries import boundaries

BOLTS, NUTS, ROD, ACID, AMMONIA, INGOT = "73181588", "73181692", "72139110", "28080000", "28141000", "76011090"
STEEL = dict.fromkeys(("manganese", "chromium", "nickel", "other_alloys"), "0.5 %") | {"scrap_per_tonne": "0 t/t"}


def process(code, name="works", uses=ROD, used="1050 t", **good):
    goods = [{"id": f"{name}_good", "cn_code": code, "quantity": "1000 t", **good}]
    return {"id": name, "goods": goods, "precursors": [{"source": f"p{uses}", "quantity": used}] if uses else []}


def found(code, *processes, **lists):
    bought = [{"id": f"p{cn_code}", "cn_code": cn_code} for cn_code in (ROD, ACID, AMMONIA, INGOT)]
    reading = read_activity({"processes": list(processes), "purchased_precursors": bought, **lists})
    assert reading.faults == []
    return [finding for finding in check_boundaries(reading.data, packaged()) if code in (None, finding.code)]


def severities(findings):
    return [finding.severity for finding in findings]


def test_every_category_has_a_boundary_whose_precursors_exist():
    categories = {good.category for good in packaged().goods()}
    assert {boundary.category for boundary in boundaries()} == categories
    assert all(set(boundary.precursors) <= categories for boundary in boundaries())


def test_a_complete_screw_works_has_no_finding():
    gas = {"id": "furnace_gas", "used_in": "works"}
    assert found(None, process(BOLTS, parameters=STEEL), source_streams=[gas]) == []


def test_an_empty_draft_or_an_unknown_good_is_left_to_other_checks():
    assert found(None, {}, {"goods": [{}], "precursors": [{}]}, process("72022100")) == []


@pytest.mark.parametrize(
    ("sources", "expected"),
    [
        ([], ["warning"]),
        ([{"method": "measurement", "gas": "N2O", "used_in": "non_cbam"}], ["warning"]),
        ([{"method": "other", "used_in": "works"}], ["warning"]),
        ([{"method": "measurement", "gas": "N2O", "used_in": "works"}], []),
    ],
)
def test_a_nitric_acid_plant_must_measure_its_n2o(sources, expected):
    assert severities(found("n2o_not_measured", process(ACID, uses=AMMONIA), emission_sources=sources)) == expected


def test_acid_made_inside_a_joint_process_needs_n2o_but_bought_acid_does_not():
    joint = process("31023090", uses=AMMONIA) | {"intermediates": [{"cn_code": ACID}]}
    assert found("n2o_not_measured", joint)
    assert not found("n2o_not_measured", process(ACID, uses=ACID))


@pytest.mark.parametrize(
    ("good", "expected"),
    [
        ({"uses": None, "benchmark_route": "K"}, ["warning"]),
        ({"uses": INGOT, "routes": {"Primary (electrolytic) smelting": "100 %"}}, ["warning"]),
        ({"uses": INGOT, "benchmark_route": "K"}, ["warning"]),
        ({"uses": INGOT, "benchmark_route": "k"}, ["warning"]),
        ({"uses": None, "benchmark_route": {"K": "0 %", "L": "100 %"}}, []),
    ],
)
def test_a_primary_smelter_must_count_its_pfc(good, expected):
    assert severities(found("pfc_missing", process(INGOT, **good))) == expected
    assert not found(
        "pfc_missing", process(INGOT, **good), emission_sources=[{"method": "pfc_slope", "used_in": "works"}]
    )


def test_a_gas_that_the_goods_do_not_have_is_pointed_out():
    source = {"method": "measurement", "gas": "N2O", "used_in": "works"}
    (finding,) = found("gas_outside_boundary", process(BOLTS), emission_sources=[source])
    assert finding.path == "emission_sources[0].used_in"


@pytest.mark.parametrize(
    ("stream", "basis"),
    [
        ({"id": "forklift_diesel"}, "B.1(c)"),
        ({"id": "dieselForkLifts2"}, "B.1(c)"),
        ({"name": "Propane for welding"}, "3.16.2"),
        ({"name": "Flame-cutting gas"}, "3.16.2"),
        ({"id": "diesel", "activity": "mobile_machinery"}, "B.1(c)"),
        ({"id": "gas", "activity": "Zinc plating line"}, "3.16.2"),
    ],
)
def test_forklifts_welding_and_cutting_lie_outside_the_boundary(stream, basis):
    (finding,) = found("outside_boundary", process(BOLTS), source_streams=[stream | {"used_in": "works"}])
    assert finding.severity == "warning"
    assert basis in finding.basis


@pytest.mark.parametrize(
    ("code", "stream"),
    [
        (BOLTS, {"id": "forklift_diesel", "used_in": "non_cbam"}),
        (BOLTS, {"id": "welding_hall_gas", "activity": "annealing"}),
        (BOLTS, {"name": "Free-cutting steel scrap"}),
        (BOLTS, {"name": "Finishing mill furnace"}),
        (BOLTS, {"name": "Galvanising of structures"}),
        ("72071114", {"name": "Cutting torches of the caster"}),
        ("76041010", {"name": "Plating"}),
    ],
)
def test_what_lies_inside_the_boundary_draws_no_finding(code, stream):
    assert not found("outside_boundary", process(code), source_streams=[{"used_in": "works"} | stream])


def test_goods_from_the_same_precursors_in_the_same_proportions_are_to_be_joined():
    assert [one.path for one in found("processes_to_join", process(BOLTS), process(NUTS, "nuts"))] == ["processes[1]"]
    assert not found("processes_to_join", process(BOLTS), process(NUTS, "nuts", used="1200 t"))


def test_one_fertiliser_in_two_concentrations_is_to_be_joined():
    solid, solution = process("31021019", uses=AMMONIA), process("31021012", "solution", AMMONIA, "190 t")
    assert found("processes_to_join", solid, solution)


def test_a_complex_good_without_precursors_or_with_an_odd_one_is_pointed_out():
    assert severities(found("precursors_absent", process(BOLTS, uses=None))) == ["warning"]
    assert severities(found("precursor_unusual", process(BOLTS, uses=AMMONIA))) == ["advice"]


def test_all_that_a_good_lacks_for_annex_iv_is_one_warning():
    (finding,) = found(None, process("72071114", uses=None, parameters={"nickel": "0 %"}))
    assert (finding.code, finding.severity) == ("sector_parameters_missing", "warning")
    assert all(words in finding.message for words in ("manganese (Mn);", "pre-consumer share", "the production route"))
    assert "pre_consumer" not in finding.message
    assert "nickel" not in finding.message


def test_only_ammonia_in_water_needs_a_concentration():
    routes = {"routes": {"steam_reforming": "100 %"}, "uses": None}
    assert not found(None, process(AMMONIA, **routes))
    assert "concentration" in found(None, process("28142000", **routes))[0].message


def test_parameters_and_routes_that_cannot_be_right_are_warnings():
    good = {"parameters": STEEL | {"nickel": "180 %", "chromium": "< 0,01 %"}, "routes": {"forging": "900 t"}}
    assert [(one.code, one.path) for one in found(None, process(BOLTS, **good))] == [
        ("sector_parameter_unclear", "processes[0].goods[0].parameters.nickel"),
        ("routes_incomplete", "processes[0].goods[0].routes"),
    ]
