"""Whatever is typed into a field or an address of these pages, the answer is never a server error."""

import pytest

from tests.support.actors import new_actor
from tests.support.imports import HYDROGEN, upload
from tests.support.pages import form_of, signed_in
from tests.support.reports import ok
from tests.support.sharing import Plant

NONSENSE = ["a\x00b", "9" * 400, "-1e999999", "٢٠٢٦"]


@pytest.fixture(scope="module")
def trader(app):
    """An organisation with both roles, its installation and its summary."""
    actor = new_actor(app, "operator", "declarant")
    plant = Plant.verified(actor, new_actor(app, "verifier"))
    plant.disclose(eori=actor.eori)
    ok(upload(actor, HYDROGEN), 201)
    return signed_in(actor), plant


@pytest.mark.parametrize("text", NONSENSE, ids=["nul", "long", "huge", "arabic"])
def test_nonsense_in_an_address_or_a_form_gets_a_clear_answer(trader, text):
    person, plant = trader
    own = f"/installations/{plant.installation_id}/disclosures"
    queries = {
        "/summaries": "search year country cursor",
        f"/summaries/{plant.id}/addendum": "version eori",
        f"{own}/preview/{plant.id}": "years goods",
        "/disclosures/fetches": "installation",
        "/requests/new": "years",
        "/imports": "year price importer",
        "/imports/lines": "supplier cursor",
        "/imports/export": "price",
        "/imports/suppliers/match": "supplier",
        "/reference": "search",
        "/reference/goods/28041000": "country year",
    }
    answers = [person.get(path, params={name: text}) for path, names in queries.items() for name in names.split()]
    forms = {f"{own}/new?to={to}": "Disclose" for to in ("declarant", "list", "customer")}
    forms |= {"/requests/new": "Make the request", "/imports/own-entries/new": "Save", "/representatives": "Appoint"}
    for path, button in forms.items():
        page = person.get(path)
        names = [name for name in form_of(page, button).names if name and not name.startswith("_")]
        answers.append(person.submit(page, button, dict.fromkeys(names, text)))
    assert [(str(each.url)[:80], each.status_code) for each in answers if each.status_code not in (200, 404, 422)] == []
