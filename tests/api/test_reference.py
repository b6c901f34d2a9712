import pytest

from api.app import create_app
from api.services.portal import open_portal
from api.services.reference import current_reference
from api.store.reference import ReferenceEdition
from tests.support.actors import new_actor
from tests.support.reports import draft, event_types, ok, refused, submit, submitted

HEADER = "country,code,direct,indirect,total,route\n"


def screws(country):
    """1000 t of screws from 1000 t of rod at its default value, and nothing else."""
    process = {"id": "forge", "goods": [{"id": "screws", "cn_code": "73181588", "quantity": "1000 t"}]}
    return {
        "year": 2026,
        "purchased_precursors": [{"id": "rod", "cn_code": "72139110", "country": country}],
        "processes": [process | {"precursors": [{"source": "rod", "quantity": "1000 t"}]}],
    }


def load(admin, text=HEADER + "CN,7213.0,2,,2,C", table="default_values", **options):
    options = {"version": "alt-1", "source": "Annex V", "amends": True} | options
    return admin.post(f"/v1/admin/reference/{table}", content=text.encode(), params=options)


def total(report):
    return report["result"]["goods"][0]["per_tonne"]["total"]


@pytest.fixture
def own_app(fresh_portal):
    """Loaded tables are the whole portal's, so these tests cannot share one."""
    return create_app(fresh_portal())


def test_a_cn_code_gives_its_category_default_values_and_benchmarks(verifier):
    good = ok(verifier.get("/v1/reference/goods/2523.29.00?country=Albania&year=2027"))
    assert (good["category"], good["functional_unit"], good["in_annex_ii"]) == ("cement", "t clinker", False)
    assert [(line["total"], line["sefa"]) for line in good["default_values"]] == [("1.116", "0.6327")]
    assert [(line["column"], line["value"]) for line in good["benchmarks"]] == [("A", "0.000"), ("B", "0.666")]


def test_a_look_up_that_fails_says_why(operator, http):
    refused(operator.get("/v1/reference/goods/72022100"), 404, "not_cbam_good")
    assert "7318 15 88" in operator.get("/v1/reference/goods/731815").text
    assert refused(operator.get("/v1/reference/goods/73181588?country=Korea"), 422) == ["country"]
    refused(http.get("/v1/reference/goods"), 401)


def test_the_lists_can_be_searched_and_paged(declarant):
    first = ok(declarant.get("/v1/reference/goods?q=rails&limit=4"))
    rest = ok(declarant.get("/v1/reference/goods", params={"q": "rails", "cursor": first["next_cursor"]}))
    assert [good["cn_code"][:6] for good in first["items"] + rest["items"]][:6] == ["730210"] * 6
    names = ("countries", "materials", "boundaries", "prices", "tables")
    assert [len(ok(declarant.get(f"/v1/reference/{name}"))["items"]) for name in names] == [256, 76, 20, 3, 14]


def test_new_default_values_reach_drafts_and_only_flag_frozen_reports(own_app):
    admin, operator = new_actor(own_app, "admin"), new_actor(own_app, "operator")
    frozen, open_draft = submitted(operator, data=screws("CN")), draft(operator, screws("CN"))
    elsewhere, before = submitted(operator, data=screws("IN")), ok(operator.get(frozen))
    assert len(ok(load(admin, dry_run=True))["affected"]) == 2
    assert ok(operator.get(frozen)) == before

    affected = {f"/v1/reports/{one['report_id']}": one["status"] for one in ok(load(admin))["affected"]}
    assert affected == {frozen: "submitted", open_draft: "draft"}
    after = ok(operator.get(frozen))
    assert (after["result"], after["affected_by_tables"]) == (before["result"], ["default_values"])
    assert ok(operator.get(elsewhere))["affected_by_tables"] == []
    assert total(submit(operator, open_draft)) == "2.20000"
    assert event_types(operator).count("report.tables_changed") == 2


def test_every_server_sees_a_loaded_table_and_its_export_loads_again(own_app):
    admin = new_actor(own_app, "admin")
    with open_portal(own_app.state.portal.settings) as other_server:
        assert current_reference(other_server).versions["certificate_prices"] == "2026-11"
        ok(load(admin, "Prices\nEUR;Period;Published\n81,125;2026-Q4;2027-01-04", "certificate_prices"))
        assert str(current_reference(other_server).certificate_prices()[-1].eur) == "81.125"
    exported = admin.get("/v1/admin/reference/certificate_prices").text
    assert ok(load(admin, exported, "certificate_prices", version="whole", amends=False))["row_count"] == 4
    assert refused(load(admin, exported, "certificate_prices", version="alt-1"), 422) == ["version"]


def test_a_withdrawn_version_gives_way_on_every_server_and_frozen_reports_keep_it(own_app):
    admin, operator = new_actor(own_app, "admin"), new_actor(own_app, "operator")
    before = total(ok(operator.get(draft(operator, screws("CN")))))
    ok(load(admin))
    frozen, address = submitted(operator, data=screws("CN")), "/v1/admin/reference/default_values?version="
    with open_portal(own_app.state.portal.settings) as other_server:
        assert current_reference(other_server).versions["default_values"] == "2026-11 + alt-1"
        refused(operator.delete(address + "alt-1"), 404)
        assert [one["status"] for one in ok(admin.delete(address + "alt-1"))["affected"]] == ["submitted"]
        assert current_reference(other_server).versions["default_values"] == "2026-11"
    kept = ok(operator.get(frozen))
    assert (total(kept), kept["affected_by_tables"]) == ("2.20000", ["default_values"])
    assert total(ok(operator.get(draft(operator, screws("CN"))))) == before != "2.20000"
    refused(admin.delete(address + "alt-1"), 404)
    refused(admin.delete(address + "2026-11"), 404)
    assert refused(load(admin), 422) == ["version"]
    ok(load(admin, version="alt-2"))


def test_a_version_loaded_before_an_upgrade_of_its_table_is_marked(own_app):
    def marks():
        tables = ok(admin.get("/v1/reference/tables"))["items"]
        return [one["version"] for table in tables for one in table["versions"] if one["predates_package"]]

    admin = new_actor(own_app, "admin")
    ok(load(admin))
    assert marks() == []
    with own_app.state.portal.db.write() as session:
        session.get_one(ReferenceEdition, 1).packaged_version = "2026-01"
    assert marks() == ["alt-1"]


def test_a_faulty_table_is_refused_by_row_and_column(admin):
    text = "Title\n" + HEADER + "CN,7213,2,,2,C\n\nKorea,7213,2,,-2,C"
    assert refused(load(admin, text), 422, "invalid_table") == ["row 5, country", "row 5, total"]
    assert "columns of default_values" in load(admin, "a,b\n1,2").text
    refused(load(admin, HEADER + "CN,7213,2,5,,2,5,C"), 422)
    refused(load(admin, table="secrets"), 404)


def test_only_an_admin_loads_or_exports_tables(operator):
    refused(load(operator), 404)
    refused(operator.get("/v1/admin/reference/grid_factors"), 404)
