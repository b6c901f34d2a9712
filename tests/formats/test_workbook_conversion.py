"""What a workbook's inputs become, what is asked, and how the figures compare."""

import pytest

from tests.support.workbooks import REMELTER, SCREW_MAKER, SITE, VERIFICATION, Imported, workbook

NO_STREAMS = {name: None for name in REMELTER if name.startswith("B!")}


def reasons(difference):
    return [reason.code for reason in difference.reasons]


def test_a_stream_stays_a_stream_shared_by_the_emissions_typed_for_the_processes():
    imported = Imported(workbook())
    assert imported.data["source_streams"] == [
        {
            "id": "natural_gas",
            "name": "Natural gas",
            "method": "combustion",
            "quantity": "1000 t",
            "ncv": "48 GJ/t",
            "emission_factor": "56.1 tCO2/TJ",
            "used_in": {"melting": "75 %", "press": "25 %"},
        }
    ]
    assert imported.data["processes"][0]["goods"][0]["benchmark_route"] == "L"
    assert (imported.direct, imported.questions, imported.result.errors) == (["0.20196", "0.46283"], {}, [])


def test_figures_that_agree_need_no_reason_and_those_that_differ_have_one():
    billets = Imported(workbook()).review.goods[0]
    assert (billets.direct.workbook, billets.direct.reasons) == (billets.direct.portal, [])
    assert (str(billets.indirect.workbook), reasons(billets.indirect)) == ("0.02500", ["direct_only"])


def test_an_edit_after_the_import_shows_as_the_reason():
    imported = Imported(workbook())
    imported.data["processes"][0]["goods"][0]["quantity"] = "5000 t"
    assert [reasons(good.direct) for good in imported.review.goods] == [["output"], ["output"]]


def test_emissions_that_no_process_claims_are_used_elsewhere():
    imported = Imported(workbook(REMELTER | {"B!F17": 2000}))
    assert imported.data["source_streams"][0]["used_in"] == {"melting": "37.5 %", "press": "12.5 %", "non_cbam": "50 %"}
    assert imported.direct == ["0.20196", "0.46283"]
    assert "2 693 tCO2e more" in imported.record.notes[0]


@pytest.mark.parametrize("cells", [{"B!F17": 500}, NO_STREAMS], ids=["too few streams", "no streams"])
def test_typed_emissions_that_the_streams_do_not_explain_are_kept_and_asked_about(cells):
    imported = Imported(workbook(REMELTER | cells))
    assert list(imported.questions) == ["emission_sources[0].justification", "emission_sources[1].justification"]
    for source in imported.data["emission_sources"]:
        source["justification"] = "From the fuel invoices"
    assert (imported.direct, imported.questions) == (["0.20196", "0.46283"], {})


def test_a_blank_total_is_zero_only_if_the_other_processes_account_for_everything():
    assert Imported(workbook(REMELTER | {"D!L54": 2692.8, "D!L119": None})).direct[0] == "0.26928"
    assert "source_streams[0].used_in" in Imported(workbook(REMELTER | {"D!L119": None})).questions


def test_the_only_process_takes_everything_if_its_total_is_unreadable():
    imported = Imported(workbook(SCREW_MAKER | {"D!L54": "='C_Emissions&Energy'!H32+SUM(A1)"}))
    assert imported.data["source_streams"][0]["used_in"] == "forging"


def test_a_precursor_is_asked_for_its_code_and_its_verification_until_each_is_given():
    imported = Imported(workbook(SCREW_MAKER))
    rod = imported.data["purchased_precursors"][0]
    assert rod["actual"] == {"direct": "1.5 tCO2e/t", "indirect": "0.12 tCO2e/t"}
    assert {path: question.severity for path, question in imported.questions.items()} == {
        "purchased_precursors[0].cn_code": "error",
        "purchased_precursors[0].actual.verification": "warning",
    }
    assert reasons(imported.review.goods[0].direct) == ["open_errors"]
    rod["cn_code"] = "7213 91 10"
    assert list(imported.questions) == ["purchased_precursors[0].actual.verification"]
    assert "the default value with its mark-up" in imported.review.goods[0].direct.reasons[0].message
    rod["actual"]["verification"] = VERIFICATION
    assert (imported.questions, imported.direct, imported.review.goods[0].direct.reasons) == ({}, ["4.34280"], [])


