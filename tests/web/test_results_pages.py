"""A report's results and trace, its versions and documents, and who may open them."""

import io
import zipfile

import pytest

from api.web.filters import subscripted
from tests.support.pages import signed_in, text_of
from tests.support.report_pages import from_folder, link, misstatement, page_of
from tests.support.reports import activity, draft, ok, submitted
from tests.support.sharing import Plant


def test_a_good_is_drawn_against_its_default_value_and_benchmark(operator):
    report = draft(operator)
    (detail,) = ok(operator.get(report))["result"]["details"]["goods"]
    default = float(detail["default_value"])
    page = signed_in(operator).get(f"{page_of(report)}/results")
    assert f"This installation 6.73200 Default value {detail['default_value']} Benchmark" in text_of(page)
    assert f"{(1 - 6.732 / default) * 100:.1f} % below the default value" in text_of(page)
    assert f'class="bar-direct" x="0%" width="{6.732 / default * 100:.2f}%"' in page.text
    assert 'class="flow-diagram"' in page.text


def test_a_figure_opens_down_to_the_field_that_states_its_input(operator):
    report, visitor = page_of(draft(operator)), signed_in(operator)
    step = visitor.get(link(visitor.get(f"{report}/results"), "6.73200"))
    assert "2 692.8 tCO2e Em = AD × EF × OF" in text_of(step)
    assert link(step, "Gas: quantity") == f"{report}/edit/source_streams/0#field-quantity"
    assert visitor.get(f"{report}/trace?step=nothing").status_code == 404
    assert "No figure found" in text_of(visitor.get(f"{report}/trace?search=clinker"))


def test_an_earlier_version_keeps_its_figures_on_every_link(operator, verifier):
    plant = Plant.verified(operator, verifier).correct(activity("1100 t"))
    report, visitor = page_of(plant.report), signed_in(verifier)
    assert "7.40520" in text_of(visitor.get(f"{report}/results"))
    page = visitor.get(f"{report}/results?version=1")
    assert "Superseded by version 2" in text_of(page)
    step = visitor.get(link(page, "6.73200"))
    assert link(step, "Gas: quantity") == f"{report}/review?version=1#source_streams-0"
    changes = text_of(visitor.get(f"{report}/changes"))
    assert "6.73200 7.40520 Material +10 %" in changes
    assert "source_streams[0].quantity 1000 t 1100 t" in changes


@pytest.mark.parametrize(
    "data",
    [
        {"format": 1, "year": 2026},
        activity(processes=[{"goods": [{}, {"cn_code": "27160000"}]}, {}], electricity_exports=[{}]),
        activity(source_streams=[{"used_in": "nowhere"}], electricity_sources=[{"kind": "ppa"}]),
        activity(source_streams=[]),
    ],
)
def test_an_unfinished_draft_has_every_page(operator, data):
    report, visitor = page_of(draft(operator, data)), signed_in(operator)
    for page in ("results", "results?page=-3", "diagram", "trace", "versions", "changes"):
        assert visitor.get(f"{report}/{page}").status_code == 200, page


def test_a_ppa_shows_its_matched_and_unmatched_hours(operator, verifier):
    plant = from_folder(operator, verifier, "nitric-acid")
    months = ok(operator.get(plant.report))["result"]["details"]["electricity"]["sources"][1]["matching"]["months"]
    matched, unmatched = (sum(month[key] for month in months) for key in ("matched_hours", "unmatched_hours"))
    page = text_of(signed_in(operator).get(f"{page_of(plant.report)}/results"))
    assert f"Matched hours {matched:,} Unmatched hours {unmatched:,}".replace(",", " ") in page


def test_each_declarant_of_electricity_has_its_quantity_and_documents(operator, verifier):
    plant, visitor = from_folder(operator, verifier, "power-exporter"), signed_in(operator)
    results = text_of(visitor.get(f"{page_of(plant.report)}/results"))
    assert "30 000 MWh eligible" in results
    # 753 984 tCO2 over 2 062 080 MWh, against Serbia's default value.
    assert "This installation 0.36564 Default value 1.041" in results
    versions = visitor.get(f"{page_of(plant.report)}/versions")
    assert visitor.get(link(versions, "JSON: Electricity addendum")).json()["kind"] == "addendum"


def test_a_sum_of_many_inputs_comes_in_pages(operator):
    (gas,) = activity()["source_streams"]
    report = page_of(draft(operator, activity(source_streams=[gas | {"id": f"gas_{n}"} for n in range(130)])))
    visitor = signed_in(operator)
    first = visitor.get(f"{report}/trace?step=totals.direct")
    assert "Page 1 of 2: 130 inputs in all" in text_of(first)
    assert "gas_129" not in first.text
    assert "gas_129" in visitor.get(link(first, "Next page")).text
    assert "flow-diagram" in visitor.get(link(visitor.get(f"{report}/results"), "Open the flow diagram")).text


