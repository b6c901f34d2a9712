"""Summaries, disclosures and requests, as their pages show them."""

import re
from html import unescape

import pytest

from tests.api.test_secrets import FUEL, NOTE, OUTPUT, QUANTITIES, declarants, of_others, station  # noqa: F401
from tests.support.pages import Visitor, errors_of, signed_in, text_of
from tests.support.reports import activity, ok
from tests.support.sharing import FORMATS, Plant, listed, readable, two_goods


@pytest.fixture
def plant(operator, verifier):
    return Plant.verified(operator, verifier)


def links_of(page, prefix):
    return [unescape(href) for href in re.findall(r'href="([^"#]+)"', page.text) if href.startswith(prefix)]


def secret_link(page):
    return re.search(r"<code>(http[^<]+)</code>", page.text)[1]


def test_a_declarant_finds_a_summary_and_downloads_it_in_every_format(plant, declarant):
    plant.disclose(eori=declarant.eori)
    reader = signed_in(declarant)
    assert "6.73200 tCO2e/t" in text_of(reader.submit("/summaries", "Search", {"search": "2804"}))
    assert "No summary matches" in text_of(reader.get("/summaries?search=7318"))
    assert links_of(reader.get("/events"), "/summaries/") == [f"/summaries/{plant.id}"]
    assert errors_of(reader.get("/summaries?year=soon"))[0].startswith("Year")
    page = reader.get(f"/summaries/{plant.id}")
    assert "Usable in a CBAM declaration Yes" in text_of(page)
    downloads = links_of(page, f"/summaries/{plant.id}?")
    assert sorted(url.rpartition("=")[2] for url in downloads) == sorted(FORMATS)
    assert all("6.732" in readable(reader.get(url)) for url in downloads)
    assert "atisfactory" in text_of(reader.get(f"/summaries/{plant.id}/verification"))


def test_a_superseded_version_says_so_and_leads_to_the_one_in_force(plant, declarant):
    plant.disclose(eori=declarant.eori)
    plant.correct(activity("500 t"))
    reader, url = signed_in(declarant), f"/summaries/{plant.id}"
    assert re.search(
        "Version 2 Verified.*3.36600.*Version 1 Superseded.*6.73200", text_of(reader.get(f"{url}/versions"))
    )
    old = text_of(reader.get(f"{url}?version=1"))
    assert "Open the version in force" in old
    assert "Usable in a CBAM declaration No" in old


def test_another_organisation_finds_nothing(plant, declarant, new_actor):
    disclosure = plant.disclose(eori=declarant.eori)["id"]
    asked = ok(declarant.post("/v1/requests", json={"organisation_id": plant.operator.id}), 201)["id"]
    stranger, own = signed_in(new_actor("operator", "declarant")), f"/installations/{plant.installation_id}/disclosures"
    forms = [
        f"/disclosures/{disclosure}/revoke",
        f"{own}/new",
        *(f"/requests/{asked}/{x}" for x in ("decline", "withdraw")),
    ]
    pages = [f"/summaries/{plant.id}{rest}" for rest in ("", "/versions", "/verification", "?format=pdf")]
    pages += [own, f"{own}/preview/{plant.id}", f"/disclosures/{disclosure}", f"/requests/{asked}"]
    assert {stranger.get(url).status_code for url in pages + forms} == {404}
    assert {stranger.post_form(url, {"eori": "DE1234"}).status_code for url in [*forms, f"/requests/{asked}"]} == {404}
    assert listed(declarant) == [plant.id]


def test_no_page_that_a_declarant_can_reach_shows_a_planted_value(station, declarants):  # noqa: F811
    declarant = declarants[0]
    secrets = [FUEL, OUTPUT, "kestrel", NOTE, *of_others(declarants, declarant)]
    reader, url = signed_in(declarant), f"/summaries/{station.id}"
    link = "/shared/" + station.disclose(link=True, label=NOTE)["secret"]
    waiting = ["/", "/summaries", "/events", "/imports/suppliers", "/requests/new", "/representatives", link]
    waiting += [f"{url}/report", f"{url}/addendum?eori={declarants[1].eori}", f"{link}/{station.id}/addendum"]
    seen = {}
    while waiting:
        if (here := waiting.pop()) not in seen and not here.endswith(("pdf", "xlsx")):
            page = seen[here] = reader.get(here)
            # Pages set thousands apart.
            text = readable(page).replace("\N{NO-BREAK SPACE}", "")
            assert [secret for secret in secrets if secret in text] == [], here
            waiting += links_of(page, ("/summaries", "/shared"))
    assert QUANTITIES[0] in text_of(seen[f"{url}/addendum?eori={declarant.eori}"])
    assert sorted(page.status_code for page in seen.values() if not page.is_success) == [404] * 3


def test_the_full_report_is_a_tab_only_where_it_is_disclosed(station, declarants):  # noqa: F811
    url = f"/summaries/{station.id}"
    assert "Full report" not in text_of(signed_in(declarants[1]).get(url))
    assert "27 182.818" in text_of(signed_in(declarants[2]).get(f"{url}/report"))


