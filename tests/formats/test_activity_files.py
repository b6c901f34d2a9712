import json
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api.formats.activity import ActivityFileError, ActivityLimits, dump_activity, load_activity

YAML = "year: 2026\ninstallation:\n  name: Şişli Çelik\nprocesses:\n  - id: kiln\n    electricity: 5 MWh\n"
DATA = {"year": 2026, "installation": {"name": "Şişli Çelik"}, "processes": [{"id": "kiln", "electricity": "5 MWh"}]}
JSON = json.dumps(DATA, ensure_ascii=False, indent="\t")
fuzz = settings(max_examples=150, derandomize=True, deadline=None, database=None)


def refusal(content, name="plant.yaml", **limits):
    with pytest.raises(ActivityFileError) as caught:
        load_activity(content if isinstance(content, bytes) else content.encode(), name, ActivityLimits(**limits))
    return caught.value


@pytest.mark.parametrize("text", [YAML, JSON])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_unicode_encoding_and_line_end_gives_the_same_data(text, encoding, newline):
    assert load_activity(text.replace("\n", newline).encode(encoding)) == DATA


@pytest.mark.parametrize(
    "text",
    [
        YAML.replace("  ", "\t"),
        YAML.replace("\n  ", "\n\t"),
        YAML.replace("  ", "\u00a0\u00a0"),
        YAML.replace(": ", ":\u00a0"),
        f"```yaml\n{YAML}```\n",
        f"---\n{YAML}...\n",
        f"{YAML}---\n",
        JSON.replace('"5 MWh"', '"5 MWh", // from the meter'),
        f"// From the plant's system\n{JSON}",
    ],
)
def test_tabs_pasted_spaces_markers_and_json_comments_change_nothing(text):
    assert load_activity(text.encode()) == DATA


@pytest.mark.parametrize("written", ["NO", "yes", "010", "0x1F", "12:30", "1_000", "1.50", "1e3", "2026-05-01", ".nan"])
def test_a_scalar_that_yaml_would_guess_at_stays_its_text(written):
    assert load_activity(f"value: {written}".encode()) == {"value": written}


def test_json_numbers_never_pass_through_a_float():
    data = load_activity(b'{"a": 0.12345678901234567890123, "b": 12345678901234567890, "c": 7, "d": null, "e": NaN}')
    assert data == {"a": "0.12345678901234567890123", "b": "12345678901234567890", "c": 7, "d": None, "e": "NaN"}


def test_commas_in_a_number_between_braces_do_not_split_it():
    data = load_activity(b"a: {quantity: 1,255,000 t, factor: 0,4344 tCO2/t, id: x}")
    assert data == {"a": {"quantity": "1,255,000 t", "factor": "0,4344 tCO2/t", "id": "x"}}


def test_anchors_and_merges_give_independent_copies():
    data = load_activity(b"a: &fuel {ncv: 25 GJ/t, in: [x]}\nb: {<<: *fuel, ncv: 26 GJ/t}\nc: *fuel")
    assert data["b"] == {"ncv": "26 GJ/t", "in": ["x"]}
    assert data["c"] == data["a"]
    assert data["c"]["in"] is not data["a"]["in"]


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("name: Şişli\nyear: 2026\nyear: 2027", 3, 1, "'year' is given twice"),
        ('{"year": 2026,\n "year": 2027}', 2, 2, "'year' is given twice"),
        ('{"year": 2026\n "format": 1}', 2, 2, "not valid JSON"),
        ("year: 2026\nname: Plant: north", 2, 12, "in quotes"),
        ("year: 2026\nname: 'Plant\n", 2, 7, "not closed"),
        ("year: 2026\n---\nyear: 2027", 3, 1, "second document"),
        ("a: !!python/object:os.system x", 1, 4, "is not supported"),
        ("a: &a [*a]", 1, 8, "no earlier anchor"),
        ("a: b\x00c", 1, 5, "U+0000"),
        ('{"a": "\\ud800"}', 1, 7, "half of a Unicode character"),
        ('a: "\\0"', 1, 4, "NUL"),
    ],
)
def test_a_fault_names_its_line_column_and_cause(text, line, column, words):
    error = refusal(text)
    assert (error.line, error.column) == (line, column)
    assert str(error).startswith(f"plant.yaml, line {line}, column {column}: ")
    assert words in str(error)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), (b"# later", "empty"), (b"- a", "not a map"), (b"%PDF-1.7", "a PDF"), (b"PK\x03\x04", "Office")],
)
def test_a_file_of_another_kind_is_named(content, words):
    assert words in str(refusal(content))


def test_a_legacy_code_page_is_accepted_only_where_it_cannot_be_misread():
    assert load_activity("# Doğal gaz\nquantity: 5 Nm³".encode("cp1254")) == {"quantity": "5 Nm³"}
    error = refusal(YAML.encode("cp1254"))
    assert error.line == 3
    assert "Save the file as UTF-8" in str(error)


def test_each_limit_holds_at_its_boundary_and_is_named():
    assert load_activity(b"a: " + b"[" * 19 + b"]" * 19)
    assert "20 levels" in str(refusal("a: " + "[" * 20 + "]" * 20))
    assert "20 levels" in str(refusal('{"a":' + "[" * 100_000 + "]" * 100_000 + "}"))
    assert len(load_activity(b"a: [" + b"1," * 5000 + b"]")["a"]) == 5000
    assert "5,000 entries" in str(refusal("a: [" + "1," * 5001 + "]"))
    assert refusal(YAML, max_bytes=50).code == "too_large"


def test_aliases_cannot_expand_past_the_size_limit():
    levels = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, 10)]
    error = refusal("\n".join(["l0: &l0 [x]", *levels]), max_bytes=100_000)
    assert error.code == "too_large"
    assert "aliases" in str(error)


def test_a_dump_is_tidy_and_keeps_decimals_dates_and_norway():
    data = {"year": 2026, "a": {"country": "NO", "n": Decimal("1E-8"), "day": date(2026, 5, 1)}, "b": [{"c": ["I"]}]}
    text = "year: 2026\n\na:\n  country: 'NO'\n  n: '0.00000001'\n  day: 2026-05-01\n\nb:\n  - c: [I]\n"
    assert dump_activity(data) == text


texts = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\x00"), max_size=12) | st.sampled_from(
    ["NO", "tRue", "12", "1,2", "~", "<<", "a\n\n", " a\n\tb", "a\n\u00a0b", "- x", "\u00a0a", "\u3000"]
)
trees = st.recursive(
    texts | st.booleans() | st.none() | st.integers(-(10**9), 10**9),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=8,
)


@fuzz
@given(st.dictionaries(texts, trees, max_size=4))
def test_any_data_survives_both_formats(data):
    assert load_activity(dump_activity(data).encode()) == data
    assert load_activity(json.dumps(data).encode(), "data.json") == data


@fuzz
@given(
    st.sampled_from([YAML, JSON]), st.integers(0, 90), st.integers(0, 5), st.binary(max_size=4) | texts.map(str.encode)
)
def test_a_damaged_document_gives_storable_data_or_a_message(text, at, length, noise):
    content = text.encode()
    try:
        data = load_activity(content[:at] + noise + content[at + length :])
    except ActivityFileError as error:
        assert str(error).encode().startswith(b"activity data")
    else:
        assert json.loads(json.dumps(data, ensure_ascii=False).encode()) == data
