"""Art. 13 to 15, Annex I 3.1 and Annex II A.1(4)-(5)."""

from decimal import Decimal

import pytest

from domain.documents.points.precursors import Precursors
from domain.reference import packaged
from tests.support.documents import source_from
from tests.support.plants import codes, document, finding, good, near, run

REPORT = {
    "year": 2026,
    "opinion": "satisfactory",
    "scopes": ["VIII"],
    "issued": "2027-03-01",
    "accredited_until": "2030-01-31",
}
ROD = packaged().good("72139110")
TABLE = packaged().default_value(ROD, "CN", 2026).table_total


def rod(id="rod", direct="2 tCO2e/t", report=None, actual=None, **fields):
    values = {"direct": direct, "sefa": "1 tCO2e/t", "default_share": "0 %", "verification": REPORT | (report or {})}
    return {"id": id, "cn_code": "7213 91 10", "country": "CN", "actual": values | (actual or {})} | fields


def works(id, cn_code, *uses, **fields):
    precursors = [{"source": source, "quantity": f"{tonnes} t", **dict(*more)} for source, tonnes, *more in uses]
    made = {"id": id, "cn_code": cn_code, "quantity": "1000 t"} | fields
    return {"electricity": "0 MWh", "goods": [made], "precursors": precursors}


def screws(precursor, **fields):
    return run(
        purchased_precursors=[precursor], processes=[works("g", "7318 15 88", (precursor["id"], 1000))], **fields
    )


def test_verified_values_count_in_any_unit():
    result = screws(rod(direct="1850 kgCO2e/t"))
    assert (good(result, "g").per_tonne.direct, good(result, "g").default_share) == (Decimal("1.85"), 0)
    assert "precursor_default_used" not in codes(result)


def test_a_value_per_energy_is_an_error_of_dimension_not_a_default():
    result = screws(rod(direct="56.1 tCO2/TJ"))
    assert [error.path for error in result.errors] == ["purchased_precursors[0].actual.direct"]
    assert good(result, "g").per_tonne.direct is None


@pytest.mark.parametrize(
    ("report", "cause"),
    [
        ({"opinion": "unsatisfactory"}, "opinion"),
        ({"year": 2027}, "covers 2027"),
        ({"scopes": ["V"]}, "scope VIII"),
        ({"issued": "2030-02-01"}, "after the accreditation ended"),
        ({"accredited_until": None}, "not given"),
    ],
)
def test_a_failed_condition_brings_the_marked_up_default_and_is_named(report, cause):
    result = screws(rod(report=report))
    assert near(good(result, "g").per_tonne.total, TABLE * Decimal("1.1"), 5) and good(result, "g").default_share == 1
    assert cause in finding(result, "precursor_default_used").message


def test_the_mark_up_is_that_of_the_precursors_year_if_evidence_shows_it():
    default = {"id": "rod", "cn_code": "7213 91 10", "country": "CN", "year": 2026}
    assert near(good(screws(default, year=2028), "g").per_tonne.total, TABLE * Decimal("1.3"), 5)
    assert near(
        good(screws(default | {"year_evidence": "Mill certificate"}, year=2028), "g").per_tonne.total,
        TABLE * Decimal("1.1"),
        5,
    )


def test_an_unknown_origin_takes_the_highest_default():
    highest = max(
        Decimal(row["total"]) for row in packaged().all_rows("default_values") if row["code"] in ROD.default_value_codes
    )
    assert near(good(screws({"id": "rod", "cn_code": "7213 91 10"}), "g").per_tonne.total, highest * Decimal("1.1"), 5)


@pytest.mark.parametrize("country", ["Germany", False, "CH"])
def test_a_precursor_from_the_union_or_an_exempt_country_is_zero_with_the_reason(country):
    result = screws(rod(direct="1.9 tCO2e/t", country=country))
    assert (good(result, "g").per_tonne.total, result.details.purchased_precursors[0].per_tonne.sefa) == (0, 0)
    assert finding(result, "precursor_exempt").severity == "warning"


