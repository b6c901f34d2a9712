"""How the calculation's time grows with the plant: ten times the processes, streams, units and flows, without loops.

    python -m benchmarks.plant_size

Times are CPU times, the median of seven rounds.
It exits with 1 if ten times the plant takes more than 12 times as long.
"""

import gc
import sys
import time
from statistics import median
from typing import Any

from domain.calculation import calculate
from domain.reference import packaged

SIZES = (2, 20, 200)
MAX_RATIO = 12
STREAMS_PER_PROCESS = 10


def steel_codes() -> list[str]:
    """Each process needs a CN code of its own."""
    return sorted({good.cn_code for good in packaged().goods() if good.category == "iron_or_steel_products"})


def plant(size: int) -> dict[str, Any]:
    """One chain of processes. Each has its own fuels, stack, boiler and supplier, and uses the one before it."""
    lists = ("source_streams", "emission_sources", "energy_units", "heat_flows", "purchased_precursors", "processes")
    document: dict[str, Any] = {name: [] for name in lists}
    for n, code in enumerate(steel_codes()[:size]):
        process, boiler = f"process_{n}", f"boiler_{n}"
        fuel = {"method": "combustion", "material": "natural_gas", "used_in": {process: "70 %", boiler: "rest"}}
        document["source_streams"] += [
            fuel | {"id": f"gas_{n}_{k}", "quantity": f"{100 + n + k} t"} for k in range(STREAMS_PER_PROCESS)
        ]
        stack = {"id": f"stack_{n}", "method": "measurement", "gas": "CO2", "mass": "500 t", "used_in": process}
        document["emission_sources"].append(stack)
        document["energy_units"].append({"id": boiler, "kind": "boiler", "heat": "12 TJ"})
        document["heat_flows"].append({"from": boiler, "to": process, "quantity": "11 TJ"})
        document["purchased_precursors"].append({"id": f"billet_{n}", "cn_code": "72071114", "country": "CN"})
        sources = [f"billet_{n}", *([f"good_{n - 1}"] if n else [])]
        routes = packaged().benchmark_routes(packaged().good(code), 2026)
        good = {"id": f"good_{n}", "cn_code": code, "quantity": "10000 t", "benchmark_route": next(iter(routes), None)}
        precursors = [{"source": source, "quantity": f"{5200 + n} t"} for source in sources]
        document["processes"].append(
            {"id": process, "electricity": "900 MWh", "goods": [good], "precursors": precursors}
        )
    return {"year": 2026, "installation": {"name": "Works", "country": "TR"}, **document}


def checked_plant(size: int) -> dict[str, Any]:
    """The result is let go: kept alive, the largest one would slow the garbage collector for the other sizes."""
    document = plant(size)
    result = calculate(document, packaged())
    if result.errors or len(result.goods) != size:
        raise SystemExit(f"The plant of {size} processes does not calculate: {result.errors[:1]}")
    return document


def cpu_seconds(document: dict[str, Any], repeats: int) -> float:
    gc.collect()
    start = time.process_time()
    for _ in range(repeats):
        calculate(document, packaged())
    return (time.process_time() - start) / repeats


def main() -> int:
    documents = {size: checked_plant(size) for size in SIZES}
    # Sizes take turns and run equally long, so that a busy moment does not fall on one of them.
    rounds = [{size: cpu_seconds(documents[size], SIZES[-1] // size) for size in SIZES} for _ in range(7)]
    seconds = {size: median(times[size] for times in rounds) for size in SIZES}
    ratios = {size: median(times[size] / times[size // 10] for times in rounds) for size in SIZES[1:]}
    print(f"{'Processes':>10}{'Streams':>10}{'calculate':>14}{'ratio':>8}")
    for size in SIZES:
        ratio = f"{ratios[size]:.1f}" if size in ratios else ""
        print(f"{size:>10}{size * STREAMS_PER_PROCESS:>10}{seconds[size] * 1000:>11.1f} ms{ratio:>8}")
    return 0 if max(ratios.values()) <= MAX_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
