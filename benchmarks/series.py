"""A year of minute readings, from the file to the result, against a bare `csv.reader` pass over the same file.

    python -m benchmarks.series

Times are CPU times, the best of three. Memory is the peak of a fresh process that runs the calculation once.
It exits with 1 if a layout takes more than 20 times the bare pass, or 200 MB.
"""

import csv
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
from zoneinfo import ZoneInfo

from api.formats.series import FolderFiles
from domain.calculation import calculate
from domain.reference import packaged

ROWS = 525_600
MAX_RATIO = 20
MAX_MEGABYTES = 200
TIMEZONE = "Europe/Belgrade"
# Each layout's time stamp, separator and decimal mark.
LAYOUTS = {
    "ISO, commas": ("%Y-%m-%d %H:%M", ",", "."),
    "ISO with offsets": ("%Y-%m-%dT%H:%M:%S%z", ",", "."),
    "date and time in two columns": ("%d.%m.%Y\t%H:%M", "\t", "."),
    "day first, semicolons, decimal commas": ("%d/%m/%Y %H:%M", ";", ","),
}
DOCUMENT = {
    "year": 2026,
    "installation": {"name": "Works", "country": "RS", "timezone": TIMEZONE},
    "emission_sources": [
        {"id": "stack", "method": "measurement", "gas": "CO2", "series": "stack.csv", "used_in": "reformer"}
    ],
    "processes": [{"id": "reformer", "goods": [{"id": "hydrogen", "cn_code": "28041000", "quantity": "20000 t"}]}],
}


def write_series(path: Path, stamp: str, separator: str, mark: str) -> None:
    """Local time across both clock changes, with one concentration in fifty missing."""
    chance, zone = random.Random(1), ZoneInfo(TIMEZONE)
    start = datetime(2026, 1, 1, tzinfo=zone).astimezone(UTC)
    with path.open("w", newline="") as file:
        writer = csv.writer(file, delimiter=separator)
        times = ["date", "time"] if separator in stamp else ["timestamp"]
        writer.writerow([*times, "concentration (g/Nm3)", "flow (Nm3/h)"])
        for minute in range(ROWS):
            concentration = f"{chance.uniform(150, 250):.2f}" if chance.random() > 0.02 else ""
            readings = [text.replace(".", mark) for text in (concentration, f"{chance.uniform(9e4, 11e4):.1f}")]
            local = (start + timedelta(minutes=minute)).astimezone(zone)
            writer.writerow([*local.strftime(stamp).split(separator), *readings])


def bare_pass(path: Path, separator: str) -> None:
    with path.open(newline="") as file:
        for _ in csv.reader(file, delimiter=separator):
            pass


def calculation(path: Path) -> None:
    result = calculate(DOCUMENT, packaged(), FolderFiles(path.parent))
    if result.totals.direct is None:
        raise SystemExit(result.errors[0].message)


def cpu_seconds(work: Callable[[], None]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(path: Path, separator: str) -> tuple[float, float, float]:
    calculation(path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    times = [
        (cpu_seconds(lambda: bare_pass(path, separator)), cpu_seconds(lambda: calculation(path))) for _ in range(3)
    ]
    return min(bare for bare, _ in times), min(whole for _, whole in times), peak


def main() -> int:
    print(f"{ROWS:,} rows\n{'Layout':<40}{'csv.reader':>12}{'calculate':>12}{'ratio':>8}{'peak MB':>10}")
    within = True
    for name, (stamp, separator, mark) in LAYOUTS.items():
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            path = Path(folder) / "stack.csv"
            write_series(path, stamp, separator, mark)
            bare, whole, peak = fresh.submit(measure, path, separator).result()
        print(f"{name:<40}{bare:>10.2f} s{whole:>10.2f} s{whole / bare:>8.1f}{peak:>10.0f}")
        within &= whole <= MAX_RATIO * bare and peak < MAX_MEGABYTES
    return 0 if within else 1


if __name__ == "__main__":
    sys.exit(main())