def test_a_value_typed_as_zero_draws_a_warning_that_offers_the_default():
    assert (
        f"{(TABLE * Decimal('1.1')).normalize()}" in finding(screws(rod(direct="0 tCO2e/t")), "precursor_zero").message
    )


def test_one_code_from_two_suppliers_enters_every_process_at_its_average():
    bought = [rod("a"), rod("b", "0.5 tCO2e/t")]
    result = run(
        purchased_precursors=bought,
        processes=[works("g", "7318 15 88", ("a", 600)), works("h", "7318 16 92", ("b", 400))],
    )
    assert (good(result, "g").per_tonne.direct, good(result, "h").per_tonne.direct) == (
        Decimal("0.84"),
        Decimal("0.56"),
    )  # x 1.4
    assert "Art. 14" in finding(result, "precursors_averaged").message


def test_a_use_with_evidence_keeps_its_source_and_leaves_the_average():
    processes = [
        works("g", "7318 15 88", ("b", 1000, {"evidence": "Heat numbers"})),
        works("h", "7318 16 92", ("a", 600), ("b", 400)),
    ]
    result = run(purchased_precursors=[rod("a"), rod("b", "0.5 tCO2e/t")], processes=processes)
    assert (good(result, "g").per_tonne.direct, good(result, "h").per_tonne.direct) == (Decimal("0.5"), Decimal("1.4"))


MILL = {"operator": "Steel Co", "installation": "North mill"}
HEATS = {"evidence": "Heat numbers"}


@pytest.mark.parametrize(
    ("earlier", "later", "figures"),
    [
        # (600 × 2 + 400 × 0.5) / 1000 = 1.4 for the mill; h adds 600 t at 3.
        (MILL, MILL, ("0.84", "2.36")),
        (MILL, MILL | {"installation": "NORTH MILL", "registry_id": "CN-1"}, ("0.84", "2.36")),
        ({"registry_id": "CN-1"}, MILL | {"registry_id": "CN-1"}, ("0.84", "2.36")),
        (MILL, MILL | {"operator": "Other Co"}, ("1.2", "2")),
        (MILL | {"registry_id": "CN-1"}, MILL | {"registry_id": "CN-2"}, ("1.2", "2")),
        (None, None, ("1.2", "2")),
    ],
)
@pytest.mark.parametrize("proof", [HEATS, {}])
def test_evidence_chooses_an_installation_but_not_one_of_its_years(earlier, later, figures, proof):
    purchases = [
        rod("old", supplier=earlier, year=2026, year_evidence="Mill certificate"),
        rod("new", "0.5 tCO2e/t", {"year": 2027, "issued": "2028-03-01"}, supplier=later),
        rod("other", "3 tCO2e/t", {"year": 2027, "issued": "2028-03-01"}),
    ]
    processes = [
        works("g", "7318 15 88", ("old", 600, HEATS)),
        works("h", "7318 16 92", ("new", 400, proof), ("other", 600, proof)),
    ]
    result = run(purchased_precursors=purchases, processes=processes, year=2027)
    assert tuple(good(result, id).per_tonne.direct for id in "gh") == tuple(map(Decimal, figures))
    assert {one.step for step in result.trace for one in step.inputs if one.step} <= {step.id for step in result.trace}


def test_the_summary_names_every_period_of_the_installation_that_evidence_chose():
    later = {"year": 2027, "issued": "2028-03-01"}
    purchases = [
        rod("old", supplier=MILL, year=2026, year_evidence="Mill certificate"),
        rod("new", "0.5 tCO2e/t", later, supplier=MILL),
        rod("other", "3 tCO2e/t", later),
    ]
    processes = [
        works("g", "7318 15 88", ("old", 600, HEATS)) | {"id": "bolts"},
        works("h", "7318 16 92", ("new", 400), ("other", 600)),
    ]
    source = source_from(document(purchased_precursors=purchases, processes=processes, year=2027), {})
    rows = Precursors(source).of_several_periods().rows
    # (600 × 2 + 400 × 0.5) / 1000
    assert (*rows[0][1:3], rows[0][3].value) == ("bolts", "2026, 2027", "1.40000")


