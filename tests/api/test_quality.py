from tests.support.reports import activity, new_installation, ok, opine, refused, submit, submitted


def years(operator, verifiers, gas=("1000 t", "1000 t", "1300 t")):
    """The addresses of one installation's reports from 2026 on, each submitted to its verifier."""
    reports, urls = f"/v1/installations/{new_installation(operator)['id']}/reports", []
    for year, (quantity, verifier) in enumerate(zip(gas, verifiers, strict=True), 2026):
        urls.append(f"/v1/reports/{ok(operator.post(reports, json=activity(quantity, year)), 201)['id']}")
        if verifier:
            submit(operator, urls[-1], verifier)
    return urls


def row(sheet, figure):
    return next(one["values"] for one in sheet["rows"] if one["figure"] == figure)


def test_an_operator_is_compared_with_its_earlier_reports_without_retyping(operator, verifier):
    found = ok(operator.get(f"{years(operator, [verifier, None, None])[-1]}/quality"))
    assert [(one["year"], one["status"]) for one in found["earlier_reports"]] == [(2027, "draft"), (2026, "submitted")]
    changed = {one["path"] for one in found["findings"] if one["code"] == "differs_from_earlier_year"}
    assert "source_streams[0].quantity" in changed
    assert {one["deviation"] for one in found["quality"]["cross_checks"]} == {"30.0"}


def test_a_verifier_sees_only_the_years_submitted_to_it_and_none_is_frozen(operator, verifier, new_actor):
    url = years(operator, [verifier, new_actor("verifier"), verifier], ("1000 t", "1117 t", "1300 t"))[-1]
    theirs, own = (ok(actor.get(f"{url}/versions/1/worksheet")) for actor in (verifier, operator))
    assert (theirs["years"], row(theirs, "Quantity")) == ([2026, 2028], ["1000", "1300"])
    assert (own["years"], row(own, "Direct emissions")) == ([2026, 2027, 2028], ["2693", "3008", "3501"])
    assert [one["year"] for one in ok(verifier.get(f"{url}/quality"))["earlier_reports"]] == [2026]
    frozen = ok(verifier.get(url))
    assert "quality" not in frozen["data"]
    assert frozen["result"]["quality"]["cross_checks"] == []


def test_a_year_without_a_report_can_be_typed(operator, verifier):
    earlier = {
        "year": 2025,
        "direct_emissions": "2500 tCO2e",
        "source_streams": [{"stream": "gas", "quantity": "900 t"}],
    }
    url = submitted(operator, verifier, activity(quality={"earlier_years": [earlier]}))
    sheet = ok(verifier.get(f"{url}/versions/1/worksheet"))
    assert (row(sheet, "Quantity"), row(sheet, "Direct emissions")) == (["900", "1000"], ["2500", "2693"])


def test_the_verifier_justifies_a_total_that_differs_until_it_gives_its_opinion(operator, verifier):
    url = submitted(operator, verifier)
    sheet = f"{url}/versions/1/worksheet"
    assert ok(verifier.put(sheet, json={"verifier_total": "2692.8"}))["difference"] == "-0.2"
    assert refused(verifier.put(sheet, json={"verifier_total": 2800}), 422) == ["justification"]
    for wrong in (-1, "NaN", "1e999", None):
        assert refused(verifier.put(sheet, json={"verifier_total": wrong}), 422) == ["verifier_total"]
    ok(verifier.put(sheet, json={"verifier_total": 2800, "justification": "A December invoice"}))
    seen = ok(operator.get(sheet))
    assert (seen["difference"], seen["difference_percent"], seen["justification"]) == (
        "107",
        "4.0",
        "A December invoice",
    )
    refused(operator.put(sheet, json={"verifier_total": 2693}), 403)
    ok(opine(verifier, url))
    refused(verifier.put(sheet, json={"verifier_total": 2693}), 409, "not_submitted")


def test_nobody_else_reaches_the_quality_or_the_worksheet(operator, verifier, declarant, new_actor):
    url = submitted(operator, verifier)
    for stranger in (declarant, new_actor("operator"), new_actor("verifier")):
        refused(stranger.get(f"{url}/quality"), 404)
        refused(stranger.get(f"{url}/versions/1/worksheet"), 404)
        refused(stranger.put(f"{url}/versions/1/worksheet", json={"verifier_total": 2693}), 404)


def test_the_report_shows_the_checks_without_earlier_years_and_the_summary_does_not(operator):
    earlier = {"year": 2025, "goods": [{"good": "hydrogen", "embedded": "9.87 tCO2e/t"}]}
    data = activity(quality={"earlier_years": [earlier]})
    data["source_streams"][0]["quality"] = {"uncertainty": "3.217 %"}
    url = submitted(operator, data=data)
    assert "9.87" in operator.get(f"{url}/quality").text
    report = operator.get(f"{url}/documents/report").text
    assert "3.217" in report
    assert "9.87" not in report
    summary = operator.get(f"{url}/documents/summary").text
    assert "3.217" not in summary
    assert "EU ETS" not in summary


def differences(report):
    return [one["path"] for one in report["result"]["findings"] if one["code"] == "differs_from_earlier_year"]


def test_a_draft_holds_its_differences_from_last_years_report_and_its_frozen_version_does_not(operator, verifier):
    first, steady, changed = years(operator, [verifier, None, None])
    assert differences(ok(operator.get(first))) == differences(ok(operator.get(steady))) == []
    assert "source_streams[0].quantity" in differences(ok(operator.get(changed)))
    listed = [one["path"] for one in ok(operator.get(f"{changed}/quality"))["findings"]]
    assert listed.count("source_streams[0].quantity") == 1
    submit(operator, changed, verifier)
    assert differences(ok(operator.get(changed))) == differences(ok(verifier.get(changed))) == []


def test_a_draft_is_compared_with_a_submitted_year_too(operator, verifier):
    changed = years(operator, [verifier, None], ("1000 t", "1300 t"))[-1]
    assert "source_streams[0].quantity" in differences(ok(operator.get(changed)))
