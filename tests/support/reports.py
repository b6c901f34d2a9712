"""Takes a small report through its life, over HTTP."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

PLANT = {"name": "Aliağa Works", "country": "TR", "address": "5 Quay Street, Aliağa", "unlocode": "TRALI"}


def activity(gas="1000 t", year=2026, **more):
    """A hydrogen plant. 1000 t x 48 GJ/t x 56.1 tCO2/TJ = 2692.8 t, over 400 t of hydrogen: 6.732 tCO2e/t."""
    stream = {"id": "gas", "method": "combustion", "quantity": gas, "ncv": "48 GJ/t", "emission_factor": "56.1 tCO2/TJ"}
    good = {"id": "hydrogen", "cn_code": "2804 10 00", "quantity": "400 t"}
    return {
        "format": 1,
        "year": year,
        "source_streams": [stream | {"used_in": "reformer"}],
        "processes": [{"id": "reformer", "goods": [good]}],
    } | more


def ok(response, status=200):
    assert response.status_code == status, response.text
    return response.json() if response.content else None


def refused(response, status, code=None):
    """The paths of the faults in a problem document."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert code in (None, response.json()["code"]), response.text
    return [fault["path"] for fault in response.json()["errors"]]


def new_installation(operator, **details):
    return ok(operator.post("/v1/installations", json=PLANT | details), 201)


def draft(operator, data=None):
    """The address of a new report of a new installation."""
    installation = new_installation(operator)
    report = ok(operator.post(f"/v1/installations/{installation['id']}/reports", json=data or activity()), 201)
    return f"/v1/reports/{report['id']}"


def submit(operator, url, verifier=None):
    return ok(operator.post(f"{url}/submit", json={"verifier_id": verifier.id} if verifier else {}))


def submitted(operator, verifier=None, data=None):
    url = draft(operator, data)
    submit(operator, url, verifier)
    return url


def opine(actor, url, version=1, opinion="satisfactory", **more):
    return actor.post(f"{url}/verification", json={"version": version, "opinion": opinion, "reference": "VR-1"} | more)


def verified(operator, verifier, data=None):
    url = submitted(operator, verifier, data)
    ok(opine(verifier, url))
    return url


def event_types(actor):
    return [event["type"] for event in ok(actor.get("/v1/events?limit=200"))["items"]]


def at_once(*calls):
    """Start all calls at the same moment, each in a thread."""
    barrier = Barrier(len(calls))

    def run(call):
        barrier.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(run, calls))
