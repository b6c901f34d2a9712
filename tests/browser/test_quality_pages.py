"""The page on data quality and the verifier's worksheet in a browser."""

from tests.support.browser import check_page
from tests.support.plants import example
from tests.support.reports import new_installation, ok, submit


def works(year, coal):
    data = example("cement") | {"year": year, "installation": None}
    data["source_streams"][1] |= {
        "name": "Coal <b>",
        "material": "other_bituminous_coal",
        "quantity": coal,
        "quality": {"uncertainty": "3.2 %", "quantity_source": "own_meter", "analyses": 4},
    }
    data["source_streams"][0]["quality"] = {"uncertainty": "1.5 %", "factor_source": "accredited_laboratory"}
    del data["source_streams"][2]["biomass_evidence"]
    data["reporting"] = {"data_gaps": [{"subject": "Coal weigher", "start": f"{year}-03-01", "end": f"{year}-03-03"}]}
    scale = {"name": "A new weigher", "subject": "coal", "uncertainty_after": "1.5 %", "yearly_cost_eur": 9000}
    return data | {"quality": {"improvements": [scale]}}


def test_an_operator_reads_the_advice_and_its_verifier_fills_the_worksheet(operator, verifier, new_page):
    reports = f"/v1/installations/{new_installation(operator)['id']}/reports"
    first, second = (
        ok(operator.post(reports, json=works(year, coal)), 201)["id"]
        for year, coal in ((2026, "88000 t"), (2027, "110000 t"))
    )
    page = new_page(operator)
    page.goto(f"/reports/{second}/quality")
    assert "Coal <b>, against 2026" in page.get_by_role("main").inner_text()
    check_page(page, "quality")
    for link in {*page.locator("main a").evaluate_all("links => links.map(link => link.href.split('#')[0])")}:
        assert page.request.get(link).ok, link

    for report in (first, second):
        submit(operator, f"/v1/reports/{report}", verifier)
    page = new_page(verifier)
    page.goto(f"/reports/{second}/quality")
    page.get_by_role("link", name="Verifier’s worksheet").click()
    page.get_by_label("Your own total").fill("1 100 000")
    page.get_by_role("button", name="Save total").click()
    assert "Say why your total differs" in page.get_by_role("main").inner_text()
    page.get_by_label("Justification of differences").fill("The December coal invoice was left out.")
    page.get_by_role("button", name="Save total").click()
    # 1 037 310 t, with 22 000 t more coal at 2.375 tCO2/t and 6225 t of unproven biomass, is 1 095 785 t.
    assert "+4\N{NO-BREAK SPACE}215" in page.get_by_role("main").inner_text()
    check_page(page, "worksheet")
