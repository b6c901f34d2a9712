"""Recognising the template and reading its cells, as people really save it."""

import io
import random
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from api.formats.activity import dump_activity, load_activity
from api.formats.tables import TableError, TableLimits
from api.formats.workbook.arithmetic import NotArithmeticError, evaluate
from api.formats.workbook.conversion import convert_workbook
from domain.activity.reading import read_activity
from domain.reference import packaged
from tests.support.workbooks import REMELTER, SCREW_MAKER, SITE, Imported, workbook


@pytest.fixture(scope="module")
def clean():
    return Imported(workbook()).data


def refusal(content, limits=None):
    with pytest.raises(TableError) as raised:
        convert_workbook(content, "book.xlsx", 2026, packaged(), limits)
    return raised.value


def rewritten(content, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return file.getvalue()


def test_renamed_and_reordered_tabs_are_found_by_their_layout(clean):
    titles = {"A": "Tesis", "B": "排放", "D": "d processes", "E": "Sheet5", "S": "Ürünler", "V": "x"}
    assert Imported(workbook(titles=titles, change=lambda book: book.move_sheet("排放", 3))).data == clean


def test_a_huge_tab_of_the_users_own_is_passed_over(clean):
    content = workbook(titles={"B": "Fuels"}, change=lambda book: book.create_sheet("Log", 0).cell(90_000, 100, 1))
    assert Imported(content).data == clean


def test_a_copy_of_a_tab_is_ignored_beside_the_original_and_refused_without_it(clean):
    assert Imported(workbook(change=lambda book: book.copy_worksheet(book["B_EmInst"]))).data == clean
    twice = workbook(titles={"B": "Old"}, change=lambda book: book.copy_worksheet(book["Old"]))
    assert "both 'Old' and 'Old Copy' could be the sheet B_EmInst" in str(refusal(twice))


@pytest.mark.parametrize(
    "cells",
    [
        {"B!F17": "1 000", "B!J17": "56,1", "D!L17": "10,000.0"},
        {"B!F17": "１０００", "B!D17": " combustion ", "B!K17": "t CO₂/TJ", "S!F10": "7601.20.40", "S!F11": 76042100},
        {"B!F17": "=48000/H17", "D!L17": "=(2+3)*2000", "D!L32": "=$L$17*40%", "D!L54": "='B_EmInst'!F17*2.0196"},
        {"B!F14": 555, "B!F16": 7, "S!D9": "Example", "S!F9": "72071919", "B!AU17": "#DIV/0!"},
    ],
    ids=["numbers as text", "other spellings", "formulas without results", "sample rows and results"],
)
def test_the_same_inputs_written_another_way_give_the_same_data(clean, cells):
    assert Imported(workbook(REMELTER | cells)).data == clean


def test_an_input_formula_is_worked_out_afresh_and_only_otherwise_taken_as_saved(clean):
    def saved_as(formula, result):
        old, new = f"<f>{formula}</f><v></v>", f"<f>{formula}</f><v>{result}</v>"
        content = workbook(REMELTER | {"B!F17": f"={formula}"})
        return rewritten(
            content,
            lambda _, xml: (
                xml.replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>").replace(old.encode(), new.encode())
            ),
        )

    assert Imported(saved_as("500*2", 7)).data == clean
    assert Imported(saved_as("SUM(BA1:BA9)", 1000)).data == clean


def test_a_stale_result_is_pointed_out_and_not_used():
    review = Imported(workbook(REMELTER | {"S!I10": 9.9})).review
    assert str(review.goods[0].direct.workbook) == "0.20196"
    assert "shows 9.9 tCO2e/t for 'Melting'" in review.notes[-1]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("#DIV/0!", "the error #DIV/0!"),
        ("=SUM(A1:A2)", "saved without its result"),
        ("=F17+1", "saved without its result"),
        ("about 1000", "is not a number"),
        ("1.000", "decimal mark"),
        (-5, "negative"),
        (1e300, "too long"),
        (1e20, "out of range"),
        (True, "is not a number"),
        (None, "it is empty"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named_and_never_taken_as_zero(value, cause):
    imported = Imported(workbook(REMELTER | {"B!F17": value}))
    question = imported.questions["source_streams[0].quantity"]
    assert (question.code, question.severity) == ("workbook_cell_unreadable", "error")
    assert "B_EmInst!F17" in question.message and cause in question.message
    assert imported.direct == [None, None]
    imported.data["source_streams"][0]["quantity"] = "1000 t"
    assert (imported.questions, imported.direct) == ({}, ["0.20196", "0.46283"])


def test_an_ambiguous_number_is_settled_by_the_rest_of_its_column():
    data = Imported(workbook(REMELTER | {"D!L17": "10.000", "D!L54": "2019,6"})).data
    assert data["processes"][0]["goods"][0]["quantity"] == "10000 t"


@pytest.mark.parametrize(
    ("cells", "path", "place"),
    [
        ({"B!N17": 250}, "source_streams[0].oxidation_factor", "B_EmInst!N17"),
        ({"B!G17": "kg"}, "source_streams[0].quantity", "B_EmInst!G17"),
        ({"B!D17": "Burning"}, "source_streams[0].method", "B_EmInst!D17"),
        ({"S!F10": "7601"}, "processes[0].goods[0].cn_code", "Summary_Products!F10"),
        ({"A!I26": "Korea"}, "installation.country", "A_InstData!I26"),
        ({"A!I28": "north"}, "installation.latitude", "A_InstData!I28"),
        ({"D!L32": "#REF!"}, "processes[1].precursors[0].quantity", "D_Processes!L32"),
        ({"D!L54": "#N/A"}, "source_streams[0].used_in", "D_Processes!L54"),
        ({"D!M57": "#NAME?"}, "heat_flows[0].quantity", "D_Processes!M57"),
    ],
)
def test_a_value_that_the_data_cannot_hold_becomes_a_question_with_its_cell(cells, path, place):
    imported = Imported(workbook(REMELTER | cells))
    assert read_activity(imported.data).faults == []
    assert place in imported.questions[path].message


def test_an_error_in_a_text_cell_is_noted():
    assert (
        "A_InstData!I20 is read as empty: it holds the error #REF!."
        in Imported(workbook(REMELTER | {"A!I20": "#REF!"})).record.notes
    )


@pytest.mark.parametrize(
    ("text", "degrees"), [("16.6911279°", "16.691128"), ("16,5 S", "-16.500000"), ("16°30'36\"N", "16.510000")]
)
def test_coordinates_are_read_as_they_are_written(text, degrees):
    assert Imported(workbook(REMELTER | {"A!I28": text})).data["installation"]["latitude"] == degrees


def test_another_period_than_the_calendar_year_is_pointed_out():
    for end in ("2026-12-31", "31.12.2026", "12/31/2026", "31 December 2026", 46387):
        assert Imported(workbook(REMELTER | {"A!L9": end})).record.notes == []
    assert "covers 2026-01-01 to 2026-12-31" in Imported(workbook(), year=2027).record.notes[0]


def test_names_in_any_script_stay_and_get_ids_of_their_own():
    data = Imported(
        workbook(REMELTER | {"B!E17": "天然气", "A!L83": "outside", "S!D10": "outside", "S!H10": "Press"})
    ).data
    assert (data["installation"]["name"], data["source_streams"][0]["name"]) == ("Şişli Çelik", "天然气")
    assert [data["source_streams"][0]["id"], *(each["id"] for each in data["processes"])] == [
        "source_streams",
        "outside_2",
        "press_2",
    ]


def test_the_blank_template_is_refused():
    assert "has not been filled in" in str(refusal(workbook(SITE)))


def test_another_workbook_or_template_is_refused():
    file = io.BytesIO()
    openpyxl.Workbook().save(file)
    assert "not the Commission's CBAM communication template" in str(refusal(file.getvalue()))
    assert "but 'ETS monitoring plan'" in str(refusal(workbook(REMELTER | {"V!B2": "ETS monitoring plan"})))


def test_a_template_whose_rows_have_moved_or_that_lacks_a_sheet_is_refused():
    assert "B_EmInst!C91 should read '75'" in str(
        refusal(workbook(change=lambda book: book["B_EmInst"].insert_rows(20)))
    )
    assert "sheet E_PurchPrec is missing" in str(
        refusal(workbook(change=lambda book: book.remove(book["E_PurchPrec"])))
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"%PDF-1.7\n", "PDF"), (b"", "empty"), (b"a,b\n1,2\n", "not an XLSX workbook"), (b"PK\x03\x04 cut", "damaged")],
)
def test_a_file_that_is_no_workbook_is_named_for_what_it_is(content, message):
    assert message in str(refusal(content)) and "CSV" not in str(refusal(content))


