"""The figures taken from Implementing Regulation (EU) 2025/2547, compared with its English and its French text."""

import re
from decimal import Decimal

import pytest

from domain.reference import packaged

TABLES = packaged()


@pytest.fixture(params=["en", "fr"])
def act(request, shared):
    text = (shared / "law" / f"2025-2547.{request.param}.txt").read_text(encoding="utf-8")
    return re.sub(r"\{,\}", ",", text)


def figures_between(act, start, end):
    part = act[re.search(start, act).end() :]
    part = re.sub(r"\(\d\)", "", part[: re.search(end, part).start()])
    return [Decimal(figure.replace(",", ".")) for figure in re.findall(r"(?<![\w,])\d+(?:,\d+)?(?![\w,])", part)]


def in_order(wanted, printed):
    """Page numbers, years and footnotes stand between the figures."""
    rest = iter(printed)
    return len(wanted) > 0 and all(Decimal(figure) in rest for figure in wanted)


def cells(table, columns, keep=lambda row: True):
    return [row[column] for row in TABLES.all_rows(table) if keep(row) for column in columns if row[column]]


def test_fuels_and_materials_are_those_of_annex_ii_g(act):
    printed = figures_between(act, r"G\.\s+(STANDARD FACTORS|FACTEURS STANDARD)", r"ANNEXE? III\n")
    per_energy = cells("materials", ["tco2_per_tj", "gj_per_t"])
    per_mass = cells("materials", ["tco2_per_t"], lambda row: row["kind"] in ("carbonate", "oxide"))
    table_5 = ["dri", "eaf_carbon_electrodes", "eaf_charge_carbon", "hbi", "converter_gas", "petcoke", "pig_iron"]
    metals = map(TABLES.material, [*table_5, "iron_scrap", "steel_scrap"])
    assert (len(per_energy), len(per_mass)) == (102, 12)
    assert in_order([*per_energy, *per_mass, *(x for one in metals for x in (one.tc_per_t, one.tco2_per_t))], printed)


def test_warming_potentials_and_sector_factors_are_those_of_the_act(act):
    squeezed = re.sub(r"\s|\\,", "", act)
    sector = cells("materials", ["tco2_per_t", "tco2_per_nm3"], lambda row: not row["tco2_per_tj"])[-5:]
    for figure in (*sector, *cells("global_warming_potentials", ["gwp"])):
        assert re.search(rf"{figure.replace('.', ',')}(\\text{{)?t", squeezed), figure


def test_pfc_factors_are_those_of_annex_ii_b7(act):
    printed = figures_between(act, r"B\.7\.1\.\s", r"B\.7\.3\.\s")
    assert in_order(cells("pfc_factors", ["cf4_factor", "c2f6_fraction"]), printed)


def test_reference_efficiencies_are_those_of_annex_iii_c(act):
    part = act[re.search(r"C\.\s+(HARMONISED EFFICIENCY|VALEURS HARMONISÉES)", act).end() :]
    rows = re.findall(r"\b([SLGO]\d+)\s[^\n]*?((?:\s+(?:\d\d(?:,\d)?|—))+)[ \t]*\n", part)[:28]
    assert len(rows) == 28
    electricity = [(built, "electricity") for built in (2011, 2012, 2016)]
    heat = [(built, medium) for built in (2015, 2016) for medium in ("hot_water", "steam", "exhaust")]
    compared = 0
    for number, (category, text) in enumerate(rows):
        figures = text.replace(",", ".").split()
        for (built, output), figure in zip(
            (electricity if number < 14 else heat)[-len(figures) :], figures, strict=True
        ):
            if figure != "—":
                assert TABLES.reference_efficiency(category, built, output).value * 100 == Decimal(figure)
                compared += 1
    assert compared == len(TABLES.all_rows("reference_efficiencies"))
