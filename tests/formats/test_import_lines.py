import io
from datetime import date, datetime
from decimal import Decimal as D

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api.formats.import_lines import ReadingOptions, read_import_lines
from api.formats.tables import TableError
from domain.reference import packaged

HEADER = "Date,Importer,CN code,Net mass (kg),MWh,Origin,Supplier,Production year,Composition\n"
CLEAN = HEADER + (
    "2027-03-04,DE123456789,25232900,1500.5,,TR,Şişli Çimento,2026,95 %\n2027-03-25,DE123456789,27160000,,12.5,RS,,,\n"
)
EXPECTED = [
    (date(2027, 3, 4), "DE123456789", "25232900", D("1.5005"), "TR", "Şişli Çimento", 2026, D("0.95")),
    (date(2027, 3, 25), "DE123456789", "27160000", D("12.5"), "RS", None, None, None),
]


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_import_lines(content, "imports", packaged(), ReadingOptions(**options))


def facts(result):
    assert result.faults == []
    names = ("day", "importer", "cn_code", "quantity", "origin", "supplier", "production_year", "content")
    return [tuple(getattr(line, name) for name in names) for line in result.lines]


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_clean_file_gives_its_lines(encoding):
    assert facts(read(CLEAN.encode(encoding))) == EXPECTED


def test_a_customs_export_gives_the_clean_files_lines():
    text = (
        "Imports of March\n\n"
        "Seller;Producer;Country of origin;Invoice;Acceptance date;Importer EORI;Commodity code;Gross mass (kg);"
        "Net weight in t;Supplementary units;Year of production;Clinker content (%)\n"
        "Trader;  Şişli   Çimento ;TÜRKİYE;;04/03/2027;de 123456789;2523 29 00;1600;1,5005;;2026;95\n\n"
        ";;XS;;25/03/2027;DE123456789;2716.00.00;0;0;12,5;n/a;\n"
        "Total;;;;;;;1600;1,5005;;;\n"
    )
    result = read(text.encode("cp1254"), encoding="cp1254")
    assert facts(result) == EXPECTED
    assert result.notes == ["imports, row 7 is a total and was not read as a line."]


@pytest.mark.parametrize(
    ("header", "row", "last"),
    [
        (
            "Annahmedatum;Einführer EORI;Warennummer;Ursprungsland;Eigenmasse (kg);Rohmasse (kg);Versender",
            "13.02.2026;DE123456789;31052010;Türkei;1.250,5;1.300;Acme",
            "Gesamtergebnis;;;;1.250,5;;",
        ),
        (
            "N°;Date de dédouanement;Importateur;Nomenclature;Origine;Masse nette en kg;Fournisseur",
            "17;13/02/2026;DE123456789;3105 20 10;Turquie;1 250,5;Acme",
            ";;;;;1 250,5;",
        ),
        (
            "Aangiftedatum;Importeur;Goederencode;Land van oorsprong;Nettogewicht (kg);Leverancier",
            "13-02-2026;DE123456789;31052010;Turkije;1250,5;Acme",
            "Totaal;;;;1250,5;",
        ),
        (
            "Data zgłoszenia;Importer;Kod CN;Kraj pochodzenia;Masa netto [kg];Dostawca",
            "2026-02-13;DE123456789;31052010;Turcja;1 250,5;Acme",
            "Razem;;;;1 250,5;",
        ),
        (
            "Date,Importer (13 04),33 Commodity code,Country,Box 34a Origin of goods,"
            "Weight (gross kg),Weight (net kg),Seller",
            "2026-02-13,DE123456789,31052010,GB,TR,1300,1250.5,Acme",
            ",,31052010 Total,,,,1250.5,",
        ),
        (
            "ImportDate,Importer address,Importer of record,CNCode,Quantity,NetMassKg,"
            "Proof of origin,OriginCtry,Supplier company",
            "20260213,Hamburg,DE123456789,31052010,50,1250.5,EUR.1,TUR,Acme",
            "Printed on 2026-03-01",
        ),
    ],
)
def test_the_exports_of_other_customs_systems_give_the_same_line(header, row, last):
    result = read("\n".join([header, row, last]))
    assert facts(result) == [(date(2026, 2, 13), "DE123456789", "31052010", D("1.2505"), "TR", "Acme", None, None)]
    assert "row 3 is a" in result.notes[-1]


@pytest.mark.parametrize(
    ("name", "code"), [("Chine", "CN"), ("Vereinigte Staaten", "US"), ("Indie", "IN"), ("Egitto", "EG")]
)
def test_an_origin_is_read_in_the_languages_of_the_union(name, code):
    assert read(HEADER + f"2026-01-05,X,73181588,5,,{name},,,").lines[0].origin == code


@pytest.mark.parametrize(
    "row",
    [
        "2026-01-05,X,,5,,CN,Total Energies,,",
        ",X,73181588,5,,CN,Total Energies,,",
        ",,,7,,,,,",
        "2026-01-05,X,73181588,5,,Kongo,,,",
    ],
)
def test_a_faulty_line_is_never_passed_over_as_a_total_or_guessed(row):
    assert read(CLEAN + row).faults


def test_columns_that_may_hold_the_importer_are_named_when_none_was_found():
    (note,) = read("Date,Client,CN code,Net mass (t),Origin,Supplier\n2026-01-05,A,73181588,5,CN,B").notes
    assert "no column was found for the importer" in note and "'Client'" in note