def test_a_workbook_past_a_limit_is_refused_before_it_is_loaded():
    assert refusal(workbook(), TableLimits(max_unzipped_bytes=5000)).code == "too_large"
    assert refusal(workbook(), TableLimits(max_bytes=1000)).code == "too_large"
    assert refusal(workbook(REMELTER | {"B!XFD1048576": 1})).code == "too_large"


@pytest.mark.parametrize(("formula", "value"), [("1+2*3", 7), ("-(1-4)/2", "1.5"), ("2*-A1", -20), ("1E3*5%", 50)])
def test_arithmetic_follows_the_usual_order(formula, value):
    assert evaluate(formula, lambda sheet, address: Decimal(10)) == Decimal(value)


@pytest.mark.parametrize("formula", ["", "1/0", "2^3", "LOG10(5)", "(1", "1)", "1 2", "A1:A2", "(" * 300])
def test_anything_but_arithmetic_is_left_to_the_saved_result(formula):
    with pytest.raises(NotArithmeticError):
        evaluate(formula, lambda sheet, address: Decimal(10))


ODD_VALUES = [
    None,
    0,
    -1,
    0.5,
    100,
    1e14,
    1e-14,
    1e99,
    True,
    "#N/A",
    "=1/0",
    "=L16",
    "1,500",
    "5 %",
    "x" * 900,
    "\u202e",
]
ODD_VALUES += ["Mass Balance", "Slope method", "Overvoltage method", "N2O", "CO2", "1000Nm3", "tCO2/t", "Melting"]
ODD_VALUES += ["Cement", "Hydrogen", "Sintered Ore", "Electricity (export to EU)", "76012040", "27160000", "DE"]
INPUTS = [*REMELTER, *SCREW_MAKER, "A!E85", "A!G83", "A!I28", "D!L97", "D!L146", "S!AB10", "S!AG10", "S!F12", "S!D12"]
INPUTS += [f"B!{column}{row}" for row in (17, 18) for column in "DFGHJKLNPR"]
INPUTS += [f"B!{column}98" for column in ("D", "E", "F", "AG", "AH", "AI", "AK", "AM", "AT")]
INPUTS += [f"B!{column}113" for column in "DERVXZ"]
INPUTS += [f"D!{column}{top + row}" for column in "LM" for row in (57, 58, 61, 62, 71, 72) for top in (0, 65)]


