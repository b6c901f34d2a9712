import io
from datetime import UTC, date, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api.formats.series import FolderFiles, StoredFiles
from domain.series import NO_FILES, Period, SeriesError
from tests.support.series import ENERGY, STACK, local, series, workbook

ISTANBUL = Period.of(2026, "Europe/Istanbul", date(2026, 3, 1), date(2026, 3, 31))
BELGRADE = Period.of(2026, "Europe/Belgrade")
# Two days, from 3 March: 0.5, 1.5, … MWh, with the order of the hours shuffled so that it is no meter register.
STAMPS = [local("2026-03-03") + timedelta(hours=hour) for hour in range(48)]
VALUES = [Decimal(hour * 7 % 48) + Decimal("0.5") for hour in range(48)]
EXPECTED = [0] * 48 + VALUES + [0] * (27 * 24)
fuzz = settings(max_examples=150, derandomize=True, deadline=None, database=None)


def energy(content, period=ISTANBUL):
    return StoredFiles({"meter.csv": content.encode() if isinstance(content, str) else content}).energy(
        "meter.csv", period
    )


def refusal(content, period=ISTANBUL):
    with pytest.raises(SeriesError) as caught:
        energy(content, period)
    return caught.value


def table(header=ENERGY, row=lambda stamp, value: f"{stamp:%Y-%m-%d %H:%M},{value}"):
    return "\n".join([header, *map(row, STAMPS, VALUES), ""])


def stamped(form, header=ENERGY):
    return table(header, lambda stamp, value: f"{stamp.strftime(form)},{value}")


def midnight_as_24(stamp, value):
    return f"{stamp - timedelta(days=1):%Y-%m-%d} 24:00,{value}" if not stamp.hour else f"{stamp:%F %R},{value}"


