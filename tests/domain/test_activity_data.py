import copy
import random

import pytest

from api.formats.activity import load_activity
from domain.calculation import calculate
from tests.support.checkout import EXAMPLES
from tests.support.plants import example, finding, good, run


def test_all_faults_come_in_one_pass_and_leave_the_other_figures():
    data = example("cement")
    data["source_streams"][1]["quantity"] = "88000 GJ/t"
    data["source_streams"][3]["nvc"] = data["source_streams"][3].pop("ncv")
    data["processes"][1]["goods"][0]["clinker_content"] = 95
    result = calculate(data)
    assert {error.path for error in result.errors} == {
        "source_streams[1].quantity",
        "source_streams[3].nvc",
        "processes[1].goods[0].clinker_content",
    }
    assert "Did you mean 'ncv'?" in finding(result, "unknown_field").message
    assert (result.totals.direct, result.totals.indirect) == (None, 121359)
    assert str(good(result, "clinker").per_tonne.indirect) == "0.04069"


@pytest.mark.parametrize(("name", "misspelt"), [("source_streams", "source_stream"), ("precursors", "precursor")])
def test_a_misspelt_list_is_not_taken_for_an_empty_one(name, misspelt):
    data = example("cement")
    block = data if name in data else data["processes"][1]
    block[misspelt] = block.pop(name)
    assert good(calculate(data), "cement").per_tonne.direct is None


@pytest.mark.parametrize("code", ["7318 15 88", "7318.15.88", "73181588.0", 73181588.0, 73181588])
def test_every_spelling_of_a_cn_code_is_one_code(code):
    assert run(processes=[{"goods": [{"cn_code": code, "quantity": "1 t"}]}]).goods[0].cn_code == "73181588"


@pytest.mark.parametrize(
    "fields", [{"period": {"start": "2026-04-01", "end": "2027-03-31"}}, {"year": "2026/27"}, {"year": 2025}]
)
def test_the_period_is_a_calendar_year_from_2026(fields):
    (error,) = run(**fields).errors
    assert "calendar year" in error.message


@pytest.mark.parametrize(("id", "code"), [("works", "duplicate_id"), ("outside", "reserved_id")])
def test_ids_are_unique_and_two_are_reserved(id, code):
    assert finding(run(f"energy_units: [{{id: {id}, kind: boiler, heat: 1 TJ}}]"), code).severity == "error"


def test_evidence_that_names_a_missing_file_proves_nothing():
    data = example("cement")
    data["source_streams"][2]["biomass_evidence"] = {"file": "proof.pdf"}
    result = calculate(data)
    assert finding(result, "file_missing").path == "source_streams[2].biomass_evidence"
    assert result.totals.direct == 1037310 + 6225  # 500 TJ x 83 x 15 %


def test_a_dot_among_decimal_commas_draws_a_warning():
    streams = "source_streams: [{method: process, quantity: 1.500 t, emission_factor: '%s tCO2/t', used_in: works}]"
    assert finding(run(streams % "0,44"), "decimal_mark_doubtful").path == "source_streams[0].quantity"
    assert "decimal_mark_doubtful" not in {one.code for one in run(streams % "0.44").findings}


@pytest.mark.parametrize(
    "raw", [None, [], "text", {}, {"processes": 5}, {"processes": [None]}, {1: 2}, {"year": "\ud800"}]
)
def test_what_is_no_document_gives_errors(raw):
    result = calculate(raw)
    assert result.errors and result.model_dump_json()


ODD = [
    None,
    "",
    0,
    -1,
    True,
    [],
    {},
    [[]],
    {"file": "x"},
    "x",
    "\x00",
    "0 t",
    "0 %",
    "0 TJ",
    "0 MWh",
    "1e30 t",
    "1e-30 t",
    "1e30 MWh",
    "0 GJ/t",
    "0 tCO2/t",
    "0 g/mol",
    "100 %",
    "outside",
    "non_cbam",
    "rest",
    "2716 00 00",
    "2814 10 00",
    "chp",
    "output",
    2199,
]


def places(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


@pytest.mark.parametrize(
    "file", sorted(EXAMPLES.rglob("*.yaml")), ids=lambda file: file.relative_to(EXAMPLES).as_posix()
)
def test_a_damaged_document_gives_findings_and_no_figure_goes_missing_without_an_error(file):
    original, chance = load_activity(file.read_bytes()), random.Random(file.name)
    for _ in range(40):
        data = copy.deepcopy(original)
        spots = list(places(data))
        for block, key in chance.sample(spots, 2):
            other, other_key = chance.choice(spots)
            block[key] = copy.deepcopy(chance.choice(ODD) if chance.random() < 0.7 else other[other_key])
        result = calculate(data)
        figures = [
            result.totals.direct,
            result.totals.indirect,
            *(one.per_functional_unit.total for one in result.goods),
        ]
        figures += [figure for one in result.goods for figure in (one.sefa, one.default_share)]
        assert result.errors or None not in figures, data
        assert result.model_dump_json()


@pytest.mark.parametrize("name", ["data_gaps", "representatives"])
def test_a_bad_entry_of_a_reporting_list_is_named_and_the_data_is_left_as_it_was(name):
    data = example("cement") | {"reporting": {name: ["Jane Doe", {"misspelt": "x"}]}}
    before = copy.deepcopy(data)
    assert [error.path for error in calculate(data).errors] == [f"reporting.{name}[0]", f"reporting.{name}[1].misspelt"]
    assert data == before
