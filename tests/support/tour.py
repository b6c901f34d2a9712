"""A tour of the API by every role. It gives the contract its examples, and the fuzzer real records to ask for."""

import json
from collections import defaultdict
from contextlib import suppress

from api.rest.contract.walk import each_operation
from api.services.caller import Scope
from tests.support.accounts import PASSWORD, new_member
from tests.support.actors import enrol
from tests.support.workbooks import workbook

PLANT = {"name": "Aliağa Hydrogen Works", "country": "TR", "address": "5 Quay Street, Aliağa", "unlocode": "TRALI"}
PLANT |= {"latitude": "38.799500", "longitude": "26.972000", "timezone": "Europe/Istanbul"}
GAS = {"id": "gas", "method": "combustion", "quantity": "1000 t", "ncv": "48 GJ/t", "emission_factor": "56.1 tCO2/TJ"}
ACTIVITY = {
    "format": 1,
    "year": 2026,
    "source_streams": [GAS | {"used_in": "reformer"}],
    "processes": [{"id": "reformer", "goods": [{"id": "hydrogen", "cn_code": "2804 10 00", "quantity": "400 t"}]}],
}
EORI = "DE123456789012345"
IMPORTS = "Date,CN code,Net mass (t),Origin,Supplier\n2026-02-01,2804 10 00,120,TR,Aliağa Hydrogen Works".encode()