CLEAN = table()
HOUR = timedelta(hours=1)
SAME = {
    "clean": CLEAN,
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": table(row=lambda s, v: f'{s:%F %R},"{str(v).replace(".", ",")}"'),
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "a BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "GBK": ("排放报告\n" + table("时间,电量（MWh）")).encode("gbk"),
    "CP949": ("배출량 보고서\n" + table("일시,전력량 (MWh)")).encode("cp949"),
    "CP1254": ("Şişli Çelik\n" + table("Tarih,Üretim (MWh)")).encode("cp1254"),
    "titles": f"Meter 7, in MWh\nUnit,MWh\nExported,2026-04-01 09:00\n\n{CLEAN}",
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "a total and a remark": f"{CLEAN}Total,1152\nChecked by the shift leader\n",
    "a repeated header": CLEAN.replace("2026-03-04 00:00", f"{ENERGY}\n2026-03-04 00:00"),
    "a row of units": table("timestamp,energy\n,MWh"),
    "a row without units": table(f"{ENERGY}\n,-"),
    "spaces": table(" Timestamp , Energy [MWh] ", lambda s, v: f" {s:%F %R} , {v} "),
    "kWh": table("timestamp,energy_kwh", lambda s, v: f"{s:%F %R},{v * 1000}"),
    "grouped thousands": table("timestamp;kWh", lambda s, v: f"{s:%F %R};{v * 1000:,.2f}"),
    "units in the cells": table(row=lambda s, v: f"{s:%F %R},{v} MWh"),
    "other columns": table("no,meter,energy (MWh),timestamp", lambda s, v: f"46000,M7,{v},{s:%F %R}"),
    "newest first": "\n".join([ENERGY, *reversed(CLEAN.splitlines()[1:])]),
    "24:00": table(row=midnight_as_24),
    "ISO with an offset": stamped("%Y-%m-%dT%H:%M:%S.000+03:00"),
    "UTC": table(row=lambda s, v: f"{s - 3 * HOUR:%FT%T}Z,{v}"),
    "UTC in the heading": table("time (UTC),energy (MWh)", lambda s, v: f"{s - 3 * HOUR:%F %R},{v}"),
    "UTC in a column": table("time,timezone,energy (MWh)", lambda s, v: f"{s - 3 * HOUR:%F %R},UTC,{v}"),
    "Unix time": table(row=lambda s, v: f"{(s - 3 * HOUR).replace(tzinfo=UTC).timestamp():.0f},{v}"),
    "day first": stamped("%d/%m/%Y %H:%M"),
    "month first with AM and PM": stamped("%m/%d/%Y %I:%M:%S %p"),
    "dotted": stamped("%d.%m.%y %H.%M"),
    "compact": stamped("%Y%m%d%H%M"),
    "Chinese": stamped("%Y年%m月%d日 %H时%M分"),
    "Korean": table(row=lambda s, v: f"{s:%Y. %m. %d.} {'오후' if s.hour > 11 else '오전'} {s:%I:%M},{v}"),
    "month names": stamped("%d-%b-%y %H:%M"),
    "midnight without a time": CLEAN.replace(" 00:00", ""),
    "day numbers": table(row=lambda s, v: f"{(s - local('1899-12-30')) / timedelta(days=1):.8f},{v}"),
    "date and time apart": stamped("%d.%m.%Y,%H:%M", "Date,Time,energy (MWh)"),
    "a date only on its first row": table("date,time,MWh", lambda s, v: f"{'' if s.hour else s.date()},{s:%R},{v}"),
    "hours from 0": table("date,hour,energy (MWh)", lambda s, v: f"{s:%F},{s.hour},{v}"),
    "hours from 1": table("date,hour,energy (MWh)", lambda s, v: f"{s:%F},{s.hour + 1},{v}"),
    "hours ending": table("date,hour ending,energy (MWh)", lambda s, v: f"{s:%F},{s.hour + 1},{v}"),
    "intervals": table(row=lambda s, v: f"{s:%d.%m.%Y %R} - {s + HOUR:%d.%m.%Y %R},{v}"),
    "intervals of the day": table("date,time,MWh", lambda s, v: f"{s:%F},{s:%R}-{s + HOUR:%R},{v}"),
    "start and end": table("end,start,energy (MWh)", lambda s, v: f"{s + HOUR:%F %R},{s:%F %R},{v}"),
    "ends only": table("interval end,energy (MWh)", lambda s, v: f"{s + HOUR:%F %R},{v}"),
    "a logger's jitter": table(row=lambda s, v: f"{s + timedelta(seconds=s.hour % 3):%F %T},{v}"),
    "quarter hours": series(ENERGY, [value / 4 for value in VALUES for _ in range(4)], "2026-03-03", 15),
    "mean power": series("timestamp,power (MW)", [value for value in VALUES for _ in range(4)], "2026-03-03", 15),
    "a workbook": workbook(
        Notes=[["Read me"]], Data=[["Meter 7"], [], ENERGY.split(","), *zip(STAMPS, map(float, VALUES), strict=True)]
    ),
    "a workbook with date and time apart": workbook(
        Data=[
            ["date", "time", "MWh"],
            *([s.date(), time(s.hour), float(v)] for s, v in zip(STAMPS, VALUES, strict=True)),
        ]
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_people_save_it_gives_the_clean_files_hours(name):
    read = energy(SAME[name])
    assert list(read.mwh) == EXPECTED
    assert not read.notes


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace(",7.5", ",NaN"), "row 3, column B: 'NaN' is not a number"),
        (CLEAN.replace(",7.5", ",1e999"), "row 3, column B: '1e999' is out of range"),
        (CLEAN.replace(",7.5", ",-7.5"), "row 3, column B: '-7.5' is negative"),
        (CLEAN.replace(",7.5", ",7.5 kWh"), "row 3, column B: '7.5 kWh' is not a number"),
        (CLEAN.replace(",7.5", ",7,5"), "row 3, column C: the row has more cells than the header"),
        (CLEAN.replace("03 01:00", "03 00:00"), "row 3, column A: 2026-03-03 00:00 is also in row 2"),
        (CLEAN.replace("03 01:00", "03 01:20"), "row 3, column A: this time is off the series' step of 60 min"),
        (CLEAN.replace("03 01:00", "03 25:00"), "row 3, column A: '25:00' is not a time of day"),
        (CLEAN.replace("03-03 01:00", "02-30 01:00"), "row 3, column A: '2026-02-30' is not a date"),
        (CLEAN.replace("03-03 00:00", "02-30 00:00"), "row 2, column A: "),
        (CLEAN.replace("2026-03-03 01:00", ""), "row 3, column A: this row has no time stamp"),
        (CLEAN.replace(" (MWh)", ""), "row 1: no heading names a usable unit"),
        (table("timestamp,in (MWh),out (MWh)", lambda s, v: f"{s},{v},0"), "row 1, column C: 'in (MWh)' and 'out"),
        (ENERGY, "row 1: there are no readings"),
        (series(ENERGY, [1] * 30, "2026-03-03", 7), "the step of 7 min does not divide an hour"),
        ("t;MWh\n2026-03-03 00:00;1,500\n2026-03-03 01:00;2", "row 2, column B: '1,500' is ambiguous"),
        ("t;MWh\n2026-03-03 00:00;1.500\n2026-03-03 01:00;2", "row 2, column B: '1.500' is ambiguous"),
        ("t,MWh\n03/04/2026 00:00,1\n03/04/2026 01:00,2", "row 2, column A: '03/04/2026' could be 4 March 2026 or 3"),
        (workbook(Data=[["t", "MWh"], [STAMPS[0], 1], [STAMPS[1], "#DIV/0!"]]), "sheet 'Data', row 3, column B: the"),
        (workbook(A=[["t", "MWh"], [STAMPS[0], 1]], B=[["t", "MWh"], [STAMPS[1], 1]]), "'A' and 'B' both hold a"),
        (b"%PDF-1.7", "this is a PDF"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) and "\n" not in value else "",
)
def test_a_fault_or_an_ambiguity_names_its_place_and_cause(content, words):
    error = refusal(content)
    assert error.code == "series_unreadable"
    assert error.message.startswith("meter.csv")
    assert words in error.message


