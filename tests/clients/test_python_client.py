"""The Python SDK against a real server."""

import asyncio
import hashlib
import io
from decimal import Decimal

import httpx
import pytest
from joserfc.jwk import ECKey

from tests.support.clients import guide_code, output
from tests.support.oauth import new_client
from tests.support.reports import PLANT, activity
from tests.support.sharing import Plant


@pytest.fixture
def connect(sdk, server):
    def client(role, kind=sdk.Client, **options):
        actor = server.new_actor(role)
        return actor, kind(server.url, actor.client_id, actor.client_secret, trust_env=False, **options)

    return client


def test_the_main_job_runs_with_typed_models_and_decimals(sdk, connect):
    models = sdk.models
    (_, operator), (assurer, verifier), (importer, declarant) = map(connect, ["operator", "verifier", "declarant"])
    installation = operator.create_installation(body=models.InstallationInput(**PLANT))
    gas = {"quantity": "1000 t", "ncv": "48 GJ/t", "emission_factor": "56.1 tCO2/TJ", "used_in": "reformer"}
    good = models.Good(id="hydrogen", cn_code="28041000", quantity="400 t")
    data = models.ActivityData(
        year=2026,
        source_streams=[models.SourceStream(id="gas", method="combustion", **gas)],
        processes=[models.Process(id="reformer", goods=[good])],
    )
    report = operator.create_report(installation.id, body=data)
    assert report.data == data.to_dict()
    operator.upload_file(report.id, "fatura ş #1.csv", body=io.BytesIO(b"a,b\n"))
    with pytest.raises(sdk.Stale):
        operator.submit_report(report.id, if_match=report.etag)
    frozen = operator.submit_report(report.id, body=models.Submission(verifier_id=assurer.id))
    assert hashlib.sha256(operator.get_version_manifest_file(report.id, 1)).hexdigest() == frozen.sha256
    assert verifier.download_file(report.id, "fatura ş #1.csv") == b"a,b\n"
    verifier.give_opinion(report.id, body=models.OpinionInput(version=1, opinion="satisfactory", reference="VR-1"))
    disclosure = operator.create_disclosure(installation.id, body=models.DisclosureInput(eori=importer.eori))

    summary = declarant.get_summary(report.id)
    # 1000 t x 48 GJ/t x 56.1 tCO2/TJ over 400 t.
    assert (summary.status, summary.goods[0].per_tonne.direct) == ("verified", Decimal("6.732"))
    assert declarant.get_summary_file(report.id, format="pdf").startswith(b"%PDF")
    assert "summary.disclosed" in [event.type for event in declarant.each(declarant.list_events, limit=1)]
    assert operator.revoke_disclosure(disclosure.id) is None
    with pytest.raises(sdk.NotFound):
        declarant.get_summary(report.id)


def test_the_async_client_runs_the_main_job(sdk, connect):
    models = sdk.models
    (_, operator), (assurer, verifier), (importer, declarant) = (
        connect(role, sdk.AsyncClient) for role in ["operator", "verifier", "declarant"]
    )

    async def one_year(installation, year):
        report = await operator.create_report(installation.id, body=activity(year=year))
        await operator.submit_report(report.id, body=models.Submission(verifier_id=assurer.id))
        opinion = models.OpinionInput(version=1, opinion="satisfactory", reference="VR-1")
        await verifier.give_opinion(report.id, body=opinion)

    async def job():
        async with operator, verifier, declarant:
            installation = await operator.create_installation(body=models.InstallationInput(**PLANT))
            await asyncio.gather(one_year(installation, 2026), one_year(installation, 2027))
            await operator.create_disclosure(installation.id, body=models.DisclosureInput(eori=importer.eori))
            declarant.credentials.access_token = "no longer good"
            return [summary async for summary in declarant.each(declarant.list_summaries, limit=1)]

    found = {summary.year: summary.goods[0].per_tonne.direct for summary in asyncio.run(job())}
    assert found == {2026: Decimal("6.732"), 2027: Decimal("6.732")}


def test_the_guide_fetches_summaries_in_under_ten_lines(server, script):
    declarant = server.new_actor("declarant")
    Plant.verified(server.new_actor("operator"), server.new_actor("verifier")).disclose(eori=declarant.eori)
    code = guide_code("python")[0]
    assert len(code.splitlines()) < 10
    assert output(script(declarant, "-c", code)) == "Aliağa Works 28041000 6.73200 t\n"


def test_the_guide_s_private_key_signs_afresh_for_each_token(sdk, server, tmp_path, monkeypatch, capsys):
    key, operator = ECKey.generate_key("P-256"), server.new_actor("operator", name="Keyed Works")
    client = new_client(operator, authentication="private_key_jwt", public_keys=[key.as_pem(private=False).decode()])
    (tmp_path / "client.pem").write_bytes(key.as_pem(private=True))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CBAM_URL", server.url)
    monkeypatch.setenv("CBAM_CLIENT_ID", client["id"])
    exec(guide_code("python", "oauth")[0], names := {})
    assert capsys.readouterr().out == "Keyed Works\n"
    with names["portal"] as portal:
        portal.credentials.access_token = "no longer good"
        assert portal.get_organisation().id == operator.id


def test_a_refusal_is_raised_with_every_bad_field(sdk, connect):
    _, operator = connect("operator")
    with pytest.raises(sdk.Invalid) as raised:
        operator.calculate(body=activity(gas=Decimal("1E+3"), yaer=2026) | {"year": 2020})
    assert {fault.path for fault in raised.value.errors} == {"year", "yaer", "source_streams[0].quantity"}
    assert "'1000' has no unit" in str(raised.value)
    with pytest.raises(sdk.Forbidden, match="wrong_role"):
        operator.get_estimate()


def test_a_wrong_secret_and_a_dead_token_are_unauthenticated(sdk, server):
    wrong = sdk.Credentials(server.new_actor("declarant").client_id, "hunter2")
    for credentials, code in [(wrong, "invalid_client"), (sdk.Credentials(access_token="hunter2"), "invalid_token")]:
        assert "hunter2" not in repr(credentials)
        with pytest.raises(sdk.Unauthenticated, match=code):
            sdk.Client(server.url, credentials=credentials, trust_env=False).list_summaries()


def test_a_post_whose_answer_is_lost_is_done_once(sdk, connect):
    class LosesOneAnswer(httpx.HTTPTransport):
        lost = False

        def handle_request(self, request):
            response = super().handle_request(request)
            if response.status_code == 201 and not self.lost:
                self.lost = True
                response.close()
                raise httpx.ReadError("The connection broke.")
            return response

    _, operator = connect("operator", transport=(transport := LosesOneAnswer()))
    created = operator.create_installation(body=sdk.models.InstallationInput(**PLANT))
    assert transport.lost
    assert [each.id for each in operator.each(operator.list_installations)] == [created.id]


def test_a_feed_is_paged_from_where_it_was_left(sdk, connect):
    _, operator = connect("operator")
    cursor = operator.list_events().cursor
    made = [operator.create_installation(body=sdk.models.InstallationInput(name, "TR")).id for name in "ABC"]
    assert [event.installation_id for event in operator.each(operator.list_events, after=cursor, limit=1)] == made