def test_a_name_stays_text_in_the_chart_the_diagram_and_the_trace(operator):
    data = activity()
    data["processes"][0]["goods"][0]["name"] = data["source_streams"][0]["name"] = "<b>A & B</b>"
    report, visitor = page_of(draft(operator, data)), signed_in(operator)
    for page in ("results", "trace", "trace?step=totals.direct"):
        html = visitor.get(f"{report}/{page}").text
        assert "&lt;b&gt;A &amp; B" in html
        assert "<b>" not in html


def test_documents_come_in_every_format_under_their_own_headers(operator, verifier):
    plant, visitor = Plant.verified(operator, verifier), signed_in(operator, "viewer")
    page = visitor.get(f"{page_of(plant.report)}/versions")
    for text, format in [("", "html"), ("PDF: ", "pdf"), ("Excel: ", "xlsx"), ("JSON: ", "json"), ("Signed: ", "jws")]:
        file = visitor.get(link(page, f"{text}Summary emissions report"))
        by_api = operator.get(f"{plant.report}/documents/summary?format={format}")
        for header in {"content-type", "content-disposition", "content-security-policy"} & set(by_api.headers):
            assert file.headers[header] == by_api.headers[header]
    dossier = zipfile.ZipFile(io.BytesIO(visitor.get(link(page, "Download all as a dossier")).content))
    assert "documents/verification-statement.pdf" in dossier.namelist()
    assert "Send to the connector" not in page.text


def test_a_version_is_sent_to_a_connector_and_shows_its_receipt(operator, verifier, registry):
    versions, visitor = f"{page_of(submitted(operator, verifier))}/versions", signed_in(operator)
    assert "Choose the connector" in text_of(visitor.submit(versions, "Send to the connector", {"connector_id": ""}))
    assert "Not fetched yet" in text_of(
        visitor.submit(versions, "Send to the connector", {"connector_id": registry.id})
    )
    (filing,) = ok(registry.get("/v1/registry/filings"))["items"]
    ok(registry.post(f"/v1/registry/filings/{filing['id']}/receipt", json={"outcome": "accepted", "reference": "R-7"}))
    assert "Accepted Reference R-7" in text_of(visitor.get(versions))


def test_a_verifier_sees_nothing_of_a_later_draft(operator, verifier):
    plant = Plant.verified(operator, verifier)
    plant.save(activity("1100 t"))
    report, visitor = page_of(plant.report), signed_in(verifier)
    for page in ("results", "trace", "versions", "changes", "verification"):
        text = text_of(visitor.get(f"{report}/{page}"))
        assert "7.4052" not in text
        assert "draft" not in text.lower()
        assert visitor.get(f"{report}/{page}?version=2").status_code == 404


@pytest.mark.parametrize("role", ["operator", "verifier", "declarant", "registry", "admin"])
def test_to_another_organisation_no_page_of_a_report_exists(operator, verifier, new_actor, role):
    report = submitted(operator, verifier)
    finding = f"findings/{misstatement(verifier, report, '7')}"
    visitor, report = signed_in(new_actor(role)), page_of(report)
    pages = "results trace diagram versions changes documents/summary dossier verification opinion return findings/new"
    for page in [*pages.split(), finding, "verification-report?version=1"]:
        assert visitor.get(f"{report}/{page}").status_code == 404, page
    good = {"version": "1", "type": "recommendation", "description": "x", "text": "x", "status": "open", "reason": "x"}
    for form in ["opinion", "return", "findings/new", f"{finding}/answer", f"{finding}/decision", "filings?version=1"]:
        for values in ({}, good | {"opinion": "satisfactory", "reference": "x", "connector_id": "x"}):
            assert visitor.post_form(f"{report}/{form}", values).status_code == 404, form


def test_indirect_emissions_that_do_not_count_are_not_shown_as_zero(operator):
    clay = {
        "id": "calciner",
        "electricity": "0 MWh",
        "goods": [{"id": "clay", "cn_code": "25070080", "quantity": "1 t"}],
    }
    shown = {"Not counted": activity(), "0 tCO2e": {"year": 2026, "processes": [clay]}}
    for text, data in shown.items():
        page = signed_in(operator).get(f"{page_of(draft(operator, data))}/results")
        assert f"Indirect emissions {text}" in text_of(page)


def test_an_equation_has_its_indices_set_low_and_stays_text():
    assert subscripted("Em_H,imp < min(EF_el, 1)") == "Em<sub>H,imp</sub> &lt; min(EF<sub>el</sub>, 1)"
