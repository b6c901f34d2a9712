from tests.support.series import STACK, series

DATA = {
    "year": 2026,
    "period": {"start": "2026-01-01", "end": "2026-01-01"},
    "emission_sources": [
        {"id": "stack", "method": "measurement", "gas": "CO2", "series": "排放.csv", "used_in": "plant"}
    ],
    "processes": [{"id": "plant", "goods": [{"id": "hydrogen", "cn_code": "28041000", "quantity": "1000 t"}]}],
}


def test_an_uploaded_series_is_read_as_on_the_command_line_and_a_fault_names_its_cell(operator):
    installation = operator.post("/v1/installations", json={"name": "Works", "country": "CN"}).json()
    draft = operator.post(f"/v1/installations/{installation['id']}/reports", json=DATA).json()
    report = f"/v1/reports/{draft['id']}"
    clean = series(STACK, ["200.5,100000"] * 24).decode()

    def result_with(text):
        assert operator.put(f"{report}/files/排放.csv", content=text.encode("gbk")).is_success
        return operator.get(report).json()["result"]

    # 24 h × 200.5 g × 100 000 Nm3 = 481.2 t
    assert result_with("排放报告\n" + clean.replace(",", ";").replace(".", ","))["totals"]["direct"] == "481"
    broken = result_with(clean.replace("200.5", "high", 1))
    assert broken["totals"]["direct"] is None
    assert "排放.csv, row 2, column B" in broken["findings"][0]["message"]