def test_three_decimals_in_a_file_separated_by_commas_are_decimals_and_it_says_so():
    read = energy(series(ENERGY, ["1.500", "2.250"], "2026-03-01"))
    assert read.mwh[:2] == [Decimal("1.5"), Decimal("2.25")]
    assert [note.code for note in read.notes] == ["series_decimal_mark"]


def test_a_last_figure_without_a_time_is_taken_for_a_total_and_it_says_so():
    read = energy(f"{CLEAN},1152\n")
    assert list(read.mwh) == EXPECTED
    assert "row 50" in read.notes[0].message


def test_a_column_without_any_reading_is_reported():
    assert [note.code for note in energy(series(ENERGY, ["", ""], "2026-03-01")).notes] == ["series_empty"]


def test_a_missing_row_or_reading_is_zero_energy():
    assert energy(series(ENERGY, [1, None, "", "n/a", 5], "2026-03-01")).mwh[:5] == [1, 0, 0, 0, 5]


def test_rows_outside_the_period_are_left_out_with_a_warning():
    read = energy(series(ENERGY, [7, 7, 1, 2], "2026-02-28 22:00"))
    assert sum(read.mwh) == 3
    assert "2 rows, first of them row 2, lie outside" in read.notes[0].message
    assert refusal(series(ENERGY, [1, 2], "2025-03-01")).code == "series_outside_period"


@pytest.mark.parametrize(
    "content",
    [
        series(ENERGY, [1] * 20, "2026-03-01", 120),
        series(ENERGY, [1] * 20, "2026-03-01", 1440),
        series(ENERGY, [744], "2026-03-01"),
        series(ENERGY, [1] * 48 + [24, *[None] * 23] * 10, "2026-03-01"),
    ],
    ids=["two-hourly", "daily", "one total", "hourly, then daily"],
)
def test_a_series_coarser_than_an_hour_is_refused(content):
    assert refusal(content).code == "series_too_coarse"


def test_a_meters_register_is_noticed():
    assert energy(series(ENERGY, range(1000, 1100), "2026-03-01")).notes[0].code == "series_cumulative"


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("minutes", [60, 15])
def test_local_time_crosses_both_clock_changes(minutes, newest_first):
    expected, rows = [0] * 8760, []
    # 29 March and 25 October start 87 × 24 and 297 × 24 − 1 hours into the year.
    for hour in [*range(2088, 2094), *range(7127, 7133)]:
        expected[hour] = hour * 60 // minutes
        for minute in range(0, 60, minutes):
            instant = local("2025-12-31 23:00+00:00") + timedelta(hours=hour, minutes=minute)
            rows.append(f"{instant.astimezone(BELGRADE.zone):%F %R},{hour}")
    assert sum("10-25 02:00" in row for row in rows) == 2
    assert list(energy("\n".join([ENERGY, *rows[:: -1 if newest_first else 1]]), BELGRADE).mwh) == expected


def test_a_time_that_the_clocks_skipped_suggests_a_fixed_offset():
    message = refusal(series(ENERGY, [1, 2, 3, 4], "2026-03-29"), BELGRADE).message
    assert "row 4, column A: 2026-03-29 02:00 does not exist in Europe/Belgrade" in message
    assert "'timestamp (UTC+01:00)'" in message
    fixed = series("timestamp (UTC+01:00),energy (MWh)", [1, 2, 3, 4], "2026-03-29")
    assert energy(fixed, BELGRADE).mwh[2088:2092] == [1, 2, 3, 4]


