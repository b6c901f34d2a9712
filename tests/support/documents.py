"""Sources for documents, and the text that a reader finds in each format."""

import io
import json
import re
import zipfile
from datetime import date
from functools import cache
from html.parser import HTMLParser

import openpyxl
from pypdf import PdfReader

from api.formats.activity import load_activity
from api.formats.documents import render
from api.formats.series import StoredFiles
from domain.activity.reading import read_activity
from domain.calculation import calculate
from domain.documents.model import Diagram, Facts, Figure, Paragraph
from domain.documents.source import Source
from domain.documents.stamp import Opinion, Stamp
from domain.reference import packaged
from tests.support.checkout import EXAMPLES

EXAMPLE = EXAMPLES / "fully-described"
VERIFIED = Stamp(
    status="verified",
    report_id="rep_1",
    version=2,
    sha256="9f" * 32,
    submitted=date(2028, 2, 1),
    verification=Opinion(
        opinion="satisfactory", verifier="Example Assurance", reference="VR-7", issued=date(2028, 3, 1)
    ),
)
# Each declarant's nomination in each of three hours, and so its eligible quantity.
DECLARANTS = {"HU111111111": ("37.1", "111.3"), "BG222222222": ("41.7", "125.1"), "GR333333333": ("53.9", "161.7")}


def source_from(raw, files=None, stamp=VERIFIED):
    return Source(read_activity(raw).data, calculate(raw, packaged(), StoredFiles(files or {})), stamp)


def works_data():
    return load_activity((EXAMPLE / "activity.yaml").read_bytes(), "activity.yaml")


def works_files():
    return {path.name: path.read_bytes() for path in EXAMPLE.glob("*.csv")}


@cache
def works():
    return source_from(works_data(), works_files())


def _hours(mwh):
    stamps = ("2027-03-01 10:00", "2027-03-01 11:00", "2027-04-01 10:00")
    return ("timestamp,energy (MWh)\n" + "".join(f"{stamp},{mwh}\n" for stamp in stamps)).encode()


def station_files(generation="500"):
    return {"output.csv": _hours(generation)} | {f"{eori}.csv": _hours(mwh) for eori, (mwh, _) in DECLARANTS.items()}


def station_data(eoris=tuple(DECLARANTS)):
    """A gas plant at 400 gCO2/kWh."""
    evidence = {"no_congestion": "Attestation", "nominations": "Schedules", "monthly_reports": "Twelve reports"}
    return {
        "year": 2027,
        "operator": {"name": "Example Power"},
        "installation": {"name": "Example station", "country": "RS"},
        "source_streams": [
            {
                "id": "gas",
                "method": "combustion",
                "quantity": "10 TJ",
                "emission_factor": "60 tCO2/TJ",
                "used_in": "block",
            }
        ],
        "energy_units": [{"id": "block", "kind": "generator", "electricity": "1500 MWh"}],
        "processes": [
            {
                "id": "generation",
                "generation_series": "output.csv",
                "goods": [{"id": "power", "cn_code": "2716 00 00", "quantity": "1500 MWh"}],
            }
        ],
        "electricity_exports": [
            {
                "declarant_eori": eori,
                "ppa_quantity": "9000 MWh",
                "nomination_series": f"{eori}.csv",
                "evidence": {"ppa": f"Agreement with {eori}", **evidence},
            }
            for eori in eoris
        ],
    }


@cache
def station():
    return source_from(station_data(), station_files())


def _plain(value):
    if isinstance(value, Figure):
        return f"{value.value} {value.unit}" if value.unit else value.value
    return "not provided" if value is None else value.replace("\u00a0", " ")


def lines_of(point):
    """Each fact and row of a point, as `a | b | c`."""
    lines = []
    for block in point.blocks:
        if isinstance(block, Paragraph):
            lines.append(block.text)
        elif isinstance(block, Facts):
            lines += [f"{fact.label} | {_plain(fact.value)}" for fact in block.items]
        else:
            lines += [
                " | ".join(map(_plain, row)) for row in (block.as_table() if isinstance(block, Diagram) else block).rows
            ]
    return lines


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(re.sub(r"<style>.*?</style>", "", content.decode(), count=1, flags=re.S))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, text):
        self.texts.append(text)


def cells_of(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def pdf_pages(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


def _strings(value):
    if isinstance(value, dict | list):
        return [text for item in (value.values() if isinstance(value, dict) else value) for text in _strings(item)]
    return [str(value)]


def read(content, format):
    """What a reader sees in a file, on one line."""
    if format == "json":
        texts = _strings(json.loads(content))
    elif format == "xlsx":
        texts = [str(cell.value) for cell in cells_of(content)]
    else:
        texts = Page(content).texts if format == "html" else pdf_pages(content)
    return " ".join(" ".join(texts).split())


def everything_in(content, format):
    """What a reader sees, with what the file holds besides: properties, attributes and parts."""
    if format == "xlsx":
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            hidden = " ".join(book.read(name).decode() for name in book.namelist() if "theme" not in name)
    else:
        hidden = str(PdfReader(io.BytesIO(content)).metadata) if format == "pdf" else content.decode()
    return f"{read(content, format)} {hidden}"


def shown(document, format):
    return read(render(document, format), format)
