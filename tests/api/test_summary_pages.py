"""The shortcuts that keep a page of summaries quick change nothing in it."""

import pytest

from api.services import name_index, summaries
from tests.support.reports import activity, ok
from tests.support.sharing import Plant, listed


@pytest.mark.parametrize("few", [0, 200], ids=["common words", "rare words"])
def test_a_search_finds_any_part_of_a_word_however_long_or_common(operator, verifier, declarant, monkeypatch, few):
    monkeypatch.setattr(name_index, "_FEW", few)
    names = ["Wasserstoffherstellungswerk Süd", "Wasserstoffherstellungsanlage", "Wasserstoffherstellungswerk Nord"]
    south, other, _undisclosed = (Plant.verified(operator, verifier, name=name) for name in names)
    for plant in (south, other):
        plant.disclose(eori=declarant.eori)
    expected = {"stoff": [south, other], "wasserstoffherstellungswerk": [south], "gswerk sud": [south], "werk nord": []}
    for words, plants in expected.items():
        assert listed(declarant, f"search={words}") == [plant.id for plant in plants]


@pytest.mark.parametrize("branches", [1, 2, 16])
def test_a_representative_pages_through_its_clients_in_one_order(operator, verifier, new_actor, monkeypatch, branches):
    monkeypatch.setattr(summaries, "_MOST_BRANCHES", branches)
    agent, *clients = (new_actor("declarant") for _ in range(3))
    for client in clients:
        ok(client.post("/v1/representatives", json={"eori": agent.eori}), 201)
    expected = []
    for recipients in ([clients[1]], [agent, *clients], [clients[0]]):
        plant = Plant.verified(operator, verifier)
        expected += [plant.id, plant.another(activity(year=2027)).submit().verify().id]
        for recipient in recipients:
            plant.disclose(eori=recipient.eori)
    first = ok(agent.get("/v1/summaries?limit=3"))
    second = ok(agent.get("/v1/summaries", params={"limit": 3, "cursor": first["next_cursor"]}))
    assert ([item["id"] for item in first["items"] + second["items"]], second["next_cursor"]) == (expected, None)