def test_hours_follow_local_midnight_where_the_offset_is_not_whole():
    india = Period.of(2028, "Asia/Kolkata")
    assert india.hours == 8784
    assert energy(series(ENERGY, [1, 2, 3], "2028-01-01", 30), india).mwh[:2] == [3, 3]


def stack(header, row):
    return StoredFiles({"s.csv": series(header, [row] * 4, "2026-03-01", 30)}).stack("s.csv", ISTANBUL)


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        (STACK, "2,10", [("concentration", "g/Nm3", 4), ("flow", "Nm3/h", 20)]),
        ("t,N₂O [mg/Nm³],NOx (mg/Nm3),Flow (1000 Nm3/h)", "500,9,2", [("n2o", "g/Nm3", 1), ("flow", "Nm3/h", 4000)]),
        ("t,CO2 (ppm),O2 (%),flow_nm3_h", "5000,,10", [("co2", "%", 1), ("flow", "Nm3/h", 20)]),
        ("t,Концентрация (g/Nm3),Расход (Nm3/h)", "2,10", [("concentration", "g/Nm3", 4), ("flow", "Nm3/h", 20)]),
    ],
)
def test_a_stacks_columns_are_known_by_name_and_unit(header, row, expected):
    read = stack(header, row)
    assert read.readings_per_hour == 2
    assert [(column.parameter, column.unit, column.sums[0]) for column in read.columns] == expected
    assert read.columns[0].counts[:3] == [2, 2, 0]


@pytest.mark.parametrize(
    ("header", "row", "words"),
    [
        ("t,N2O (mg/Nm3),flow (m3/h)", "1,1", r"column C: 'flow \(m3/h\)' has no usable unit"),
        ("t,NOx (mg/Nm3),flow (Nm3/h)", "1,1", "no column gives the concentration"),
        ("t,N2O (ppm),air (Nm3/h)", "1,1", "or the air in Nm3/h with the oxygen"),
        ("t,N2O (ppm),air (Nm3/h),seal air,O2 (%)", "1,1,1,1", "column D: 'seal air' needs the unit"),
        ("t,CO2 (%),flow (Nm3/h)", "120,1", "row 2, column B: '120' is more than 100 %"),
    ],
)
def test_a_stack_series_that_could_be_misread_is_refused(header, row, words):
    with pytest.raises(SeriesError, match=words):
        stack(header, row)


def test_a_name_cannot_lead_out_of_the_documents_folder(tmp_path):
    folder = tmp_path / "plant"
    (folder / "meters").mkdir(parents=True)
    for path in (tmp_path / "other.csv", folder / "meters" / "排放报告.csv"):
        path.write_text(CLEAN)
    (folder / "link.csv").symlink_to(tmp_path / "other.csv")
    files = FolderFiles(folder)
    assert list(files.energy("meters/排放报告.csv", ISTANBUL).mwh) == EXPECTED
    for name in ("../other.csv", str(tmp_path / "other.csv"), "link.csv", "meters", "", "a\x00b", "x" * 5000):
        assert not files.exists(name)
        with pytest.raises(SeriesError, match="no file named"):
            files.energy(name, ISTANBUL)


def test_an_upload_is_opened_only_when_it_is_read_and_only_once():
    opened = []
    files = StoredFiles({"a.csv": lambda: opened.append(1) or io.BytesIO(CLEAN.encode())})
    assert files.exists("a.csv") and not files.exists("b.csv") and not NO_FILES.exists("a.csv") and not opened
    assert files.energy("a.csv", ISTANBUL) == files.energy("a.csv", ISTANBUL)
    assert opened == [1]


noises = st.binary(max_size=3) | st.text('0123456789:-+/.,;"\nTZ²٣ ', max_size=6).map(str.encode)


@fuzz
@given(st.sampled_from(sorted(SAME)), st.integers(0, 130), st.integers(0, 12), noises)
def test_a_damaged_series_gives_hours_or_a_message(name, at, length, noise):
    content = SAME[name].encode() if isinstance(SAME[name], str) else SAME[name]
    try:
        read = energy(content[:at] + noise + content[at + length :])
    except SeriesError as error:
        assert error.message.encode().startswith(b"meter.csv")
        assert "\x00" not in error.message
    else:
        assert len(read.mwh) == 744
        assert min(read.mwh) >= 0