def spoilt(seed):
    dice = random.Random(seed)
    changes = {dice.choice(INPUTS): dice.choice(ODD_VALUES) for _ in range(dice.randint(1, 25))}
    return workbook(dice.choice([REMELTER, SCREW_MAKER]) | changes)


@pytest.mark.parametrize("seed", range(40))
def test_whatever_the_cells_hold_the_draft_can_be_saved_and_reviewed(seed):
    try:
        imported = Imported(spoilt(seed))
    except TableError as error:
        assert "has not been filled in" in str(error)
        return
    assert read_activity(load_activity(dump_activity(imported.data).encode())).faults == []
    assert len(imported.review.goods) == sum(len(process["goods"]) for process in imported.data["processes"])


def damaged(seed, content):
    dice = random.Random(seed)

    def spoil(name, xml):
        if dice.random() < 0.15:
            at = dice.randrange(len(xml))
            return xml[:at] + dice.choice([b"", b"<", b'"', b"9999", b"\x00", b"&x;"]) + xml[at + dice.randint(0, 9) :]
        return xml

    return rewritten(content, spoil)


def test_a_damaged_file_is_read_or_refused_but_never_breaks_the_reader():
    content, outcomes = workbook(), set()
    for seed in range(60):
        try:
            outcomes.add(bool(Imported(damaged(seed, content)).data["processes"]))
        except TableError:
            outcomes.add(False)
    assert outcomes == {True, False}
