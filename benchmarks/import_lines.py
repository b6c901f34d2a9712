"""Time and memory of uploading and estimating import lines: `python -m benchmarks.import_lines`.

Each size runs in a process of its own, on a new SQLite database, with all heavy work kept in that process so that one
peak covers it. Exits with 1 if 100,000 lines take 200 MB or more, or if time grows faster than their number.
"""

import csv
import json
import random
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from api.services import import_estimates, import_uploads, own_entries
from api.services.caller import Caller, Role, scopes_for
from api.services.import_estimates import EstimateOptions, LineFilter
from api.services.organisations import create_organisation
from api.services.own_entry_views import OwnEntryInput
from api.services.paging import PageRequest
from api.services.portal import Portal, open_portal
from api.settings import Settings
from domain.reference import packaged

SMALL, LARGE = 10_000, 100_000
MOST_MEGABYTES = 200
MOST_GROWTH = 12
ORIGINS = ("CN", "TR", "IN", "UA", "VN", "KR", "EG", "RS", "GB", "NO")
CODES = [good.cn_code for good in packaged().goods() if good.sector != "electricity"]
SUPPLIERS = 2000


def supplier(number: int) -> tuple[str, str, list[str]]:
    return f"Supplier {number} Ltd", ORIGINS[number % 10], random.Random(number).sample(CODES, 5)


def rows(count: int) -> Iterator[list[object]]:
    """Two years of a representative with 20 importers and 2,000 suppliers of five goods each."""
    draw, suppliers = random.Random(0), [supplier(number) for number in range(SUPPLIERS)]
    yield ["Date", "MRN", "Importer", "CN code", "Net mass (kg)", "Origin", "Supplier"]
    for number in range(count):
        name, origin, codes = draw.choice(suppliers)
        day, importer = date(2026, 1, 1) + timedelta(draw.randrange(730)), f"DE{draw.randrange(20):09}"
        yield [str(day), f"26DE{number:014}", importer, draw.choice(codes), draw.randrange(10**7) / 100, origin, name]


def write(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows(count))
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows(count)):
            sheet.write_row(number, 0, row)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(path: Path) -> dict[str, float]:
    with open_portal(Settings(data_dir=path.with_name(f"{path.name}.data"), database_url=None)) as portal:
        portal.run = lambda function, *arguments, size=None: function(*arguments)  # type: ignore[method-assign]
        organisation = create_organisation(portal, name="Representative", roles=[Role.DECLARANT], eori="DE999999999")
        caller = Caller(organisation.id, "Representative", frozenset([Role.DECLARANT]), scopes_for([Role.DECLARANT]))
        for name, origin, codes in map(supplier, range(0, SUPPLIERS, 7)):
            if (code := max(codes)) > "72":
                entry = {"supplier": name, "country": origin, "year": 2026, "cn_code": code, "direct": "2 tCO2e/t"}
                own_entries.create_own_entry(portal, caller, OwnEntryInput.model_validate(entry))
        before, start = peak_megabytes(), time.process_time()
        with path.open("rb") as file:
            upload = import_uploads.upload_imports(portal, caller, file, import_uploads.UploadOptions())
        uploaded = time.process_time()
        estimate = import_estimates.get_estimate(portal, caller, EstimateOptions())
        assert sum(year.line_count for year in estimate.importers) == upload.line_count
        run = {"upload": uploaded - start, "estimate": time.process_time() - uploaded, "mb": peak_megabytes() - before}
        return run | reading_times(portal, caller)


def reading_times(portal: Portal, caller: Caller) -> dict[str, float]:
    marks, cursor = [time.process_time()], None
    for _ in range(2):
        cursor = import_estimates.list_lines(portal, caller, LineFilter(), PageRequest(cursor=cursor)).next_cursor
        marks.append(time.process_time())
    assert sum(map(len, import_estimates.export_estimate(portal, caller, EstimateOptions(), "xlsx").chunks))
    marks.append(time.process_time())
    names = ("first page", "next page", "XLSX export")
    return {name: end - start for name, (start, end) in zip(names, pairwise(marks), strict=True)}


def main() -> int:
    passed = True
    with TemporaryDirectory() as folder:
        for kind in ("csv", "xlsx"):
            seconds = {}
            for count in (SMALL, LARGE):
                write(path := Path(folder, f"{count}.{kind}"), count)
                run = json.loads(subprocess.check_output([sys.executable, "-m", "benchmarks.import_lines", path]))
                seconds[count] = run["upload"] + run["estimate"]
                passed &= run["mb"] < MOST_MEGABYTES
                times = f"upload {run['upload']:5.2f} s, estimate {run['estimate']:5.2f} s of CPU"
                print(f"{kind:4} {count:7,} lines: {times}; {run['mb']:4.0f} MB extra")
                print(" " * 20 + ", ".join(f"{name} {run[name]:.2f} s" for name in list(run)[3:]))
            growth = seconds[LARGE] / seconds[SMALL]
            passed &= growth <= MOST_GROWTH
            print(f"{kind:4} ten times the lines take {growth:.1f} times as long")
    return 0 if passed else 1


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(Path(sys.argv[1]))))
    else:
        sys.exit(main())