def test_an_operator_previews_discloses_sees_the_fetch_and_revokes(operator, verifier, declarant):
    plant = Plant.verified(operator, verifier, two_goods())
    owner, form = signed_in(operator), f"/installations/{plant.installation_id}/disclosures/new"
    assert len(errors_of(owner.submit(form, "Disclose", {"years": "26"}))) == 2
    preview = owner.submit(form, "Preview", {"eori": declarant.eori, "goods": "2804 10 00", "years": "2026, 2027"})
    (url,) = links_of(preview, f"/installations/{plant.installation_id}/disclosures/preview")
    shown = owner.get(url)
    assert "Extract" in text_of(shown)
    assert "Zephyr" not in shown.text + owner.get(links_of(shown, url.partition("?")[0])[2]).text
    assert listed(declarant) == []
    assert "Never" in text_of(owner.submit(preview, "Disclose"))
    assert "Zephyr" not in signed_in(declarant).get(f"/summaries/{plant.id}").text
    fetched = owner.get("/disclosures/fetches")
    assert "2026, version 1" in text_of(fetched)
    assert "Revoked" in text_of(owner.submit(links_of(fetched, "/disclosures/dis")[0] + "/revoke", "Revoke"))
    assert listed(declarant) == []


def test_a_pasted_list_is_disclosed_to_whole_or_not_at_all(plant, declarant):
    owner, form = signed_in(plant.operator), f"/installations/{plant.installation_id}/disclosures/new?to=list"
    refused = owner.submit(form, "Disclose", {"eoris": f"{declarant.eori}\tAcme\r\n12?"})
    assert "Line 2" in errors_of(refused)[0]
    assert listed(declarant) == []
    assert "2 declarants" in text_of(
        owner.submit(refused, "Disclose", {"eoris": f"{declarant.eori}\tAcme\r\nFR12345678"})
    )


def test_a_link_opens_the_summary_without_an_account_until_it_expires(app, plant, clock):
    form = f"/installations/{plant.installation_id}/disclosures/new?to=link"
    url = secret_link(signed_in(plant.operator).submit(form, "Make the link", {"days": "7"}))
    page = Visitor(app).get(f"{url}/{plant.id}")
    assert "6.73200" in text_of(page)
    assert (page.headers["referrer-policy"], page.headers["cache-control"]) == ("no-referrer", "no-store")
    clock.advance(days=8)
    assert "has expired" in text_of(Visitor(app).get(url))


def test_a_representative_reads_for_as_long_as_it_is_appointed(plant, declarant, new_actor):
    plant.disclose(eori=declarant.eori)
    agent, owner = new_actor("declarant"), signed_in(declarant)
    page = owner.submit("/representatives", "Appoint", {"eori": agent.eori})
    assert declarant.eori in text_of(signed_in(agent).get("/representatives"))
    assert listed(agent) == [plant.id]
    owner.submit(links_of(page, "/representatives/")[0], "End the appointment")
    assert listed(agent) == []


def test_a_request_by_link_is_taken_up_and_fulfilled(app, plant, declarant):
    asked = {"years": "2026", "cn_codes": "2804 10 00; 2814", "message": "<b>Please</b>"}
    url = secret_link(signed_in(declarant).submit("/requests/new", "Make the request", asked))
    landing = Visitor(app).get(url)
    assert "&lt;b&gt;Please" in landing.text
    assert "next=%2Frequest%2Fask_" in links_of(landing, "/sign-up?role=operator")[0]
    owner = signed_in(plant.operator)
    answered = owner.submit(owner.submit(url, "Take up the request"), "Disclose", {"reply": "Here it is"})
    assert "Here it is" in text_of(signed_in(declarant).get(answered.url))
    (disclosure,) = ok(plant.operator.get("/v1/disclosures"))["items"]
    assert (disclosure["eori"], disclosure["years"], disclosure["goods"]) == (
        declarant.eori,
        [2026],
        ["28041000", "2814"],
    )
    assert Visitor(app).get(url).status_code == 404


@pytest.mark.parametrize(("button", "status"), [("Decline", "Declined"), ("Withdraw", "Withdrawn")])
def test_a_request_to_a_known_supplier_can_be_declined_or_withdrawn(plant, declarant, button, status):
    plant.disclose(eori=declarant.eori)
    asker = signed_in(declarant)
    page = asker.submit(f"/requests/new?installation={plant.installation_id}&years=2027", "Make the request")
    (signed_in(plant.operator) if button == "Decline" else asker).submit(f"{page.url}/{button.lower()}", button)
    assert status in text_of(asker.get("/requests"))


def test_a_viewer_is_offered_no_change(plant, declarant):
    plant.disclose(eori=declarant.eori)
    viewer = signed_in(plant.operator, "viewer")
    assert not re.search(r"/revoke|/new", viewer.get("/disclosures").text + viewer.get("/requests").text)
    assert viewer.get(f"/installations/{plant.installation_id}/disclosures/new").status_code == 403
