"""Organisations of every role, real records between them, and a valid request for each route."""

import re
import secrets
from functools import cache, cached_property

from api.services import password_resets
from api.services.reference_loading import NewTable, load_table_as_host
from tests.support import oauth
from tests.support.accounts import PASSWORD, new_email, new_member
from tests.support.actors import client_of, new_actor
from tests.support.documents import DECLARANTS, station_data, station_files
from tests.support.imports import HEADER, HYDROGEN, upload
from tests.support.mail import link_in
from tests.support.reports import PLANT, activity, new_installation, ok
from tests.support.sharing import Plant
from tests.support.workbooks import workbook

FUEL, FILE = "987.654", "zq-invoices.txt"
# What only the operator and its verifier may know.
PLANTED = (FUEL, FILE, "zq-finding", "zq-plan")
_ENTRY = {"supplier": "Acme", "country": "CN", "year": 2026, "cn_code": "7318 15 88", "direct": "1.85 tCO2e/t"}
_FINDING = {"version": 1, "type": "recommendation", "description": "zq-finding"}
_PARAMETER = re.compile(r"\{(\w+)\}")
_workbook = cache(workbook)


class World:
    """`impostor` claims the declarant's EORI, and no admin has approved that."""

    def __init__(self, app, mailbox):
        self.app, self.portal, self.mailbox, self.http = app, app.state.portal, mailbox, client_of(app)
        roles = {"customer": "operator", "impostor": "declarant", "admin": "admin"}
        roles |= {name: role for role in ("operator", "verifier", "registry") for name in (role, f"other_{role}")}
        self.parties = {name: new_actor(app, role) for name, role in roles.items()}
        self.parties["declarant"] = new_actor(app, "declarant", eori=next(iter(DECLARANTS)))
        self.parties["other_declarant"] = new_actor(app, "declarant")
        vars(self).update(self.parties)
        ok(self.impostor.patch("/v1/organisation", json={"eori": self.declarant.eori}))
        self.records, self.token_without, self.viewer_token = map(
            cache, (self.new_records, self._token_without, self._viewer_token)
        )

    def new_records(self, state="verified"):
        return Records(self, state)

    def _token_without(self, party, scope):
        actor = self.parties[party]
        form = {"grant_type": "client_credentials", "scope": " ".join(actor.caller.scopes - {scope})}
        return ok(oauth.token_request(self.http, vars(actor), **form))["access_token"]

    def _viewer_token(self, party):
        """That of an application with every scope, which a viewer has allowed."""
        actor = self.parties[party]
        scopes = sorted(actor.caller.scopes)
        application = oauth.new_application(actor, scopes=scopes)
        code = oauth.new_code(oauth.person_of(actor, "viewer"), application, scope=" ".join(scopes))
        return ok(oauth.exchange(self.http, application, code))["access_token"]


