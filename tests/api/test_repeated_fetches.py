import asyncio
import threading

from api.rest.batching import Batcher
from api.services.summaries import fetch_again
from tests.support.reports import ok
from tests.support.sharing import Plant, two_goods


def test_fetches_answered_together_each_get_only_what_their_own_token_opens(portal, operator, verifier, new_actor):
    readers, plants = [new_actor("declarant") for _ in range(2)], [Plant.verified(operator, verifier) for _ in range(2)]
    disclosures = [plant.disclose(eori=reader.eori) for reader, plant in zip(readers, plants, strict=True)]
    first, second = (reader.get(plant.summary).content for reader, plant in zip(readers, plants, strict=True))
    asked = [(token, plant.id) for token in (readers[0].token, readers[1].token, "mistyped") for plant in plants]

    def answers():
        return [file and file.content for file in fetch_again(portal, asked)]

    assert answers() == [first, None, None, second, None, None]
    assert operator.delete(f"/v1/disclosures/{disclosures[0]['id']}").is_success
    assert answers() == [None, None, None, second, None, None]


def test_fetches_answered_together_keep_each_readers_own_terms(portal, operator, verifier, declarant, new_actor):
    plant, customer, agent = (
        Plant.verified(operator, verifier, two_goods()),
        new_actor("declarant"),
        new_actor("declarant"),
    )
    plant.disclose(eori=declarant.eori)
    plant.disclose(eori=customer.eori, goods=["nh3"])
    appointment = ok(customer.post("/v1/representatives", json={"eori": agent.eori}), 201)
    readers = (declarant, customer, agent)
    alone = [reader.get(plant.summary) for reader in readers]
    asked = [(reader.token, plant.id) for reader in readers]

    assert [len(answer.json()["goods"]) for answer in alone] == [2, 1, 1]
    assert [file.content for file in fetch_again(portal, asked)] == [answer.content for answer in alone]
    ok(customer.delete(f"/v1/representatives/{appointment['id']}"), 204)
    assert [file is not None for file in fetch_again(portal, asked)] == [True, True, False]


def test_a_question_never_joins_a_batch_that_has_begun():
    batches, begun, go_on = [], threading.Event(), threading.Event()

    def doubled(numbers):
        batches.append(numbers)
        begun.set()
        go_on.wait(60)
        return [2 * number for number in numbers]

    async def ask_all():
        batcher = Batcher(doubled)
        early = asyncio.create_task(batcher.ask(1))
        await asyncio.to_thread(begun.wait, 60)
        late = [asyncio.create_task(batcher.ask(number)) for number in (1, 2)]
        await asyncio.sleep(0)
        go_on.set()
        return await asyncio.gather(early, *late)

    assert (asyncio.run(ask_all()), batches) == ([2, 2, 4], [[1], [1, 2]])
