"""The API reference at /docs."""

import re

from api.rest.contract.walk import each_operation


def test_every_operation_and_model_can_be_reached_and_nothing_comes_from_another_site(app, http):
    pages, waiting = {}, {"/docs"}
    while waiting:
        response = http.get(address := waiting.pop())
        assert response.status_code == 200, address
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]
        assert not re.search(r'(href|src)="(?![/#])|(href|src)="//', response.text), address
        pages[address] = response.text
        waiting |= set(re.findall(r'href="(/docs[^"#]*)', response.text)) - pages.keys()
    everything = "".join(pages.values())
    assert "&lt;code" not in everything
    for path, _, operation in each_operation(app.openapi()):
        assert f'id="{operation["operationId"]}"' in everything and path in pages["/docs"]
    assert {f"/docs/models/{name}" for name in ("Summary", "ActivityData", "SourceStream", "Problem")} <= pages.keys()


def test_an_operation_shows_its_scope_fields_and_a_command(http):
    page = http.get("/docs/installations").text
    for shown in ("<code>installations:write</code>", "<code>unlocode</code>", "curl -X POST", "Aliağa Hydrogen Works"):
        assert shown in page


def test_an_unknown_topic_or_model_is_not_found(http):
    assert {http.get(address).status_code for address in ("/docs/nothing", "/docs/models/Nothing")} == {404}
