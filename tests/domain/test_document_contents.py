"""What each document keeps from its reader, and the documents that Annex IV does not number."""

from dataclasses import replace
from decimal import Decimal

import pytest

from api.formats.documents import FORMATS, render
from domain.documents.catalogue import all_documents
from domain.documents.electricity import addendum, interim_report
from domain.documents.missing import missing_descriptions
from domain.documents.report import report
from domain.documents.stamp import Stamp
from domain.documents.summary import summary
from tests.support.documents import (
    DECLARANTS,
    VERIFIED,
    everything_in,
    lines_of,
    source_from,
    station,
    station_data,
    station_files,
    works,
    works_data,
    works_files,
)


def lines(document):
    return [line for point in document.points() for line in lines_of(point)]


@pytest.mark.parametrize("format", FORMATS)
def test_each_of_three_declarants_gets_only_its_own_eori_and_quantity(format):
    for eori in DECLARANTS:
        text = everything_in(render(addendum(station(), eori), format), format)
        found = {other: (other in text, mwh in text) for other, (_, mwh) in DECLARANTS.items()}
        assert found == {other: (other == eori, other == eori) for other in DECLARANTS}


def test_a_declarant_without_exports_has_no_addendum():
    assert addendum(station(), "FR444444444") is None


def test_the_summary_and_the_report_are_the_same_whoever_else_buys_power():
    """With more nominated than generated, and evidence missing, so that there are findings about the exports."""
    raw = station_data()
    del raw["electricity_exports"][1]["evidence"]["ppa"]
    crowded, alone = source_from(raw, station_files("100")), source_from(station_data([]), station_files("100"))
    assert len(crowded.result.findings) > len(alone.result.findings)
    assert (summary(crowded), report(crowded)) == (summary(alone), report(alone))


def test_the_summary_holds_no_quantity_fuel_or_person():
    text = summary(works()).model_dump_json()
    secrets = [
        "250000",
        "205500000",
        "56000",
        "25000",
        "Natural gas",
        "Olive cake",
        "Wind farm",
        "paper mill",
        "refinery",
    ]
    assert [secret for secret in [*secrets, "Deniz", "Elif", "Agrar", "Lime kiln"] if secret in text] == []


@pytest.mark.parametrize(
    ("good", "own", "others"),
    [
        (
            "ammonia",
            ["1.73144", "432859"],
            ["Nitric", "NPK", "Granulation", "Urea", "phosphate", "2808", "3105", "26500"],
        ),
        (
            "npk_20",
            ["NPK 20-10-10", "Example Sur plant"],
            ["NPK 15", "mmonia", "Nitric", "2814", "2808", "1.73144", "0.61730"],
        ),
    ],
)
def test_an_extract_says_nothing_of_the_other_goods_or_of_the_installations_total(good, own, others):
    extract = summary(works(), {good})
    text = extract.model_dump_json()
    assert [mark.code for mark in extract.marks] == ["extract"]
    assert [part for part in [*own, *others, "520740"] if part in text] == own


def test_an_extract_leaves_out_a_shared_process_total_and_the_suppliers_of_its_other_goods():
    raw = works_data()
    granulation = raw["processes"][2]
    granulation["goods"][1]["cn_code"] = "3105 20 90"
    granulation["precursors"][4]["for"] = ["3105 20 90"]
    source = source_from(raw, works_files())
    assert "Atlas" not in summary(source, {"npk_15"}).model_dump_json()
    assert "Atlas" in summary(source, {"npk_20"}).model_dump_json()
    assert len(lines_of(summary(source, {"npk_15"}).point("5"))) == 1


def test_an_extract_of_no_goods_is_not_the_whole_summary():
    assert "1.73144" not in summary(works(), set()).model_dump_json()


def test_an_opinion_that_the_operator_recorded_early_is_marked_in_every_document():
    opinion = VERIFIED.verification.model_copy(
        update={"recorded_by_operator": True, "issued": VERIFIED.submitted.replace(2027)}
    )
    documents = all_documents(replace(station(), stamp=VERIFIED.model_copy(update={"verification": opinion})))
    assert {tuple(mark.code for mark in each.marks) for each in documents.values()} == {
        ("recorded_by_operator", "early_opinion")
    }
    assert "Entered by | The operator" in lines(documents["verification-statement"])


def test_the_interim_report_of_a_draft_shows_the_month_before_all_evidence_is_in():
    raw = station_data()
    del raw["electricity_exports"][0]["evidence"]["monthly_reports"]
    source = source_from(raw, station_files(), Stamp())
    march = lines(interim_report(source, "HU111111111", 3))
    expected = {
        "Month | March 2027",
        "Produced by the installation | 1000.000 MWh",
        "Covered by production and the agreement | 74.200 MWh",
    }
    assert expected <= set(march)
    assert "BG222222222" not in "".join(march)
    assert "Quantity | 0.000 MWh" in lines(addendum(source, "HU111111111"))