def test_a_question_follows_its_entry_and_goes_with_it():
    imported = Imported(workbook(SCREW_MAKER))
    imported.data["purchased_precursors"].insert(0, {"id": "nuts", "cn_code": "7318 16 31"})
    assert "purchased_precursors[1].cn_code" in imported.questions
    del imported.data["purchased_precursors"][1]
    assert imported.questions == {}


def test_a_precursor_from_the_union_needs_no_verification_and_counts_zero():
    imported = Imported(workbook(SCREW_MAKER | {"A!F102": "DE"}))
    imported.data["purchased_precursors"][0]["cn_code"] = "7213 91 10"
    assert (imported.questions, imported.direct) == ({}, ["2.69280"])
    assert "counts zero" in imported.review.goods[0].direct.reasons[0].message


def test_several_cn_codes_are_asked_for_their_quantities_while_the_figure_stands():
    imported = Imported(workbook(REMELTER | {"S!D12": "Press", "S!F12": "76041010", "S!H12": "Bars"}))
    assert list(imported.questions) == ["processes[1].goods[0].quantity", "processes[1].goods[1].quantity"]
    assert imported.direct == ["0.20196", "0.46283", "0.46283"]
    assert {finding.path for finding in imported.result.errors} == set(imported.questions)


def test_articles_that_differ_only_in_name_are_one_good():
    goods = Imported(workbook(REMELTER | {"S!D12": "Press", "S!F12": "76042100", "S!H12": "Frames"})).data["processes"][
        1
    ]["goods"]
    assert [(good["name"], good["quantity"]) for good in goods] == [("Profiles; Frames", "3200 t")]


def test_a_product_of_an_unknown_process_is_not_dropped_in_silence():
    imported = Imported(workbook(REMELTER | {"S!D11": "Old name"}))
    assert "Summary_Products!D11 reads 'Old name'" in imported.record.notes[0]
    assert "processes[1].goods[0].cn_code" in imported.questions


def test_processes_of_one_cn_code_are_merged():
    imported = Imported(workbook(REMELTER | {"A!E84": "Unwrought aluminium", "S!F11": "76012040", "D!L32": None}))
    assert len(imported.data["processes"]) == 1
    assert imported.direct == ["0.20400", "0.20400"]  # 2692.8 / 13 200
    assert [reasons(good.direct) for good in imported.review.goods] == [["processes_merged"]] * 2


def test_biomass_counts_as_fossil_until_it_is_proven():
    imported = Imported(workbook(REMELTER | {"B!R17": 50, "D!L54": 1009.8, "D!L119": 336.6}))
    assert (imported.direct[0], reasons(imported.review.goods[0].direct)) == ("0.20196", ["biomass"])
    imported.data["source_streams"][0]["biomass_evidence"] = "n/a"
    assert list(imported.questions) == ["source_streams[0].biomass_evidence"]
    imported.data["source_streams"][0]["biomass_evidence"] = "Proof of sustainability 17"
    assert (imported.direct[0], imported.questions) == ("0.10098", {})


def test_a_negative_quantity_in_a_mass_balance_is_an_output():
    balance = {
        "B!D17": "Mass Balance",
        "B!L17": 0.8,
        "B!D18": "Mass Balance",
        "B!F18": -100,
        "B!G18": "t",
        "B!L18": 0.5,
    }
    imported = Imported(workbook(REMELTER | balance | {"D!L54": 2748, "D!L119": 0}))
    assert {"direction": "output", "quantity": "100 t"}.items() <= imported.data["source_streams"][1].items()
    assert imported.direct[0] == "0.27480"  # (800 - 50) * 3.664 / 10 000