class Records:
    """What the parameters of a path stand for. Each is made when it is first asked for."""

    version, number, table, cn_code, part = 1, 2, "certificate_prices", "28041000", "verification"

    def __init__(self, world, state):
        self.world, self.state = world, state

    def url(self, path, missing=False):
        """With `missing`, every id and secret in it is one that does not exist."""

        def value(match):
            real = str(self._parameter(match[1], path))
            return real[:-6] + "000000" if missing and match[1].endswith(("_id", "secret", "token")) else real

        return _PARAMETER.sub(value, path)

    def _parameter(self, name, path):
        if name == "name":
            return "summary" if "/documents/" in path else self.table if "/tables/" in path else FILE
        if name == "secret":
            return self.link["secret"] if "/shared/" in path else self.open_request["secret"]
        if name == "token":
            return getattr(self, path.split("/")[1].replace("-", "_") + "_token")
        return getattr(self, {"summary_id": "report_id", "appointment_id": "representative_id"}.get(name, name))

    @cached_property
    def plant(self):
        operator, verifier = self.world.operator, self.world.verifier
        if self.state in ("empty", "workbook"):
            plant = Plant(operator, verifier, new_installation(operator)["id"])
            if self.state == "workbook":
                created = operator.post(f"{plant.installation}/workbooks?year=2026", content=_workbook())
                plant.id = ok(created, 201)["report"]["id"]
            return plant
        if self.state == "station":
            return self._disclosed(Plant.verified(operator, verifier, station_data(), station_files(), country="RS"))
        return self._advanced(Plant.drafted(operator, verifier, self._data(), {FILE: FUEL.encode()}))

    def _data(self):
        data = activity(f"{FUEL} t")
        if self.state == "split":
            data["processes"].append({"id": "second", "goods": [{"cn_code": "2804 10 00", "quantity": "1 t"}]})
        return data

    def _advanced(self, plant):
        plan = f"{plant.installation}/monitoring-plan"
        ok(plant.operator.put(plan, json={"content": {"description": "zq-plan"}}))
        if self.state in ("draft", "split"):
            return plant
        ok(plant.operator.post(f"{plan}/versions", json={"applies_from": "2026-01-01"}), 201)
        if self.state == "sent":
            return plant.submit()
        copy = f"{plant.submit().report}/versions/1/verification-report/opinion.pdf"
        assert plant.verifier.put(copy, content=b"%PDF").is_success
        self._disclosed(plant.verify())
        if self.state == "correction":
            plant.save(activity())
        return plant.correct(activity()) if self.state == "corrected" else plant

    def _disclosed(self, plant):
        plant.disclose(eori=self.world.declarant.eori, full_report=True)
        plant.disclose(organisation_id=self.world.customer.id)
        ok(self.world.declarant.get(plant.summary))
        return plant

    def _created(self, party, path, **body):
        response = self.world.parties[party].post(path, json=body)
        assert response.is_success, response.text
        return response.json()

    def _applicant(self):
        body = _sign_up()
        return ok(self.world.http.post("/v1/sign-up", json=body), 201) | body

    installation_id = property(lambda self: self.plant.installation_id)
    report_id = property(lambda self: self.plant.id)
    invitation_id = property(lambda self: self.invitation["id"])
    invitations_token = property(lambda self: self.invitation["url"].rpartition("/")[2])

    @cached_property
    def starter_id(self):
        return ok(self.world.operator.get("/v1/starters"))["items"][0]["id"]

    @cached_property
    def finding_id(self):
        return self._created("verifier", f"{self.plant.report}/findings", **_FINDING)["id"]

    @cached_property
    def disclosure_id(self):
        return self.plant.disclose(eori=self.world.declarant.eori, years=[2030])["id"]

    @cached_property
    def link(self):
        return self.plant.disclose(link=True, full_report=True)

    @cached_property
    def filing_id(self):
        return self._created("operator", f"{self.plant.report}/filings", connector_id=self.world.registry.id)["id"]

    @cached_property
    def request_id(self):
        return self._created("declarant", "/v1/requests", organisation_id=self.world.operator.id)["id"]

    @cached_property
    def open_request(self):
        return self._created("declarant", "/v1/requests")

    @cached_property
    def representative_id(self):
        return self._created("declarant", "/v1/representatives", eori=_new_eori())["id"]

    @cached_property
    def upload_id(self):
        return ok(upload(self.world.declarant, _import_line()), 201)["id"]

    @cached_property
    def mapping_id(self):
        return self._created("declarant", "/v1/imports/mappings", supplier="Acme", installation_ids=[])["id"]

    @cached_property
    def entry_id(self):
        return self._created("declarant", "/v1/imports/own-entries", **_entry())["id"]

    @cached_property
    def person_id(self):
        return new_member(self.world.portal, self.world.operator.id, "editor").id

    @cached_property
    def invitation(self):
        return self._created("operator", "/v1/organisation/invitations", email=new_email(), role="viewer")

    @cached_property
    def client_id(self):
        return oauth.new_client(self.world.operator)["id"]

    @cached_property
    def consent_id(self):
        oauth.new_code(oauth.person_of(self.world.operator), oauth.new_application(self.world.operator))
        return ok(self.world.operator.get("/v1/organisation/consents"))["items"][0]["id"]

    @cached_property
    def organisation_id(self):
        applicant = self._applicant()["id"]
        if self.state == "suspended":
            self._created("admin", f"/v1/admin/organisations/{applicant}/suspend", reason="Unknown")
        return applicant

    @cached_property
    def reset_password_token(self):
        return password_resets.reset_link(self.world.portal, self._applicant()["owner"]["email"]).rpartition("/")[2]

    @cached_property
    def confirm_email_token(self):
        email = self._applicant()["owner"]["email"]
        mailed = next(each for each in iter(self.world.mailbox.next, None) if each.recipients == [email])
        return link_in(mailed).rpartition("/")[2]

    def request(self, rule):
        """The body and the query with which the route does its work."""
        wanted = _REQUESTS.get(str(rule).replace("/v1", ""), {})
        return wanted(self) if callable(wanted) else wanted


def _new_eori():
    return f"FR{secrets.randbelow(10**12)}"


def _import_line():
    return HYDROGEN.replace(",10,", f",{secrets.randbelow(10**6) + 1},")


def _entry():
    return _ENTRY | {"supplier": f"Acme {secrets.token_hex(4)}"}


def _sign_up():
    owner = {"name": "Li Wei", "email": new_email(), "password": PASSWORD}
    return {"owner": owner, "organisation": {"name": "Applicant", "roles": ["operator"]}}


def _json(**body):
    return {"json": body}


def _client(records, **form):
    credentials = {name: getattr(records.world.operator, name) for name in ("client_id", "client_secret")}
    return {"data": credentials | form}


