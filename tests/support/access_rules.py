"""Who may call each route of the API. A route without a line here fails the tests.

Columns: the route; the scopes that it needs; who may call it; the state of the report that it is called on.

The parties are those of `tests.support.access_world`: `operator` owns the records, `verifier` was sent them,
`declarant` and `customer` had them disclosed, and `registry` had them filed. A role in the plural is every
organisation with that role, and `all` is every organisation.
`anyone` needs no token, and `secret` needs only a link or a client's credentials.
After `!` stand those who may see the record but not do this, and get 403. For everyone else the record does not exist.
"""

from dataclasses import dataclass

_TABLE = """
GET    /healthz                                             -  anyone
GET    /readyz                                              -  anyone
GET    /.well-known/oauth-authorization-server              -  anyone
GET    /.well-known/jwks.json                               -  anyone
POST   /v1/sign-up                                          -  anyone
POST   /v1/password-resets                                  -  anyone
POST   /oauth/token                                         -  secret
POST   /oauth/revoke                                        -  secret
POST   /oauth/introspect                                    -  secret
POST   /v1/invitations/accept                               -  secret
POST   /v1/email-confirmations                              -  secret
POST   /v1/password-resets/complete                         -  secret
GET    /v1/shared/{secret}                                  -  secret
GET    /v1/shared/{secret}/summaries                        -  secret
GET    /v1/shared/{secret}/summaries/{summary_id}           -  secret
GET    /v1/shared/{secret}/summaries/{summary_id}/verification  -  secret
GET    /v1/shared/{secret}/summaries/{summary_id}/report    -  secret
GET    /v1/request-links/{secret}                           -  secret

GET    /v1/events                                           events:read         all
GET    /v1/organisation                                     organisation:read   all
PATCH  /v1/organisation                                     organisation:write  all
GET    /v1/organisation/members                             organisation:read   all
PATCH  /v1/organisation/members/{person_id}                 organisation:write  operator
DELETE /v1/organisation/members/{person_id}                 organisation:write  operator
GET    /v1/organisation/invitations                         organisation:read   all
POST   /v1/organisation/invitations                         organisation:write  all
DELETE /v1/organisation/invitations/{invitation_id}         organisation:write  operator
GET    /v1/organisation/clients                             organisation:write  all
POST   /v1/organisation/clients                             organisation:write  all
GET    /v1/organisation/clients/{client_id}                 organisation:write  operator
PATCH  /v1/organisation/clients/{client_id}                 organisation:write  operator
DELETE /v1/organisation/clients/{client_id}                 organisation:write  operator
POST   /v1/organisation/clients/{client_id}/rotate-secret   organisation:write  operator
GET    /v1/organisation/consents                            organisation:write  all
DELETE /v1/organisation/consents/{consent_id}               organisation:write  operator

GET    /v1/admin/organisations                              admin  admins
POST   /v1/admin/organisations                              admin  admins
GET    /v1/admin/organisations/{organisation_id}            admin  admins
POST   /v1/admin/organisations/{organisation_id}/approve    admin  admins
POST   /v1/admin/organisations/{organisation_id}/suspend    admin  admins
POST   /v1/admin/organisations/{organisation_id}/reinstate  admin  admins  suspended
GET    /v1/admin/reference/{table}                          admin  admins
POST   /v1/admin/reference/{table}                          admin  admins
DELETE /v1/admin/reference/{table}                          admin  admins

POST   /v1/calculations                                     calculations:run  all
POST   /v1/alternative-factors                              calculations:run  all
GET    /v1/reference/goods                                  reference:read    all
GET    /v1/reference/goods/{cn_code}                        reference:read    all
GET    /v1/reference/countries                              reference:read    all
GET    /v1/reference/materials                              reference:read    all
GET    /v1/reference/boundaries                             reference:read    all
GET    /v1/reference/prices                                 reference:read    all
GET    /v1/reference/tables                                 reference:read    all

GET    /v1/installations                                    installations:read   operators
POST   /v1/installations                                    installations:write  operators
GET    /v1/installations/{installation_id}                  installations:read   operator
PUT    /v1/installations/{installation_id}                  installations:write  operator  empty
DELETE /v1/installations/{installation_id}                  installations:write  operator  empty
GET    /v1/installations/{installation_id}/monitoring-plan                     installations:read   operator
PUT    /v1/installations/{installation_id}/monitoring-plan                     installations:write  operator  draft
GET    /v1/installations/{installation_id}/monitoring-plan/document            installations:read   operator
POST   /v1/installations/{installation_id}/monitoring-plan/versions            installations:write  operator  draft
GET    /v1/installations/{installation_id}/monitoring-plan/versions/{version}  installations:read   operator

GET    /v1/starters                                         reports:read   operators
GET    /v1/verifiers                                        reports:read   operators
GET    /v1/reports                                          reports:read   operators
GET    /v1/installations/{installation_id}/reports          reports:read   operator
POST   /v1/installations/{installation_id}/reports          reports:write  operator  empty
POST   /v1/installations/{installation_id}/workbooks        reports:write  operator  empty
POST   /v1/installations/{installation_id}/starters/{starter_id}  reports:write  operator  empty
GET    /v1/reports/{report_id}                              reports:read   operator,verifier
DELETE /v1/reports/{report_id}                              reports:write  operator  draft
GET    /v1/reports/{report_id}/data                         reports:read   operator,verifier
PUT    /v1/reports/{report_id}/data                         reports:write  operator  draft
POST   /v1/reports/{report_id}/draft                        reports:write  operator
DELETE /v1/reports/{report_id}/draft                        reports:write  operator  correction
POST   /v1/reports/{report_id}/next-year                    reports:write  operator  draft
POST   /v1/reports/{report_id}/merge-processes              reports:write  operator  split
POST   /v1/reports/{report_id}/submit                       reports:write  operator  draft
POST   /v1/reports/{report_id}/recall                       reports:write  operator  sent
GET    /v1/reports/{report_id}/workbook                     reports:read   operator  workbook
GET    /v1/reports/{report_id}/quality                      reports:read   operator,verifier
GET    /v1/reports/{report_id}/comparison                   reports:read   operator,verifier  corrected
GET    /v1/reports/{report_id}/documents                    reports:read   operator,verifier
GET    /v1/reports/{report_id}/documents/{name}             reports:read   operator,verifier
GET    /v1/reports/{report_id}/dossier                      reports:read   operator,verifier
GET    /v1/reports/{report_id}/files                        reports:read   operator,verifier
GET    /v1/reports/{report_id}/files/{name}                 reports:read   operator,verifier
PUT    /v1/reports/{report_id}/files/{name}                 reports:write  operator  draft
DELETE /v1/reports/{report_id}/files/{name}                 reports:write  operator  draft
GET    /v1/reports/{report_id}/monitoring-plans             reports:read   operator,verifier
GET    /v1/reports/{report_id}/monitoring-plans/{version}   reports:read   operator,verifier
GET    /v1/reports/{report_id}/versions/{version}                      reports:read  operator,verifier
GET    /v1/reports/{report_id}/versions/{version}/manifest             reports:read  operator,verifier
GET    /v1/reports/{report_id}/versions/{version}/assessment           reports:read  operator,verifier
GET    /v1/reports/{report_id}/versions/{version}/supplied-precursors  reports:read  operator,verifier
GET    /v1/reports/{report_id}/versions/{version}/verification-report  reports:read  operator,verifier

GET    /v1/reports/{report_id}/versions/{version}/worksheet  reports:read         operator,verifier
PUT    /v1/reports/{report_id}/versions/{version}/worksheet  verifications:write  verifier!operator  sent
GET    /v1/verifications                                    reports:read         verifiers
POST   /v1/reports/{report_id}/verification                 verifications:write  verifier!operator  sent
POST   /v1/reports/{report_id}/return                       verifications:write  verifier!operator  sent
GET    /v1/reports/{report_id}/findings                     reports:read         operator,verifier
POST   /v1/reports/{report_id}/findings                     verifications:write  verifier!operator  sent
GET    /v1/reports/{report_id}/findings/{finding_id}        reports:read         operator,verifier  sent
POST   /v1/reports/{report_id}/findings/{finding_id}/answer    reports:write        operator           sent
POST   /v1/reports/{report_id}/findings/{finding_id}/decision  verifications:write  verifier!operator  sent
PUT /v1/reports/{report_id}/versions/{version}/verification-report/{name} verifications:write verifier!operator sent

GET    /v1/disclosures                                      disclosures:read   operators
GET    /v1/disclosures/{disclosure_id}                      disclosures:read   operator
DELETE /v1/disclosures/{disclosure_id}                      disclosures:write  operator  draft
GET    /v1/fetches                                          disclosures:read   operators
GET    /v1/installations/{installation_id}/disclosures        disclosures:read   operator
POST   /v1/installations/{installation_id}/disclosures        disclosures:write  operator  draft
POST   /v1/installations/{installation_id}/disclosures/batch  disclosures:write  operator  draft
GET    /v1/installations/{installation_id}/disclosure-preview               disclosures:read,reports:read  operator
GET    /v1/installations/{installation_id}/disclosure-preview/{summary_id}  disclosures:read,reports:read  operator
GET    /v1/representatives                                  disclosures:read   declarants
POST   /v1/representatives                                  disclosures:write  declarants!impostor
DELETE /v1/representatives/{representative_id}              disclosures:write  declarant
GET    /v1/represented-declarants                           disclosures:read   declarants

GET    /v1/summaries                                        summaries:read  operators,declarants
GET    /v1/summaries/{summary_id}                           summaries:read  operator,declarant,customer
GET    /v1/summaries/{summary_id}/versions                  summaries:read  operator,declarant,customer
GET    /v1/summaries/{summary_id}/versions/{version}        summaries:read  operator,declarant,customer
GET    /v1/summaries/{summary_id}/verification              summaries:read  operator,declarant,customer
GET    /v1/summaries/{summary_id}/report                    summaries:read  declarant
GET    /v1/summaries/{summary_id}/addendum                  summaries:read  declarant  station

GET    /v1/requests                                         requests:read   operators,declarants
POST   /v1/requests                                         requests:write  operators,declarants!impostor
POST   /v1/requests/claim                                   requests:write  operators
GET    /v1/requests/{request_id}                            requests:read   operator,declarant
POST   /v1/requests/{request_id}/fulfil                     requests:write,disclosures:write  operator!declarant  draft
POST   /v1/requests/{request_id}/decline                    requests:write  operator!declarant
POST   /v1/requests/{request_id}/withdraw                   requests:write  declarant!operator

GET    /v1/imports/uploads                                  imports:read   declarants
POST   /v1/imports/uploads                                  imports:write  declarants
GET    /v1/imports/uploads/{upload_id}                      imports:read   declarant
DELETE /v1/imports/uploads/{upload_id}                      imports:write  declarant
GET    /v1/imports/estimate                                 imports:read,summaries:read   declarants
GET    /v1/imports/lines                                    imports:read,summaries:read   declarants
GET    /v1/imports/export                                   imports:read,summaries:read   declarants
GET    /v1/imports/suppliers                                imports:read,summaries:read   declarants
GET    /v1/imports/installations                            imports:read,summaries:read   declarants
POST   /v1/imports/mappings                                 imports:write,summaries:read  declarants
DELETE /v1/imports/mappings/{mapping_id}                    imports:write  declarant
POST   /v1/imports/workbooks                                imports:write  declarants
GET    /v1/imports/own-entries                              imports:read   declarants
POST   /v1/imports/own-entries                              imports:write  declarants
GET    /v1/imports/own-entries/{entry_id}                   imports:read   declarant
PUT    /v1/imports/own-entries/{entry_id}                   imports:write  declarant
DELETE /v1/imports/own-entries/{entry_id}                   imports:write  declarant

GET    /v1/registry-connectors                              reports:read    operators
GET    /v1/filings                                          reports:read    operators
GET    /v1/reports/{report_id}/filings                      reports:read    operator
POST   /v1/reports/{report_id}/filings                      reports:write   operator  sent
GET    /v1/registry/filings                                 registry:read   registries
GET    /v1/registry/filings/{filing_id}                     registry:read   registry
GET    /v1/registry/filings/{filing_id}/dossier             registry:read   registry
POST   /v1/registry/filings/{filing_id}/receipt             registry:write  registry  sent
"""

GROUPS = {
    "operators": ("operator", "customer", "other_operator"),
    "verifiers": ("verifier", "other_verifier"),
    "declarants": ("declarant", "other_declarant", "impostor"),
    "registries": ("registry", "other_registry"),
    "admins": ("admin",),
}
PARTIES = tuple(party for group in GROUPS.values() for party in group)


@dataclass(frozen=True)
class Rule:
    method: str
    path: str
    scopes: tuple
    who: str
    state: str = "verified"

    def __str__(self):
        return f"{self.method} {self.path}"

    @property
    def forbidden(self):
        return _parties(self.who.partition("!")[2])

    @property
    def allowed(self):
        return [party for party in _parties(self.who.partition("!")[0]) if party not in self.forbidden]

    @property
    def names_a_record(self):
        return "{" in self.path


def _parties(names):
    groups = GROUPS | {"all": PARTIES}
    return [party for name in filter(None, names.split(",")) for party in groups.get(name, [name])]


def _rule(method, path, scopes, *rest):
    return Rule(method, path, () if scopes == "-" else tuple(scopes.split(",")), *rest)


RULES = [_rule(*line.split()) for line in _TABLE.splitlines() if line]
