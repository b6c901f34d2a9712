"""Installations, the ways to start a report, its files and its life."""

import re

import pytest

from tests.support.editor import Editor
from tests.support.pages import errors_of, form_of, signed_in, text_of
from tests.support.reports import PLANT, activity, new_installation, ok, opine, submitted


@pytest.fixture
def editor(operator):
    return Editor(operator)


def start(operator, way, values=None, files=None):
    address = f"/installations/{new_installation(operator)['id']}/reports/new?from={way}"
    return signed_in(operator).submit(address, "Start the report", values, files)


def test_an_installation_form_shows_all_errors_and_takes_a_decimal_comma(operator):
    visitor = signed_in(operator)
    values = {"name": "Şişli <b>Çelik</b>", "latitude": "99", "timezone": "Mars", "unlocode": "1"}
    page = visitor.submit("/installations/new", "Add the installation", values)
    assert re.findall(r'href="#field-(\w+)"', page.text) == ["country", "timezone", "latitude", "unlocode"]
    page = visitor.submit(
        page, "Add the installation", {"country": "TR", "latitude": "38,423", "timezone": "", "unlocode": ""}
    )
    assert "Şişli <b>Çelik</b> has been added." in text_of(page)
    assert operator.get(f"/v1{page.url.path}").json()["latitude"] == "38.423"
    assert "deleted" in text_of(visitor.submit(f"{page.url.path}/delete", "Delete the installation"))


def test_a_colleagues_change_to_an_installation_is_shown_before_it_is_overwritten(operator):
    url, visitor = f"/installations/{new_installation(operator)['id']}", signed_in(operator)
    page = visitor.get(f"{url}/edit")
    ok(operator.put(f"/v1{url}", json=PLANT | {"name": "Theirs"}))
    page = visitor.submit(page, "Save", {"name": "Mine"})
    assert page.status_code == 409
    assert "What your colleague saved Name Theirs" in text_of(page)
    visitor.submit(page, "Save")
    assert operator.get(f"/v1{url}").json()["name"] == "Mine"


def test_a_starter_opens_on_a_task_list_that_follows_its_goods(operator):
    assert "Choose the kind of plant" in errors_of(start(operator, "starter"))[0]
    page = start(operator, "starter", {"starter": "cement_works"})
    assert "Cannot submit yet" in text_of(page)
    assert "Not needed for these goods" not in text_of(page)
    assert "Not needed for these goods" in text_of(Editor(operator).open())


def test_a_report_is_started_from_last_year_without_its_quantities(editor):
    address = f"/installations/{editor.report['installation_id']}/reports/new?from=earlier"
    page = editor.visitor.submit(address, "Start the report", {"year": "2027"})
    data = editor.operator.get(f"/v1{page.url.path}").json()["data"]
    assert (data["year"], data["source_streams"][0]["id"], data["source_streams"][0].get("quantity")) == (
        2027,
        "gas",
        None,
    )


def test_a_downloaded_data_file_starts_another_report(editor):
    page = start(editor.operator, "file", files={"file": ("data.yaml", editor.open("data").content)})
    assert "6.73200" in text_of(page)


@pytest.mark.parametrize(
    ("way", "content", "cause"),
    [
        ("file", b"year: [", "line"),
        ("file", b"year: 2026\nprocesses: [{electricity: 5}]", "processes[0].electricity"),
        ("file", b"processes: []", "needs its year"),
        ("workbook", b"%PDF-1.7", "PDF"),
        ("workbook", None, "Choose a file"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_with_its_cause(operator, way, content, cause):
    page = start(operator, way, files={"file": ("upload.xlsx", content)} if content else None)
    assert cause in errors_of(page)[0]
    assert 'href="#field-file"' in page.text


def test_the_data_is_replaced_from_a_file(editor):
    content = editor.open("data").content.replace(b"1000 t", b"2000 t")
    assert "13.46400" in text_of(editor.press("replace", "Replace the data", files={"file": ("data.yaml", content)}))


def test_a_file_keeps_its_name_from_upload_to_removal(editor):
    name = "排放报告 #1?.pdf"
    page = editor.press("files", "Upload", files={"files": (name, b"%PDF")})
    address = page.text.split(f'href="{editor.url}/files/')[1].split('"')[0]
    download = editor.open(f"files/{address}")
    assert (download.content, download.headers["content-disposition"].split(";")[0]) == (b"%PDF", "attachment")
    editor.save("edit/source_streams/0", {"biomass_evidence": name})
    assert "you will need to change them: Gas." in text_of(editor.open(f"files/{address}/remove"))
    assert "not uploaded yet" in text_of(editor.press(f"files/{address}/remove", "Remove the file"))


def test_a_file_sent_with_a_refused_form_is_still_chosen_in_it(editor):
    files = {"biomass_evidence:upload": ("proof.pdf", b"%PDF")}
    page = editor.press("edit/source_streams/0", "Save", {"quantity": "x"}, files)
    assert form_of(page, "Save").values["biomass_evidence"] == ["proof.pdf"]


def test_a_report_with_errors_is_sent_to_its_review_instead_of_submission(operator):
    assert "to complete before you can submit" in text_of(Editor(operator, activity(gas=None)).open("submit"))


def test_a_report_that_changed_after_it_was_checked_is_not_submitted(editor):
    link = re.search(r"submit\?checked=[^\"]+", editor.open("review").text)[0]
    ok(editor.operator.put(f"{editor.api}/data", json=activity("5 t")))
    page = editor.open(link)
    assert "so it was not submitted" in text_of(editor.press(page, "Submit the report", {"verifier_id": "none"}))
    assert editor.report["status"] == "draft"


def test_a_report_is_submitted_recalled_corrected_and_its_correction_discarded(editor):
    assert "Choose a verifier" in errors_of(editor.press("submit", "Submit the report"))[0]
    editor.press("submit", "Submit the report", {"verifier_id": "none"})
    assert "Add a fuel" not in text_of(editor.open("edit/fuels"))
    assert "Wrong meter" in text_of(editor.press("recall", "Recall this version", {"reason": "Wrong meter"}))
    assert "This draft corrects version 1" in text_of(editor.press("", "Start a correction"))
    editor.save("edit/source_streams/0", {"quantity": "900"})
    assert "Quantity 1 000 t" in text_of(editor.open("review?version=1"))
    editor.press("discard", "Discard the draft")
    assert (editor.report["status"], editor.report["version"]) == ("returned", 1)


def test_a_draft_is_deleted_after_a_confirmation(editor):
    assert "has been deleted" in text_of(editor.press("delete", "Delete the report"))
    assert editor.operator.get(editor.api).status_code == 404


def test_the_verifier_reads_the_answers_and_the_operator_then_sees_the_opinion(operator, verifier):
    api = submitted(operator, verifier)
    url = api.removeprefix("/v1")
    answers = text_of(signed_in(verifier).get(f"{url}/review"))
    assert "Net calorific value 48 GJ/t" in answers
    assert "Change" not in answers
    ok(opine(verifier, api))
    assert "Verified by" in text_of(signed_in(operator).get(url))
