"""Import lines as a declarant uploads them."""

from tests.support.reports import ok

HEADER = "Date,CN code,Net mass (t),Origin,Supplier"
HYDROGEN = "2026-02-01,2804 10 00,10,TR,Aliağa Works"


def upload(declarant, *rows, header=HEADER, **options):
    return declarant.post("/v1/imports/uploads", content="\n".join([header, *rows]).encode(), params=options)


def lines(declarant, **options):
    return ok(declarant.get("/v1/imports/lines", params=options))["items"]


def estimate(declarant, **options):
    return ok(declarant.get("/v1/imports/estimate", params=options))


def disclose(operator, report_url, declarant, **terms):
    installation = ok(operator.get(report_url))["installation_id"]
    return ok(
        operator.post(f"/v1/installations/{installation}/disclosures", json={"eori": declarant.eori} | terms), 201
    )
