"""The benchmarks from which free allocation is worked out (Implementing Regulation (EU) 2025/2620)."""

from decimal import Decimal
from functools import partial

from domain.activity.processes import Good, Intermediate
from domain.context import Context
from domain.numbers import ONE, UNKNOWN, ZERO, quoted
from domain.places import whole
from domain.reference import values
from domain.reference.layouts import BENCHMARK_ROUTES
from domain.trace import Term, term

PER_TONNE = "tCO2e/t"


def allocation_factor(ctx: Context) -> tuple[Decimal, Term]:
    """CBAM factor × cross-sectoral correction factor, both for the year reported."""
    title = "CBAM factor × correction factor"
    found = ctx.look_up("year", lambda: ctx.reference.allocation_factor(ctx.year)) if ctx.data.year else None
    if found is None:
        return UNKNOWN, term(title, UNKNOWN)
    if found.assumed:
        message = f"The cross-sectoral correction factor of {ctx.year} is not yet set. Free allocation assumes 1."
        ctx.warn("correction_factor_assumed", "year", message, "2025/2620")
    return found.value, term(title, found.value, source=found.source)


def _noted(ctx: Context, benchmark: values.Benchmark | None) -> Decimal:
    if benchmark and benchmark.assumed:
        message = f"No benchmarks are set for {ctx.year} yet. Free allocation uses the latest ones."
        ctx.warn("benchmark_assumed", "year", message, "2025/2620")
    return benchmark.value if benchmark else UNKNOWN


def process_benchmark(ctx: Context, entry: Good | Intermediate, kind: values.Good | None) -> tuple[Decimal, Term]:
    """Column A in tCO2e per tonne, weighted over the routes where it depends on them."""
    path, title = entry.at("benchmark_route"), f"Benchmark of {entry.label}, column A"
    if kind is None or ctx.dropped(entry, "benchmark_route"):
        return UNKNOWN, term(title, UNKNOWN, PER_TONNE)
    routes: dict[str | None, Decimal] = {None: ONE}
    if entry.benchmark_route:
        routes = {letter.upper(): share for letter, share in whole(ctx, path, entry.benchmark_route).items()}
    value, source = ZERO, None
    for letter, share in routes.items():
        if letter and letter not in BENCHMARK_ROUTES:
            value = ctx.error(
                "invalid_value", path, f"{quoted(letter)} is not a route. Use one of {', '.join(BENCHMARK_ROUTES)}."
            )
            continue
        found = ctx.look_up(path, partial(ctx.reference.benchmark_a, kind, ctx.year, letter))
        value, source = value + share * _noted(ctx, found), found.source if found else source
    return value, term(title, value, PER_TONNE, source=source)


def full_benchmark(ctx: Context, path: str, kind: values.Good, route: str | None) -> tuple[Decimal, Term]:
    """Column B in tCO2e per tonne, for the route that a default value names."""
    found = ctx.look_up(path, lambda: ctx.reference.benchmark_b(kind, ctx.year, route))
    value = _noted(ctx, found)
    return value, term("Benchmark, column B", value, PER_TONNE, source=found.source if found else None)
