"""The renderers, on documents written for the purpose."""

import base64
import hashlib
import json
import re
from decimal import Decimal
from xml.etree import ElementTree

import jsonschema
import pytest

from api.formats import svg
from api.formats.documents import FORMATS, file_name, render, response_headers
from domain.activity.reading import read_activity
from domain.documents.blocks import facts, figure, point, say, table
from domain.documents.diagram import flow_diagram
from domain.documents.model import Document, Section
from domain.documents.stamp import Stamp, marks_of
from tests.support.documents import VERIFIED, Page, cells_of, pdf_pages, shown

NAMES = [
    "=1+1",
    "<script>",
    '#import "x"',
    "Şişli Çelik",
    "宝山钢铁",
    "<r>a & b</r>",
    "@SUM(A1) *b* $c$ \\d",
    "{{ 7*7 }}",
]


def document(*blocks, stamp=VERIFIED, name="Works"):
    sections = [Section(title="Section", points=[point(1, "Point", *blocks)])]
    return Document(
        kind="summary",
        title="Summary",
        basis="Annex IV",
        operator=name,
        installation=name,
        year=2027,
        stamp=stamp,
        marks=marks_of(stamp, 2027),
        sections=sections,
    )


def diagram_of(*names):
    return flow_diagram(read_activity({"processes": [{"name": name} for name in names]}).data)


def named(name):
    blocks = [say(name), facts(("Label", name), title=name), table(["Column"], [[name]]), diagram_of(name)]
    return document(*blocks, name=name)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text_in_every_place_and_format(name, format):
    assert shown(named(name), format).count(name) >= 6


@pytest.mark.parametrize("name", NAMES)
def test_a_name_adds_no_element_to_a_page_and_no_formula_to_a_sheet(name):
    assert Page(render(named(name), "html")).tags == Page(render(named("Works"), "html")).tags
    assert {cell.data_type for cell in cells_of(render(named(name), "xlsx"))} == {"s"}


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_has_the_figure_its_unit_the_hash_and_what_is_missing(format):
    text = shown(document(table([("Direct", "tCO2e/t"), "Route"], [[figure(Decimal("0.78521")), None]])), format)
    assert all(part in text for part in ("0.78521", "tCO2e/t", VERIFIED.sha256))
    assert format == "json" or "not provided" in text


def test_a_sheet_holds_figures_as_numbers_unless_that_would_lose_digits():
    values = [figure(Decimal("0.09670"), "tCO2e/t"), figure(Decimal("12345678901234.56789"))]
    short, long = cells_of(render(document(table(["A", "B"], [values])), "xlsx"))[-2:]
    assert (short.value, short.number_format) == (0.0967, '#,##0.00000 "tCO2e/t"')
    assert long.value.replace("\u00a0", "") == "12345678901234.56789"


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("status", ["draft", "submitted", "not_verified", "returned", "some_new_status"])
def test_whatever_is_not_verified_says_that_it_cannot_be_used(status, format):
    assert "cannot be used in a CBAM declaration" in shown(document(say("x"), stamp=Stamp(status=status)), format)


def test_every_page_of_a_pdf_has_its_number_version_hash_and_mark():
    stamp = VERIFIED.model_copy(update={"status": "superseded", "superseded_by": 3})
    pages = pdf_pages(render(document(table(["Row"], [[str(n)] for n in range(120)]), stamp=stamp), "pdf"))
    assert len(pages) > 2
    assert "Version 3 has been verified and replaces this one" in pages[0]
    for number, page in enumerate(pages, 1):
        assert all(part in page for part in (f"Page {number} of {len(pages)}", "Version 2 · Superseded", stamp.sha256))
    assert all("SUPERSEDED" in page for page in pages[1:])


@pytest.mark.parametrize("format", FORMATS)
def test_a_frozen_version_gives_the_same_file_each_time(format):
    assert render(named("Works"), format) == render(named("Works"), format)


def test_a_pdf_says_so_when_no_font_has_a_character():
    text = shown(named("Works \U000f0001"), "pdf")
    assert "Works [U+F0001]" in text
    assert "Missing characters" in text
    assert "Missing characters" not in shown(named("宝山钢铁"), "pdf")


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", ["a\u202eb\x7f\x85\ufeff", "x" * 600, "word " * 900, "a\nb\tc\r\nd", "😀 حديد ไทย"])
def test_awkward_text_is_drawn(name, format):
    assert "Point" in shown(named(name), format)


def test_a_page_loads_nothing_and_its_policy_allows_its_own_stylesheet():
    content = render(named("Works"), "html")
    style = re.search(rb"<style>(.*?)</style>", content, re.S)[1]
    policy = response_headers(named("Works"), "html")["Content-Security-Policy"]
    assert (
        f"default-src 'none'; style-src 'sha256-{base64.b64encode(hashlib.sha256(style).digest()).decode()}'" in policy
    )
    assert not Page(content).attributes & {"style", "src", "href"}


def test_the_json_follows_its_schema_and_reads_back():
    content = render(named("Works"), "json")
    jsonschema.validate(json.loads(content), Document.model_json_schema(mode="serialization"))
    assert Document.model_validate_json(content) == named("Works")


def test_a_file_name_is_plain_whatever_the_installation_is_called():
    assert file_name(named('../Şişli "Çelik"\r\n'), "pdf") == "summary-sisli-celik-2027-v2.pdf"
    assert file_name(named("宝山钢铁"), "xlsx") == "summary-2027-v2.xlsx"


def test_a_tall_diagram_is_cut_between_its_boxes():
    strips = svg.draw_in_strips(diagram_of(*(f"Process {n}" for n in range(30))), 800)
    names = [title.text for strip in strips for title in ElementTree.fromstring(strip).iterfind(".//{*}title")]
    assert len(strips) == 4
    assert names == [f"Process {n}" for n in range(30)]


def test_a_strip_holds_only_the_arrows_that_cross_it():
    processes = [{"id": f"p{n}", "goods": [{"id": f"g{n}", "cn_code": "2804 10 00"}]} for n in range(60)]
    diagram = flow_diagram(read_activity({"processes": processes}).data)
    strips = svg.draw_in_strips(diagram, 800)
    assert len(strips) > 3 and len(diagram.arrows) == 60
    # Each arrow is level, so at most two beside each cut are drawn twice. The legend has one more.
    assert 61 <= sum(strip.count("<polyline") for strip in strips) <= 61 + 2 * (len(strips) - 1)
