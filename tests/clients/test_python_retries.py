"""The Python SDK's tokens, retries and models, against scripted answers."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs

import httpx
import pytest

from api.rest.contract import recorded_examples
from tests.support.checkout import ROOT

EMPTY = {"items": [], "next_cursor": None}


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(time, "sleep", (taken := []).append)
    return taken


@pytest.fixture
def scripted(sdk):
    """A client, and the requests that it sends. Each token request is granted; others get the answers in turn."""

    def client(*answers, credentials=None):
        seen, waiting = [], list(answers)

        def answer(request):
            seen.append(request)
            if request.url.path == "/oauth/token":
                renewal = {"refresh_token": f"refresh-{len(seen)}"} if b"refresh" in request.content else {}
                return httpx.Response(200, json={"access_token": f"token-{len(seen)}", "expires_in": 900} | renewal)
            outcome = waiting.pop(0) if waiting else httpx.Response(200, json=EMPTY)
            if isinstance(outcome, Exception):
                raise outcome
            return outcome

        transport = httpx.MockTransport(answer)
        return sdk.Client("http://127.0.0.1", "id", "secret", credentials=credentials, transport=transport), seen

    return client


def test_pauses_double_and_then_the_failure_is_raised(sdk, scripted, pauses):
    client, _ = scripted(*[httpx.Response(502, text="<html>Bad gateway</html>")] * 5)
    with pytest.raises(sdk.ServerError, match="502 unexpected_answer: Bad Gateway"):
        client.list_summaries()
    assert all(longest / 2 <= pause <= longest for pause, longest in zip(pauses, [0.5, 1, 2, 4], strict=True))


@pytest.mark.parametrize(("path", "printed"), [("year", "  year: Too early."), ("", "  Too early.")])
def test_a_refusal_prints_its_only_fault_once(sdk, path, printed):
    fault = {"path": path, "code": "invalid", "message": "Too early."}
    problem = {"code": "invalid", "detail": "Too early.", "errors": [fault]}
    error = sdk.Invalid(httpx.Response(422, json=problem, headers={"Content-Type": "application/problem+json"}))
    assert str(error).splitlines() == ["422 invalid:", printed]


def test_retry_after_is_obeyed_unless_it_is_too_long_to_wait_for(sdk, scripted, pauses):
    client, _ = scripted(*(httpx.Response(429, headers={"Retry-After": seconds}) for seconds in ("7", "900")))
    with pytest.raises(sdk.Throttled):
        client.list_summaries()
    assert pauses == [7]


def test_a_post_without_a_token_is_repeated_only_if_it_never_left(sdk, scripted, pauses):
    client, seen = scripted(httpx.ConnectError("refused"), httpx.ReadTimeout("no answer"))
    with pytest.raises(httpx.ReadTimeout):
        client.request_password_reset(body=sdk.models.ResetRequest(email="a@example.com"))
    assert [request.headers.get("Authorization") for request in seen] == [None, None]


def test_a_token_is_renewed_before_it_expires_and_once_after_a_refusal(sdk, scripted, monkeypatch):
    client, seen = scripted(*(httpx.Response(status, json=EMPTY) for status in (200, 200, 200, 401, 401)))
    start = time.time()
    for seconds in (0, 860, 880):
        monkeypatch.setattr(time, "time", lambda seconds=seconds: start + seconds)
        client.list_summaries()
    with pytest.raises(sdk.Unauthenticated):
        client.list_summaries()
    tokens = [request.headers["Authorization"][-1] for request in seen if request.method == "GET"]
    assert tokens == ["1", "1", "4", "4", "7"]


def test_threads_spend_a_refresh_token_once_and_the_next_is_handed_over(sdk, scripted):
    stored = []
    client, seen = scripted(credentials=sdk.Credentials("id", refresh_token="first", on_refresh=stored.append))
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda _: client.list_summaries(), range(8)))
    forms = [parse_qs(request.content.decode()) for request in seen if request.method == "POST"]
    assert forms == [{"grant_type": ["refresh_token"], "client_id": ["id"], "refresh_token": ["first"]}]
    assert stored == ["refresh-1"]


def test_a_later_server_s_new_status_and_field_are_read(scripted):
    summary = recorded_examples()["get_summary"]["response"] | {"status": "audited", "colour": "green"}
    read = scripted(httpx.Response(200, json=summary))[0].get_summary("rep_1")
    assert (read.status, read["colour"]) == ("audited", "green")


def test_every_operation_is_a_method_and_every_example_is_read_without_loss(sdk):
    contract = json.loads((ROOT / "openapi/openapi.json").read_bytes())
    read = 0
    for operation in (each for methods in contract["paths"].values() for each in methods.values()):
        assert hasattr(sdk.Client, operation["operationId"]) and hasattr(sdk.AsyncClient, operation["operationId"])
        for holder in (operation.get("requestBody", {}), *operation["responses"].values()):
            media = holder.get("content", {}).get("application/json", {})
            model = getattr(sdk.models, media.get("schema", {}).get("$ref", "").rpartition("/")[2], None)
            if model and "example" in media:
                again = json.dumps(model.from_dict(media["example"]).to_dict(), sort_keys=True)
                original = json.dumps(media["example"], sort_keys=True)
                assert again.replace('+00:00"', 'Z"') == original.replace('+00:00"', 'Z"'), operation["operationId"]
                read += 1
    assert read > 100
