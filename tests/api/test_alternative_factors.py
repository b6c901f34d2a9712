def statistics(**changes):
    # The last year is nine times as large as each other; the average of Eq. 37 is not weighted.
    sizes = {
        2020: ("1 GWh", 1000),
        2021: ("1 GWh", 900),
        2022: ("1 GWh", 800),
        2023: ("1 GWh", 700),
        2024: ("9 GWh", 100),
    }
    rows = [
        {"year": year, "technology": "coal", "fossil": True, "generation": size, "emission_factor": f"{grams} gCO2/kWh"}
        for year, (size, grams) in sizes.items()
    ]
    return {"purpose": "import", "year": 2026, "rows": [rows[0] | changes, *rows[1:]]}


def test_the_five_years_count_alike(declarant):
    answer = declarant.post("/v1/alternative-factors", json=statistics())
    assert answer.status_code == 200
    assert (answer.json()["factor"], answer.json()["findings"]) == ("0.70000", [])


def test_a_repeated_row_and_a_missing_year_are_findings(operator):
    result = operator.post("/v1/alternative-factors", json=statistics(year=2021)).json()
    assert result["factor"] is None
    assert [finding["code"] for finding in result["findings"]] == ["row_repeated", "year_missing"]


def test_a_malformed_row_is_refused_by_its_path_and_a_token_is_needed(operator, http):
    answer = operator.post("/v1/alternative-factors", json=statistics(generation="5 t"))
    assert answer.status_code == 422
    assert "rows[0].generation" in answer.text
    assert http.post("/v1/alternative-factors", json=statistics()).status_code == 401
