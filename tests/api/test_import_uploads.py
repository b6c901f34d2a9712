import io

import openpyxl

from tests.support.actors import new_actor as actor_of
from tests.support.imports import HEADER, HYDROGEN, estimate, lines, upload
from tests.support.reports import at_once, event_types, ok, refused

JANUARY, MARCH = "2026-01-10,73181588,30,CN,Acme", "2026-03-10,73181588,40,CN,Acme"


def tonnes(declarant):
    return [year["tonnes"] for year in estimate(declarant)["importers"]]


def test_the_same_file_twice_does_not_double_the_imports_but_like_lines_in_it_all_count(declarant):
    first = ok(upload(declarant, JANUARY, JANUARY, MARCH), 201)
    again = ok(upload(declarant, MARCH, JANUARY, JANUARY, name="copy.csv"), 200)
    assert (again["id"], again["already_uploaded"]) == (first["id"], True)
    assert tonnes(declarant) == ["100"]
    assert event_types(declarant).count("imports.uploaded") == 1


def test_the_same_lines_saved_as_a_workbook_in_kilograms_are_the_same_file(declarant):
    ok(upload(declarant, JANUARY), 201)
    book = openpyxl.Workbook()
    book.active.append(["Date", "Importer", "CN code", "Net mass (kg)", "Origin", "Supplier"])
    book.active.append(["10 Jan 2026", declarant.eori, 73181588, 30000, "China", "ACME"])
    book.save(content := io.BytesIO())
    assert ok(declarant.post("/v1/imports/uploads", content=content.getvalue()))["already_uploaded"]


def test_one_file_sent_twice_at_once_is_stored_once(declarant):
    answers = at_once(*[lambda: upload(declarant, JANUARY)] * 4)
    assert sorted(answer.status_code for answer in answers) == [200, 200, 200, 201]


def test_overlapping_exports_count_each_line_once_whichever_is_deleted(declarant):
    ok(upload(declarant, JANUARY), 201)
    second = ok(upload(declarant, JANUARY, MARCH), 201)
    assert (second["repeated_count"], tonnes(declarant)) == (1, ["70"])
    ok(declarant.delete(f"/v1/imports/uploads/{second['id']}"), 204)
    assert tonnes(declarant) == ["30"]


def test_a_later_file_can_add_the_production_year(declarant):
    ok(upload(declarant, "2027-01-10,73181588,30,CN,Acme"), 201)
    ok(upload(declarant, "2027-01-10,73181588,30,CN,Acme,2026", header=f"{HEADER},Production year"), 201)
    assert [line["reporting_period"] for line in lines(declarant)] == [2026]


def test_a_correction_replaces_its_upload_only_if_it_can_be_read(declarant):
    first = ok(upload(declarant, JANUARY), 201)
    assert refused(upload(declarant, MARCH, "x,73181588,,CN,", replaces=first["id"]), 422) == ["A3", "C3"]
    assert tonnes(declarant) == ["30"]
    ok(upload(declarant, MARCH, replaces=first["id"]), 201)
    assert tonnes(declarant) == ["40"]


def test_what_is_no_table_is_refused_with_the_reason(declarant):
    for content in (b"", b"%PDF-1.7", b"PK\x03\x04broken", b"\x00\x01\x02" * 50):
        refused(declarant.post("/v1/imports/uploads", content=content), 422, "imports_unreadable")
    refused(upload(declarant, JANUARY, encoding="rot13"), 422)


def test_imports_are_private_to_their_declarant(declarant, new_actor, operator):
    mine = ok(upload(declarant, HYDROGEN), 201)["id"]
    other = new_actor("declarant")
    for stranger in (other, operator):
        refused(stranger.get(f"/v1/imports/uploads/{mine}"), 404)
        refused(stranger.delete(f"/v1/imports/uploads/{mine}"), 404)
    refused(upload(other, MARCH, replaces=mine), 422)
    assert lines(other, upload_id=mine) == ok(other.get("/v1/imports/uploads"))["items"] == []
    assert not ok(upload(other, HYDROGEN), 201)["repeated_count"]
    refused(upload(operator, HYDROGEN), 403)
    assert len(lines(declarant)) == 1


def test_the_limit_on_lines_is_named(fresh_portal):
    from api.app import create_app

    declarant = actor_of(create_app(fresh_portal(max_import_lines=3)), "declarant")
    ok(upload(declarant, JANUARY, MARCH), 201)
    assert "CBAM_MAX_IMPORT_LINES" in upload(declarant, HYDROGEN, HYDROGEN).text
    refused(upload(declarant, *[HYDROGEN] * 9), 413)
