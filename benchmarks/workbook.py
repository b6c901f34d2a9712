"""Importing and calculating a workbook, against LibreOffice opening it. Whole process against whole process.

    python benchmarks/workbook.py WORKBOOK [--runs N]

`cbam-portal import` reads the workbook, writes the activity data and calculates it for the comparison. The second line
adds a separate `cbam-portal calculate` of the file. Each command runs once unmeasured, so that LibreOffice has its
profile and Python its bytecode, as after any installation.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

TARGET = 5


def seconds(command: list[str], accepted: tuple[int, ...] = (0,)) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode not in accepted:
        sys.exit(f"{command[0]} failed:\n{done.stderr.decode(errors='replace')}")
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbook", help="The Commission's filled example of a blast furnace, or any other.")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    if not shutil.which("soffice"):
        sys.exit("This benchmark needs LibreOffice's soffice on PATH.")
    portal = str(Path(sys.executable).with_name("cbam-portal"))
    with TemporaryDirectory() as folder:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = f"{folder}/bytecode"
        data, profile = f"{folder}/data.yaml", f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        office = ["soffice", profile, "--headless", "--convert-to", "csv", "--outdir", folder, arguments.workbook]
        imports = [portal, "import", arguments.workbook, "--year", "2026", "--output", data, "--force"]
        # `calculate` exits with 1 while the import's questions are open.
        rounds = [
            (seconds(office), seconds(imports), seconds([portal, "calculate", data], (0, 1)))
            for _ in range(arguments.runs + 1)
        ]
    opening, importing, calculating = (statistics.median(times) for times in zip(*rounds[1:], strict=True))
    print(f"Medians of {arguments.runs} runs; the target is {TARGET} times as fast.")
    print(f"{'LibreOffice':<36}{opening:6.2f} s")
    for name, took in (
        ("import, which also calculates", importing),
        ("import, then calculate", importing + calculating),
    ):
        print(f"{name:<36}{took:6.2f} s  {opening / took:5.1f} times as fast")


if __name__ == "__main__":
    main()
