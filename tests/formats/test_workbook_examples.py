"""The Commission's own filled examples, as published and after LibreOffice has saved them again."""

import shutil
import subprocess
from decimal import Decimal

import pytest

from api.formats.tables import TableError
from api.formats.workbook.conversion import convert_workbook
from domain.reference import packaged
from tests.support.workbooks import VERIFICATION, Imported

# Direct tCO2e per tonne of each good, as the workbooks show them.
SHOWN = {
    "cement": ["0.78521"],
    "blast-furnace": ["1.53898"] * 4,
    "aluminium": ["1.55500", "1.69808"],
    "hydrogen": ["8.48785", "0.00000"],
    "electric-arc": ["1.00149", *["1.43961"] * 3],
    "screws": ["2.00694", "1.95245"],
    "fertiliser": ["0.30964"],
}
PRECURSOR_CODES = {
    "electric-arc": ["7206 10 00", "7202 60 00", "7202 41 90", "7202 11 80"],
    "screws": ["7213 91 10", "7221 00 10"],
    "fertiliser": ["3102 10 19", "2814 10 00"],
}


@pytest.fixture
def example(shared):
    return lambda name: Imported((shared / "workbooks" / f"{name}.xlsx").read_bytes())


def codes(imported):
    return [reason.code for reason in imported.review.goods[0].direct.reasons]


@pytest.mark.parametrize("name", SHOWN)
def test_the_workbooks_own_figures_follow_from_its_inputs_and_every_error_is_a_question(example, name):
    imported = example(name)
    review = imported.review
    assert (review.template_version, [str(good.direct.workbook) for good in review.goods]) == ("2.1", SHOWN[name])
    assert {error.path for error in imported.result.errors} <= {question.path for question in review.questions}


@pytest.mark.parametrize(
    ("name", "unproven", "why"),
    [("cement", "0.78993", ["biomass"]), ("blast-furnace", "1.64460", ["biomass", "waste_gas"])],
)
def test_the_figure_is_higher_until_the_evidence_is_given(example, name, unproven, why):
    imported = example(name)
    assert (set(imported.direct), codes(imported)) == ({unproven}, why)
    for path in imported.questions:
        if path.endswith("evidence"):
            listed, index, field = path.replace("].", "[").split("[")
            imported.data[listed][int(index)][field] = "Certificate 12"
    assert (imported.direct, codes(imported)) == (SHOWN[name], [])


def test_aluminium_comes_out_the_same(example):
    ours = example("aluminium").direct
    assert all(abs(Decimal(a) - Decimal(b)) <= Decimal("0.0001") for a, b in zip(ours, SHOWN["aluminium"], strict=True))


def test_the_two_hydrogen_processes_become_one(example):
    imported = example("hydrogen")
    assert (len(imported.data["processes"]), set(imported.direct), codes(imported)) == (
        1,
        {"8.30662"},
        ["processes_merged"],
    )


@pytest.mark.parametrize("name", PRECURSOR_CODES)
def test_the_figures_are_the_same_once_each_precursor_has_its_code_and_verification(example, name):
    imported = example(name)
    for precursor, code in zip(imported.data["purchased_precursors"], PRECURSOR_CODES[name], strict=True):
        precursor["cn_code"], precursor["actual"]["verification"] = code, VERIFICATION
    assert imported.direct == SHOWN[name]


def test_the_blank_template_is_refused(example):
    with pytest.raises(TableError, match="has not been filled in"):
        example("blank")


def test_a_workbook_saved_again_by_libreoffice_gives_the_same_data(shared, example, tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path]
    subprocess.run([*command, shared / "workbooks" / "electric-arc.xlsx"], check=True, capture_output=True)
    again, first = Imported((tmp_path / "electric-arc.xlsx").read_bytes()), example("electric-arc")
    assert (again.data, again.review) == (first.data, first.review)


def test_a_question_for_a_cn_code_offers_the_few_that_the_category_has(shared):
    content = (shared / "workbooks" / "fertiliser.xlsx").read_bytes()
    questions = convert_workbook(content, "fertiliser.xlsx", 2026, packaged()).record.questions
    assert any(question.message.endswith("It is one of 2814 10 00, 2814 20 00.") for question in questions)
