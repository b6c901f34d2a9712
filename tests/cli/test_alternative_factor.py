"""Annex II Eq. 36-37 and 39-40, on the example: each year 500 GWh move from lignite (1.1 t) to gas (0.4 t)."""

import json

import pytest
from typer.testing import CliRunner

from api.cli.main import build
from tests.support.checkout import EXAMPLES

EXAMPLE = EXAMPLES / "alternative-factor" / "generation.csv"


def run(file, *options, year="2026"):
    arguments = ["alternative-factor", str(file), "--year", year, *options]
    return CliRunner().invoke(build(arguments), arguments)


@pytest.mark.parametrize(
    ("options", "first_year", "first_factor", "factor"),
    [
        (["--purpose", "import"], 2020, "0.96000", "0.89000"),
        (["--purpose", "import", "--recent"], 2021, "0.92500", "0.85500"),
        (["--purpose", "grid"], 2020, "0.48000", "0.44500"),
    ],
)
def test_imports_average_fossil_generation_and_the_grid_all_of_it(options, first_year, first_factor, factor):
    result = json.loads(run(EXAMPLE, *options, "--json").stdout)
    assert (result["years"][0]["year"], result["years"][0]["factor"]) == (first_year, first_factor)
    assert result["factor"] == factor


def test_a_missing_year_gives_no_factor():
    result = run(EXAMPLE, "--purpose", "grid", year="2028")
    assert result.exit_code == 1
    assert "There is no generation for 2026" in result.stdout
    assert "Five-year factor" not in result.stdout


def test_a_table_as_people_save_it_gives_the_same_factor(tmp_path):
    text = "Üretim istatistikleri\n\n" + EXAMPLE.read_text().replace(",", ";").replace(";1100", ";1100,0")
    (tmp_path / "a.csv").write_bytes(text.encode("cp1254"))
    assert "0.89000 tCO2/MWh" in run(tmp_path / "a.csv", "--purpose", "import").stdout


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("8000", "lots", "row 2, column D: 'lots' is not a number"),
        ("2020,lignite,yes", "2020,lignite,perhaps", "row 2, column C"),
        (" (GWh)", "", "row 1, column D: the heading has no unit"),
        ("fossil", "kind", "there is no header like"),
    ],
)
def test_an_unreadable_table_names_its_place(tmp_path, old, new, words):
    (tmp_path / "a.csv").write_text(EXAMPLE.read_text().replace(old, new))
    result = run(tmp_path / "a.csv", "--purpose", "import")
    assert result.exit_code == 2
    assert words in result.stderr
