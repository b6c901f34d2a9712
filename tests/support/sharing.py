"""Reports that are ready to be disclosed, and all that a reader can make of an answer."""

import base64
import io
import json
import zipfile
from dataclasses import dataclass

from pypdf import PdfReader

from tests.support.reports import activity, new_installation, ok, opine, submit

FORMATS = ["json", "html", "pdf", "xlsx", "jws"]


@dataclass
class Plant:
    """An installation with one report, which its operator and its verifier take through its life."""

    operator: object
    verifier: object
    installation_id: str
    id: str = ""

    @classmethod
    def drafted(cls, operator, verifier, data=None, files=None, **details):
        plant = cls(operator, verifier, new_installation(operator, **details)["id"]).another(data or activity())
        for name, content in (files or {}).items():
            assert operator.put(f"{plant.report}/files/{name}", content=content).is_success
        return plant

    @classmethod
    def verified(cls, *arguments, **details):
        return cls.drafted(*arguments, **details).submit().verify()

    def another(self, data):
        """The draft of another year of the same installation."""
        report = ok(self.operator.post(f"{self.installation}/reports", json=data), 201)
        return Plant(self.operator, self.verifier, self.installation_id, report["id"])

    @property
    def installation(self):
        return f"/v1/installations/{self.installation_id}"

    @property
    def report(self):
        return f"/v1/reports/{self.id}"

    @property
    def summary(self):
        return f"/v1/summaries/{self.id}"

    def save(self, data):
        return ok(self.operator.put(f"{self.report}/data", json=data))

    def submit(self):
        self.version = submit(self.operator, self.report, self.verifier)["version"]
        return self

    def verify(self, opinion="satisfactory"):
        ok(opine(self.verifier, self.report, self.version, opinion))
        return self

    def correct(self, data):
        self.save(data)
        return self.submit().verify()

    def disclose(self, **terms):
        return ok(self.operator.post(f"{self.installation}/disclosures", json=terms), 201)


def two_goods(gas="1000 t"):
    """Hydrogen and ammonia from processes of their own."""
    data = activity(gas)
    stream = {"id": "fuel", "method": "combustion", "quantity": "100 t", "emission_factor": "3 tCO2/t"}
    good = {"id": "nh3", "name": "Zephyr ammonia", "cn_code": "2814 10 00", "quantity": "600 t"}
    data["source_streams"].append(stream | {"used_in": "synthesis"})
    data["processes"].append(
        {"id": "synthesis", "electricity": "0 MWh", "goods": [good | {"nitrogen_content": "82 %"}]}
    )
    return data


def listed(reader, query=""):
    return [item["id"] for item in ok(reader.get(f"/v1/summaries?{query}"))["items"]]


def events(actor, prefix=""):
    return [event for event in ok(actor.get("/v1/events?limit=200"))["items"] if event["type"].startswith(prefix)]


def readable(response):
    """An answer's headers and its content unpacked, without the spaces and commas that group digits."""
    body, kind = response.content, response.headers.get("content-type", "")
    if "pdf" in kind:
        pdf = PdfReader(io.BytesIO(body))
        text = " ".join([str(pdf.metadata), *(page.extract_text() for page in pdf.pages)])
    elif "spreadsheet" in kind:
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            text = " ".join(archive.read(name).decode() for name in archive.namelist())
    elif "jose" in kind:
        text = json.dumps(json.loads(base64.urlsafe_b64decode(body.split(b".")[1] + b"==")), ensure_ascii=False)
    else:
        text = response.text
    return "".join(f"{dict(response.headers)} {text}".replace(",", "").split())