def test_the_default_share_passes_through_every_stage():
    own = [{"method": "other", "emissions": "2000 tCO2", "justification": "Test", "used_in": "last"}]
    processes = [works("wire", "7217 10 10", ("rod", 1000)), works("g", "7318 15 88", ("wire", 1000)) | {"id": "last"}]
    result = run(
        purchased_precursors=[rod(actual={"default_share": "40 %"})], processes=processes, emission_sources=own
    )
    assert good(result, "g").default_share == Decimal("0.2")  # 0.8 of 4


def bought(cn_code, scope, **fields):
    return rod(cn_code=cn_code, report={"scopes": [scope]}, actual={"indirect": "0.1 tCO2e/t"}, **fields)


@pytest.mark.parametrize(
    ("precursor", "made", "fields", "indirect"),
    [
        (bought("2601 12 00", "V"), "7201 10 11", {}, "0.1"),
        (bought("7213 91 10", "VIII"), "7318 15 88", {}, "0.1"),
        (bought("7213 91 10", "VIII"), "2601 12 00", {}, "0"),
        (bought("7601 10 90", "VII"), "7604 21 00", {}, "0"),
        (bought("2804 10 00", "II"), "2814 10 00", {"nitrogen_content": "82 %"}, "0"),
    ],
)
def test_indirect_emissions_carry_as_annex_i_3_1_says(precursor, made, fields, indirect):
    result = run(purchased_precursors=[precursor], processes=[works("g", made, ("rod", 1000), **fields)])
    assert good(result, "g").per_tonne.indirect == Decimal(indirect)


def test_hydrogen_adds_no_free_allocation_to_ammonia():
    def sefa(*uses):
        process = works("g", "2814 10 00", *uses, nitrogen_content="82 %")
        return good(run(purchased_precursors=[bought("2804 10 00", "II")], processes=[process]), "g").sefa

    assert sefa(("rod", 180)) == sefa() > 0


def test_values_per_kg_of_nitrogen_need_the_content():
    ammonia = rod(
        cn_code="2814 10 00", direct="0.002 tCO2e/kgN", report={"scopes": ["II"]}, actual={"indirect": "0 tCO2e/kgN"}
    )
    urea = [works("g", "3102 10 19", ("rod", 500), nitrogen_content="46 %")]
    assert good(
        run(purchased_precursors=[ammonia | {"nitrogen_content": "82 %"}], processes=urea), "g"
    ).per_tonne.direct == Decimal("0.82")
    assert [error.path for error in run(purchased_precursors=[ammonia], processes=urea).errors] == [
        "purchased_precursors[0].nitrogen_content"
    ]


def test_without_a_verified_sefa_column_b_counts():
    benchmark = packaged().benchmark_b(ROD, 2026, packaged().default_value(ROD, "CN", 2026).route).value
    assert near(
        screws(rod(actual={"sefa": None})).details.purchased_precursors[0].per_tonne.sefa,
        Decimal("0.975") * benchmark,
        5,
    )


def test_clinker_without_a_taric_code_takes_the_higher_default_with_a_warning():
    def total(code):
        return (
            screws({"id": "clinker", "cn_code": code, "country": "TR"}).details.purchased_precursors[0].per_tonne.total
        )

    assert total("25231000") == max(total("2523100010"), total("2523100090"))
    assert "taric_code_needed" in codes(screws({"id": "clinker", "cn_code": "25231000", "country": "TR"}))


def test_a_field_of_the_precursor_written_among_its_values_is_told_its_place():
    result = screws(rod(actual={"nitrogen_content": "82 %"}))
    assert "one level up, beside 'actual'" in finding(result, "unknown_field").message