def test_a_workbook_gives_the_lines_of_all_its_sheets():
    header = ["date", "importer", "cn_code", "quantity", "unit", "origin", "supplier", "production_year", "composition"]
    cement = [datetime(2027, 3, 4, 9), "DE123456789", 25232900, 1500.5, "KG", "TR", "Şişli Çimento", 2026, 0.95]  # noqa: DTZ001
    power = [date(2027, 3, 25), "DE123456789", 27160000.0, 12500, "kWh", "Serbia"]
    result = read(workbook(About=[["Our imports"]], Goods=[header, cement], Power=[[], header, power]))
    assert facts(result) == EXPECTED
    assert [(line.sheet, line.row) for line in result.lines] == [("Goods", 2), ("Power", 3)]
    assert "'About'" in result.notes[0]


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("soon,X,73181588,5,,CN,,,", "A", "not a date"),
        ("2026-01-05,,73181588,5,,CN,,,", "B", "importer is missing"),
        ("2026-01-05,X,731815,5,,CN,,,", "C", "Eight digits are needed"),
        ("2026-01-05,X,,5,,CN,,,", "C", "CN code is missing"),
        ("2026-01-05,X,73181588,,,CN,,,", "D", "net mass is missing"),
        ("2026-01-05,X,73181588,-5,,CN,,,", "D", "negative"),
        ("2026-01-05,X,73181588,1e29,,CN,,,", "D", "Check its unit"),
        ("2026-01-05,X,73181588,NaN,,CN,,,", "D", "not a number"),
        ("2026-01-05,X,73181588,5 lb,,CN,,,", "D", "not a unit"),
        ("2026-01-05,X,27160000,5,,RS,,,", "D", "counted in MWh"),
        ("2026-01-05,X,73181588,5,,Korea,,,", "F", "Which Korea"),
        ("2026-01-05,X,73181588,5,,,,,", "F", "origin is missing"),
        ("2026-01-05,X,73181588,5,,N/A,,,", "F", "origin is missing"),
        (f"2026-01-05,X,73181588,5,,CN,{'x' * 201},,", "G", "longer than"),
        ("2026-01-05,X,73181588,5,,CN,,2027,", "H", "cannot be made in 2027"),
        ("2027-01-05,X,73181588,5,,CN,,2026/27,", "H", "one calendar year"),
        ("2026-01-05,X,25232900,5,,CN,,,120 %", "I", "at most 100 %"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named_and_no_line_is_given(row, column, cause):
    result = read(CLEAN + row)
    (fault,) = result.faults
    assert f"row 4, column {column}" in str(fault)
    assert cause in str(fault)
    assert result.lines == []


def test_a_spreadsheet_error_is_named_with_its_sheet():
    rows = [["Date", "CN code", "Net mass (t)", "Origin"], ["2026-01-05", 73181588, "#DIV/0!", "CN"]]
    (fault,) = read(workbook(March=rows)).faults
    assert all(part in str(fault) for part in ("March", "row 2, column C", "#DIV/0!"))


def test_what_a_file_leaves_open_is_asked_and_can_be_answered():
    text = "Date;CN code;Net mass;Origin\n03/04/2026;73181588;1,500;CN\n"
    assert ["could be 4 March" in str(fault) or "ambiguous" in str(fault) for fault in read(text).faults] == [True] * 2
    (fault,) = read(text, date_order="dmy", decimal_mark=",").faults
    assert "kg or t" in str(fault)
    (line,) = read(text, date_order="dmy", decimal_mark=",", mass_unit="t").lines
    assert (line.day, line.quantity) == (date(2026, 4, 3), D("1.5"))


def test_a_unit_that_the_file_states_is_never_overruled():
    text = "Date,CN code,Net mass ({}),Unit,Origin\n2026-01-05,73181588,2000,{},CN\n"
    assert read(text.format("kg", "pcs"), mass_unit="t").lines[0].quantity == 2
    assert read(text.format("lb", ""), mass_unit="t").faults
    assert read(text.format("kg", "t")).faults


def test_other_goods_of_a_customs_export_are_kept_whatever_their_cells_hold():
    result = read(HEADER + "2026-01-05,X,84713000,,,QV,,,\n2026-01-05,X,8051022,5,,ZA,,,\n")
    assert [(line.cn_code, line.quantity) for line in result.lines] == [("84713000", None), ("08051022", D("0.005"))]


@pytest.mark.parametrize(
    ("cell", "content"), [("15", "0.15"), ("0.15", "0.15"), ("150 kgN/t", "0.15"), ("15-5-20", "0.15"), ("1 %", "0.01")]
)
def test_a_nitrogen_content_is_read_in_its_usual_forms(cell, content):
    assert read(HEADER + f"2026-01-05,X,31052010,5,,MA,,,{cell}").lines[0].content == D(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Date,CN code,Origin\n", "no column for: Net mass"),
        (HEADER, "no import lines"),
        ("a,b\n1,2", "no import lines"),
    ],
)
def test_a_file_without_lines_says_what_is_expected(content, message):
    with pytest.raises(TableError, match=message):
        read(content)


NOISE = st.one_of(
    st.binary(max_size=6),
    st.text(max_size=6).map(str.encode),
    st.text(alphabet='0123456789,.;-+eE%"/: \t\r\n', max_size=40).map(str.encode),
    st.sampled_from([b"NaN", b"Infinity", b"1e999999", b"9" * 5000, b"0000-00-00", b"\x00", "²٣".encode()]),
)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(0, len(CLEAN)), st.integers(0, 12), NOISE), min_size=1, max_size=3))
def test_a_damaged_file_gives_storable_lines_or_a_message(damages):
    content = CLEAN.encode()
    for at, length, noise in damages:
        content = content[:at] + noise + content[at + length :]
    try:
        lines = read(content).lines
    except TableError as error:
        assert "imports" in str(error)
        return
    for line in lines:
        assert all(number is None or (number.is_finite() and number >= 0) for number in (line.quantity, line.content))
        assert b"\x00" not in f"{line.supplier}{line.importer}{line.reference}".encode()