def test_a_batch_has_the_value_per_functional_unit_times_its_own_content():
    stream = {"method": "process", "quantity": "800 t", "emission_factor": "0.95 tCO2/t", "used_in": "works"}
    batch = {"id": "B7", "quantity": "30 t", "clinker_content": "91 %"}
    good = {
        "id": "cem",
        "cn_code": "2523 29 00",
        "quantity": "1000 t",
        "clinker_content": "95 %",
        "consignments": [batch],
    }
    raw = {
        "year": 2026,
        "source_streams": [stream],
        "processes": [{"id": "works", "electricity": "0 MWh", "goods": [good]}],
    }
    declaration = all_documents(source_from(raw | {"installation": {"country": "TR"}}))["content-declaration-1"]
    assert declaration.title == "Declaration of clinker content"
    assert {"Clinker content | 91 %", "Quantity | 30 t", "Direct | 0.80000 | 0.72800"} <= set(lines(declaration))


def test_the_entry_sheet_has_one_entry_for_a_code_whose_electricity_gives_its_indirect_emissions():
    sheet = all_documents(works())["entry-sheet"]
    entry = dict(line.split(" | ") for line in lines_of(sheet.point("3")) if " | " in line)
    number = {label: Decimal(text.split()[0]) for label, text in entry.items() if text[0].isdigit()}
    first, second = (good.per_tonne for good in works().result.goods[2:])
    assert abs(number["Specific direct emissions"] - (first.direct * 24 + second.direct * 10) / 34) < Decimal("0.00001")
    indirect = number["Electricity consumed"] * number["Emission factor of the electricity"]
    assert abs(indirect - (first.indirect * 24 + second.indirect * 10) / 34) < Decimal("0.000001")
    assert len(entry["Explanation of the factor"]) <= 256
    assert "Every entry is within that portal's limits." in lines(sheet)


def test_the_entry_sheet_warns_of_what_the_commissions_portal_will_not_take():
    raw = works_data()
    raw["installation"]["name"] = "宝山钢铁"
    raw["processes"][0]["goods"][0]["routes"] = {f"line {n}": "10 %" for n in range(10)}
    raw["emission_sources"][0]["mass"] = "20000 t"
    checks = "\n".join(lines_of(next(all_documents(source_from(raw, works_files()))["entry-sheet"].points())))
    assert "Installation: Name | That portal takes Latin letters only" in checks
    assert "2814 10 00 | It has 10 routes" in checks
    assert "2808 00 00 | That portal will warn of direct emissions above 20" in checks


def test_missing_descriptions_are_one_warning_for_each_topic():
    assert missing_descriptions(works().data, works().result) == []
    raw = works_data() | {"reporting": None, "operator": {"name": "Example"}}
    for entry in [*raw["purchased_precursors"], *raw["co2_transfers"], *raw["heat_flows"]]:
        entry.pop("supplier", None) or entry.pop("counterparty", None)
    source = source_from(raw, works_files())
    found = {finding.path: finding.message for finding in missing_descriptions(source.data, source.result)}
    assert list(found) == [
        "operator.registration_number",
        "reporting.data_quality",
        "reporting.zero_rating",
        "heat_flows[1].counterparty",
        "co2_transfers[0].counterparty",
        "purchased_precursors[0].supplier",
    ]
    assert "'Urea from Egypt, 2027' and 'Urea from Oman, 2026'" in found["purchased_precursors[0].supplier"]
    assert "(c) Address | not provided" in lines(summary(source))


def _without_each_field(raw):
    """The data without each block, and without each field in all entries at once."""
    lists = {key: entries for key, entries in raw.items() if isinstance(entries, list)}
    for key in raw:
        yield raw | {key: None}
    for name in (
        "id",
        "kind",
        "method",
        "quantity",
        "cn_code",
        "used_in",
        "from",
        "goods",
        "evidence",
        "declarant_eori",
    ):
        yield raw | {key: [entry | {name: None} if name in entry else entry for entry in lists[key]] for key in lists}


@pytest.mark.parametrize(("burnt", "answer"), [("burnt", "Yes"), ("not_burnt", "No")])
def test_waste_gas_burnt_in_the_process_that_made_it_is_declared(burnt, answer):
    source = source_from({"year": 2026, "reporting": {"own_waste_gas": burnt}}, {})
    for document in (report(source), summary(source)):
        assert f"Waste gas produced and used in the installation | {answer}" in lines(document)


def test_the_report_names_no_file():
    raw = works_data()
    raw["source_streams"][2]["biomass_evidence"] = ["Certificates", {"file": "secret-supplier.pdf"}]
    raw["electricity_sources"][1]["evidence"]["contract"] = {"file": "secret-price.pdf"}
    source = source_from(raw, works_files() | {"secret-supplier.pdf": b"x"})
    text = "\n".join(lines(report(source)))
    assert any("secret-price.pdf" in finding.message for finding in source.result.findings)
    assert "Certificates; 1 file held with the report" in text
    assert "secret" not in text


def test_a_draft_gives_its_documents_whatever_it_lacks():
    drafts = [{}, {"processes": [{"goods": [{}], "precursors": [{}]}], "heat_flows": [{}], "electricity_exports": [{}]}]
    for raw in [*drafts, *_without_each_field(works_data()), *_without_each_field(station_data())]:
        source = source_from(raw, works_files() | station_files(), Stamp())
        documents = all_documents(source, interim=True)
        assert ("incomplete" in [mark.code for mark in documents["report"].marks]) == bool(source.result.errors)