def test_heat_that_one_process_gives_off_goes_to_the_one_that_takes_it_in():
    imported = Imported(workbook(REMELTER | {"D!M57": 10, "D!M58": 60, "D!L122": 4, "D!L123": 60}))
    flows = imported.data["heat_flows"]
    assert [(f["from"], f["to"], f["quantity"]) for f in flows] == [
        ("melting", "press", "4 TJ"),
        ("melting", "outside", "6 TJ"),
    ]
    for flow in flows:
        flow["evidence"] = "Heat meter log"
    assert list(imported.questions) == ["heat_flows[1].counterparty"]
    assert imported.direct[0] == "0.14196"  # (2019.6 - 600) / 10 000
    flows[1]["to"] = "non_cbam"
    assert imported.questions == {}


def test_waste_gas_is_deducted_only_with_evidence():
    imported = Imported(workbook(REMELTER | {"D!M61": 10}))
    assert (imported.direct[0], reasons(imported.review.goods[0].direct)) == ("0.20196", ["waste_gas"])
    imported.data["waste_gas_flows"][0]["evidence"] = "Gas meter log"
    assert (imported.direct[0], imported.review.goods[0].direct.reasons) == ("0.16454", [])  # less 10 * 56.1 * 0.667


@pytest.mark.parametrize("collected", [0.8, 80])
def test_pfc_belongs_to_the_smelter(collected):
    # 10 000 t * 0.2 * 0.5 * 0.1 / 1000 = 0.1 t CF4; (663 + 0.01 * 11 100) / 0.8 = 967.5 tCO2e
    potline = {"B!D98": "Slope method", "B!E98": "Side-Worked Pre-Bake (SWPB)", "B!F98": 10000, "B!AG98": 0.2}
    potline |= {"B!AH98": 0.5, "B!AI98": 0.1, "B!AM98": 0.1, "B!AT98": collected, "D!L54": 2987.1}
    imported = Imported(workbook(REMELTER | potline))
    assert {"technology": "SWPB", "used_in": "melting"}.items() <= imported.data["emission_sources"][0].items()
    assert imported.direct[0] == "0.29871"


def test_measured_n2o_and_the_nitrogen_content_come_over():
    # 0.5 g/Nm3 * 8000 h * 25 000 Nm3/h = 100 t, which is 26 500 tCO2e.
    plant = {"A!E83": "Nitric acid", "D!L16": 50000, "D!L54": 26500.4, "D!L65": 0, "S!F10": "28080000", "S!AG10": 0.22}
    stack = {"B!D113": "Tail gas", "B!E113": "N2O", "B!V113": 0.5, "B!X113": 8000, "B!Z113": 25}
    imported = Imported(workbook(SITE | plant | stack))
    assert imported.data["emission_sources"][0]["mass"] == "100 t" and imported.questions == {}
    assert (imported.data["processes"][0]["goods"][0]["nitrogen_content"], imported.direct) == ("22 %", ["0.53000"])


def test_a_joint_process_is_asked_for_its_intermediates_and_the_sinter_plants_power():
    imported = Imported(workbook(SCREW_MAKER | {"A!F83": "Sintered Ore", "A!G83": "Pig iron", "D!L65": 90}))
    asked = {path.removeprefix("processes[0].intermediates") for path in imported.questions if "intermediates" in path}
    assert asked == {"[0].quantity", "[0].electricity", "[1].cn_code", "[1].quantity"}


def test_electricity_as_a_good_gets_a_generator():
    station = {"A!E83": "Electricity (export to EU)", "A!L83": "Station", "D!L16": 6000, "D!L54": 2692.8}
    streams = {name: value for name, value in REMELTER.items() if name.startswith("B!")}
    direct = Imported(workbook(SITE | station | streams)).review.goods[0].direct
    assert (str(direct.workbook), direct.portal, direct.reasons) == ("0.44880", direct.workbook, [])