_ROW = {"year": 2024, "technology": "coal", "fossil": True, "generation": "1 GWh", "emission_factor": "900 gCO2/kWh"}
_PRICES = {"content": b"Period;EUR;Published\n2026-Q4;81;2027-01-04"}


def _loaded_prices(records):
    new = NewTable(version=secrets.token_hex(4), source="Notice", amends=True)
    load_table_as_host(records.world.portal, records.table, _PRICES["content"], new)
    return {"params": {"version": new.version}}


_REQUESTS = {
    "POST /sign-up": lambda _: {"json": _sign_up()},
    "POST /password-resets": lambda _: _json(email=new_email()),
    "POST /oauth/token": lambda records: _client(records, grant_type="client_credentials"),
    "POST /oauth/revoke": lambda records: _client(records, token="unknown"),
    "POST /oauth/introspect": lambda records: _client(records, token="unknown"),
    "POST /invitations/accept": lambda records: _json(token=records.invitations_token, password=PASSWORD, name="Li"),
    "POST /email-confirmations": lambda records: _json(token=records.confirm_email_token, password=PASSWORD),
    "POST /password-resets/complete": lambda records: _json(token=records.reset_password_token, password=PASSWORD),
    "PATCH /organisation": _json(contact_name="Ann"),
    "PATCH /organisation/members/{person_id}": _json(role="viewer"),
    "POST /organisation/invitations": lambda _: _json(email=new_email(), role="viewer"),
    "POST /organisation/clients": _json(name="ERP", scopes=["events:read"]),
    "PATCH /organisation/clients/{client_id}": _json(name="Renamed"),
    "POST /admin/organisations": lambda _: _json(name="Invited", roles=["operator"], owner_email=new_email()),
    "POST /admin/organisations/{organisation_id}/suspend": _json(reason="Unknown"),
    "POST /admin/reference/{table}": _PRICES | {"params": {"version": "new", "source": "Notice", "amends": True}},
    "DELETE /admin/reference/{table}": _loaded_prices,
    "POST /calculations": {"json": activity()},
    "POST /alternative-factors": _json(purpose="import", year=2026, rows=[_ROW]),
    "POST /installations": {"json": PLANT},
    "PUT /installations/{installation_id}": {"json": PLANT},
    "PUT /installations/{installation_id}/monitoring-plan": _json(content={"description": "A plant"}),
    "POST /installations/{installation_id}/monitoring-plan/versions": _json(applies_from="2026-01-01"),
    "POST /installations/{installation_id}/reports": {"json": activity()},
    "POST /installations/{installation_id}/workbooks": lambda _: {"content": _workbook(), "params": {"year": 2026}},
    "POST /installations/{installation_id}/starters/{starter_id}": {"params": {"year": 2026}},
    "PUT /reports/{report_id}/data": {"json": activity()},
    "PUT /reports/{report_id}/files/{name}": {"content": b"new"},
    "POST /reports/{report_id}/verification": _json(version=1, opinion="satisfactory", reference="VR-1"),
    "PUT /reports/{report_id}/versions/{version}/worksheet": _json(verifier_total="1", justification="A sample"),
    "POST /reports/{report_id}/return": _json(version=1, reason="Incomplete"),
    "POST /reports/{report_id}/findings": {"json": _FINDING},
    "POST /reports/{report_id}/findings/{finding_id}/answer": _json(text="Done"),
    "POST /reports/{report_id}/findings/{finding_id}/decision": _json(status="resolved"),
    "PUT /reports/{report_id}/versions/{version}/verification-report/{name}": {"content": b"%PDF"},
    "POST /installations/{installation_id}/disclosures": _json(eori="FR1"),
    "POST /installations/{installation_id}/disclosures/batch": _json(eoris=["FR1"]),
    "POST /representatives": lambda _: _json(eori=_new_eori()),
    "POST /requests": _json(years=[2026]),
    "POST /requests/claim": lambda records: _json(secret=records.open_request["secret"]),
    "POST /requests/{request_id}/fulfil": lambda records: _json(installation_id=records.installation_id),
    "POST /imports/uploads": lambda _: {"content": f"{HEADER}\n{_import_line()}".encode()},
    "POST /imports/mappings": _json(supplier="Unknown", installation_ids=[]),
    "POST /imports/workbooks": lambda _: {"content": _workbook(), "params": {"year": 2026}},
    "POST /imports/own-entries": lambda _: {"json": _entry()},
    "PUT /imports/own-entries/{entry_id}": lambda _: {"json": _entry()},
    "POST /reports/{report_id}/filings": lambda records: _json(connector_id=records.world.registry.id),
    "POST /registry/filings/{filing_id}/receipt": _json(outcome="accepted", reference="R-1"),
}