class Tour:
    def __init__(self, portal, new_client, contract):
        self.portal = portal
        self.operations = {op["operationId"]: (method, path, op) for path, method, op in each_operation(contract)}
        self.actors = {
            "operator": enrol(new_client(), portal, "operator", name="Example Gaz A.Ş."),
            "verifier": enrol(new_client(), portal, "verifier", name="Example Assurance GmbH"),
            "declarant": enrol(new_client(), portal, "declarant", name="Example Imports GmbH", eori=EORI),
            "registry": enrol(new_client(), portal, "registry", name="Example Connector"),
            "admin": enrol(new_client(), portal, "admin", name="Example Host"),
            "nobody": new_client(),
        }
        self.ids = {"version": 1, "cn_code": "28041000", "table": "certificate_prices"}
        self.made = defaultdict(list)
        self.recorded = {}
        self.answers = []

    def take(self):
        for leg in (self.draft, self.verify, self.disclose, self.request, self.imports, self.file, self.accounts):
            leg()
        self.read_everything()
        return self

    def call(self, role, name, /, body=None, keep=None, query=None, must=True, **ids):
        """Path parameters are the ids last kept. `keep` names the parameter that the answer's id is."""
        method, path, operation = self.operations[name]
        is_form = "application/x-www-form-urlencoded" in operation.get("requestBody", {}).get("content", {})
        sent = {"content" if isinstance(body, bytes) else "data" if is_form else "json": body}
        response = self.actors[role].request(method, path.format(**self.ids | ids), params=query, **sent)
        self.answers.append((name, response))
        assert response.is_success or not must, f"{name}: {response.text}"
        is_json = response.content and response.headers.get("content-type") == "application/json"
        answer = json.loads(response.content) if is_json else None
        if response.is_success:
            request = {"request": body} if isinstance(body, dict) else {}
            self.recorded.setdefault(name, request | {"status": str(response.status_code), "response": answer})
        if keep:
            self.keep(**{keep: answer["id"]})
        return answer

    def keep(self, **ids):
        self.ids |= ids
        for name, value in ids.items():
            self.made[name].append(value)

    def draft(self):
        self.call("operator", "calculate", ACTIVITY | {"installation": {"name": PLANT["name"], "country": "TR"}})
        self.call("operator", "create_installation", PLANT, "installation_id")
        self.call("operator", "update_installation", PLANT | {"registry_id": "TR-INST-000123"})
        self.keep(starter_id=self.call("operator", "list_starters")["items"][0]["id"])
        self.call("operator", "start_from_starter", keep="report_id", query={"year": 2029})
        imported = self.call("operator", "import_workbook", workbook(), query={"year": 2028})
        self.keep(report_id=imported["report"]["id"])
        self.call("operator", "get_workbook_import")
        self.call("operator", "create_report", ACTIVITY, "report_id")
        self.call("operator", "save_report_data", ACTIVITY)
        self.keep(name="gas-invoices.csv")
        self.call("operator", "upload_file", b"month,tonnes\n2026-01,84\n")
        self.call("operator", "save_monitoring_plan", {"content": {}, "report_id": self.ids["report_id"]})
        self.call("operator", "issue_monitoring_plan", {"applies_from": "2026-01-01", "reason": "The first plan."})
        rows = [
            {"year": year, "technology": "lignite", "fossil": True, "generation": "8000 GWh"}
            | {"emission_factor": "1100 gCO2/kWh"}
            for year in range(2020, 2025)
        ]
        self.call("operator", "calculate_alternative_factor", {"purpose": "import", "year": 2026, "rows": rows})

    def verify(self):
        submission = {"verifier_id": self.actors["verifier"].id, "note": "The invoices are among the files."}
        self.call("operator", "submit_report", submission)
        finding = {"version": 1, "type": "non_conformity", "description": "The gas meter's certificate is missing."}
        self.call("verifier", "raise_finding", finding | {"path": "source_streams[0].quantity"}, "finding_id")
        self.call("operator", "answer_finding", {"text": "The meter was calibrated on 12 March; see CAL-2026-14."})
        self.call("verifier", "decide_finding", {"status": "resolved", "text": "Seen on site."})
        self.call("verifier", "save_worksheet", {"verifier_total": "2692.8"})
        self.call("verifier", "upload_verification_report", b"%PDF-1.7\n", name="VR-2027-014.pdf")
        self.call("verifier", "give_opinion", {"version": 1, "opinion": "satisfactory", "reference": "VR-2027-014"})
        verified = self.ids["report_id"]
        self.keep(summary_id=verified)
        self.call("operator", "open_correction")
        self.call("operator", "compare_versions")
        self.call("operator", "discard_draft")
        self.call("operator", "start_next_year", keep="report_id")
        self.call("operator", "save_report_data", ACTIVITY | {"year": 2027})
        self.call("operator", "submit_report", submission)
        self.call("operator", "recall_report", {"reason": "One invoice was counted twice."})
        self.call("operator", "open_correction")
        self.call("operator", "submit_report", submission)
        self.call("verifier", "return_report", {"version": 2, "reason": "The stock at the year's end is missing."})
        self.call("operator", "open_correction")
        self.call("operator", "submit_report", submission)
        self.ids["report_id"] = verified

    def disclose(self):
        link = self.call("operator", "create_disclosure", {"eori": EORI, "years": [2026], "full_report": True})
        self.keep(disclosure_id=link["id"])
        link = self.call("operator", "create_disclosure", {"link": True, "label": "Trader", "full_report": True})
        self.keep(secret=link["url"].rpartition("/")[2])
        self.call("operator", "create_disclosures", {"eoris": ["FR12345678900012", "NL123456782"], "years": [2026]})
        self.call("declarant", "appoint_representative", {"eori": "BE0123456749"}, "representative_id")
        self.call("declarant", "get_summary")

    def request(self):
        wanted = {"organisation_id": self.actors["operator"].id, "years": [2026], "cn_codes": ["2804 10 00"]}
        self.call("declarant", "create_request", wanted | {"message": "For our 2026 declaration."}, "request_id")
        self.call("operator", "fulfil_request", {"installation_id": self.ids["installation_id"], "years": [2026]})
        self.call("declarant", "create_request", wanted | {"years": [2027]}, "request_id")
        self.call("operator", "decline_request", {"reply": "The year is not verified yet."})
        self.call("declarant", "create_request", wanted | {"years": [2028]}, "request_id")
        self.call("declarant", "withdraw_request")
        invited = self.call("declarant", "create_request", {"supplier_name": "Example Gaz"}, "request_id")
        secret = invited["url"].rpartition("/")[2]
        self.call("nobody", "get_request_link", secret=secret)
        self.call("operator", "claim_request", {"secret": secret})

    def imports(self):
        self.call("declarant", "upload_imports", IMPORTS, "upload_id")
        mapping = {"supplier": PLANT["name"], "installation_ids": [self.ids["installation_id"]]}
        self.call("declarant", "map_supplier", mapping, "mapping_id")
        entry = {"supplier": "Example Steel", "country": "IN", "year": 2026, "cn_code": "7213 10 00"}
        self.call("declarant", "create_own_entry", entry | {"direct": "2.1 tCO2e/t"}, "entry_id")
        self.call("declarant", "update_own_entry", entry | {"direct": "2.08 tCO2e/t"})
        self.call("declarant", "read_own_entries", workbook(), query={"year": 2026})

    def file(self):
        self.call("operator", "send_filing", {"connector_id": self.actors["registry"].id, "version": 1}, "filing_id")
        self.call("registry", "read_registry_feed")
        self.call("registry", "post_registry_receipt", {"outcome": "accepted", "reference": "REG-2027-000481"})

    def accounts(self):
        owner = {"name": "Nadia Haddad", "email": "nadia@example.com", "password": PASSWORD}
        importer = {"name": "Example Metals BV", "roles": ["declarant"], "country": "NL", "eori": "NL123456782"}
        self.call("nobody", "sign_up", {"owner": owner, "organisation": importer}, "organisation_id")
        self.call("nobody", "request_password_reset", {"email": owner["email"]}, must=False)
        self.call("admin", "approve_organisation")
        self.call("admin", "suspend_organisation", {"reason": "Its EORI is no longer valid."})
        self.call("admin", "reinstate_organisation")
        invited = {"name": "Example Cement SAL", "roles": ["operator"], "country": "LB"}
        self.call("admin", "invite_organisation", invited | {"owner_email": "karim@example.com"})
        prices = b"period,eur,published\n2026-Q4,81.125,2027-01-04"
        table = {"version": "2027-01", "source": "The Commission's website", "amends": True, "dry_run": True}
        self.call("admin", "load_table", prices, query=table)
        self.call("operator", "update_organisation", {"contact_name": "Ayşe Demir"})
        new_member(self.portal, self.actors["operator"].id)
        self.keep(person_id=new_member(self.portal, self.actors["operator"].id, "editor", "Emre Kaya").id)
        self.call("operator", "change_member", {"role": "viewer"})
        invitation = self.call("operator", "create_invitation", {"email": "elif@example.com", "role": "editor"})
        token = invitation["url"].rpartition("/")[2]
        self.call("nobody", "accept_invitation", {"token": token, "name": "Elif Şahin", "password": PASSWORD})
        self.call("operator", "create_invitation", {"email": "can@example.com", "role": "viewer"}, "invitation_id")
        self.call("operator", "create_client", {"name": "ERP", "scopes": ["reports:read"]}, "client_id")
        self.call("operator", "update_client", {"scopes": ["reports:read", "reports:write"]})
        secret = self.call("operator", "rotate_client_secret", {"overlap_seconds": 3600})["client_secret"]
        client = {"client_id": self.ids["client_id"], "client_secret": secret}
        token = self.call("nobody", "issue_token", {"grant_type": "client_credentials"} | client)["access_token"]
        self.call("nobody", "introspect_token", {"token": token} | client)
        self.call("nobody", "revoke_token", {"token": token} | client)

    def read_everything(self):
        self.call("operator", "get_document", name="summary")
        for name, (method, _, _) in self.operations.items():
            for role in self.roles_for(name) if method == "get" else ():
                # A KeyError is an id of a kind that the tour does not make.
                with suppress(KeyError):
                    if name not in self.recorded:
                        self.call(role, name, must=False)

    def roles_for(self, name):
        """The roles that hold the operation's scopes, the likeliest caller first."""
        scopes = [scope for way in self.operations[name][2]["security"] for scope in way.get("OAuth2", [])]
        first = {"summaries:read": "declarant", "verifications:write": "verifier"}.get("".join(scopes))
        first = {"list_verifications": "verifier", "list_representatives": "declarant"}.get(name, first)
        roles = [role for role in self.actors if scopes and all(role in Scope(scope).roles for scope in scopes)]
        return sorted(roles, key=lambda role: role != first) or ["nobody"]
