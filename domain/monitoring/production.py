"""Elements 2 to 6, 13 and 14: the installation, its goods, benchmarks, boundaries and precursors."""

from collections.abc import Iterator

from domain.activity.identity import Installation, Supplier
from domain.activity.precursors import PurchasedPrecursor
from domain.activity.processes import Good, Intermediate, Process
from domain.documents.blocks import amount, facts, listed, note, say, table
from domain.documents.diagram import UNIT_KINDS, flow_diagram
from domain.documents.model import Block, Value
from domain.documents.source import cn, country, in_words
from domain.monitoring.writer import Writer, filled
from domain.reference import BENCHMARK_ROUTES, LookupFailed
from domain.reference.boundaries import Boundary, boundary_of
from domain.reference.cn_codes import ELECTRICITY
from domain.reference.countries import is_exempt
from domain.reference.values import Benchmark

Blocks = Iterator[Block | None]


def installation(writer: Writer) -> Blocks:
    data = writer.data
    site = data.installation or Installation()
    yield facts(
        *filled(
            ("Name", writer.need(site.name, None, "installation.name", "The installation's name")),
            ("Country", country(writer.need(site.country, None, "installation.country", "The country"))),
            ("Address", site.address or ""),
            writer.text("description", fallback=data.reporting.description if data.reporting else None),
        )
    )
    for process in writer.need(data.processes, None, "processes", "The production processes"):
        writer.identify(process)
        yield facts(writer.text("description", process, fallback=process.description), title=process.label)
    units: list[list[Value]] = [
        [unit.label, UNIT_KINDS.get(writer.need(unit.kind, unit, "kind", "Kind") or ""), unit.description or ""]
        for unit in data.energy_units
    ]
    yield table(["Unit", "Kind", "Description"], units, "Energy units outside the processes")


def goods(writer: Writer) -> Blocks:
    rows = [_good(writer, good) for good in writer.need(writer.data.goods, None, "processes", "The goods produced")]
    yield table(["Good", "CN code", "Category", "Functional unit", "Composition"], rows)
    within = [
        [_label(writer, each), cn(writer.need(each.cn_code, each, "cn_code", "CN code")), process.label]
        for process in writer.data.processes
        for each in process.intermediates
    ]
    yield table(["Precursor", "CN code", "Made within"], within, "Precursors without a process of their own (Art. 4)")


def _label(writer: Writer, entry: Good | Intermediate | PurchasedPrecursor) -> str:
    """Its name, or what its CN code stands for."""
    known = None if entry.name or entry.id else writer.good(entry.cn_code)
    return known.description if known else entry.label


def _good(writer: Writer, good: Good) -> list[Value]:
    known = writer.good(good.cn_code)
    if known is None:
        writer.need(None, good, "cn_code", "CN code of a CBAM good")
        return [good.label, cn(good.cn_code), None, None, ""]
    composition: Value = ""
    if known.functional_unit == "kg N":
        content = writer.need(good.nitrogen_content, good, "nitrogen_content", "Nitrogen content")
        composition = f"Nitrogen: {content}" if content else None
    elif known.functional_unit == "t clinker" and known.category != "cement_clinker":
        content = writer.need(good.clinker_content, good, "clinker_content", "Clinker content")
        composition = f"Clinker: {content}" if content else None
    return [_label(writer, good), cn(good.cn_code), known.category_name, known.functional_unit, composition]


def processes(writer: Writer) -> Blocks:
    rows: list[list[Value]] = [
        [process.label, _routes(writer, process), listed((_named(writer, good) for good in made), "; ")]
        for process in writer.data.processes
        if process.cbam
        for made in [writer.need(process.goods, process, "goods", "What this process makes")]
    ]
    writer.need(rows, None, "processes", "The production processes")
    yield table(["Process", "Routes", "Goods delivered"], rows)


def _named(writer: Writer, good: Good) -> str:
    return f"{_label(writer, good)} ({cn(good.cn_code)})" if good.cn_code else good.label


def _boundary(writer: Writer, code: str | None) -> Boundary | None:
    known = writer.good(code)
    return boundary_of(known.category) if known else None


def _routes(writer: Writer, process: Process) -> Value:
    names: list[str | None] = []
    for good in process.goods:
        boundary = writer.need(_boundary(writer, good.cn_code), good, "cn_code", "CN code of a CBAM good")
        names += [route.name if boundary and (route := boundary.route(key)) else in_words(key) for key in good.routes]
        if boundary and len(boundary.routes) > 1:
            writer.need(good.routes, good, "routes", "Production route")
        elif boundary and not good.routes:
            names.append(boundary.routes[0].name if boundary.routes else "The act names no routes for these goods")
    return listed(names, "; ")


def other_goods(writer: Writer) -> Blocks:
    rows: list[list[Value]] = []
    for process in writer.data.processes:
        for product in process.co_products:
            quantity = writer.need(product.quantity, product, "quantity", "Quantity produced")
            tonnes = amount(quantity.to("t")) if quantity else None
            rows.append([process.label, product.label, cn(product.cn_code) or "", tonnes])
        if not process.cbam:
            writer.need(process.co_products, process, "co_products", "What this process makes")
    yield table(["Process", "Good", "CN code", ("Quantity", "t")], rows)


def benchmarks(writer: Writer) -> Blocks:
    within = [each for process in writer.data.processes for each in process.intermediates]
    entries: list[Good | Intermediate] = [*writer.data.goods, *within]
    made = [each for each in entries if not (each.cn_code or "").startswith(ELECTRICITY)]
    columns: list[str | tuple[str, str]] = ["Good", "CN code", "Route", ("Benchmark", "tCO2e/t")]
    yield table(columns, [row for each in made for row in _own_benchmarks(writer, each)], "Column A: made here")
    bought = [
        _benchmark_row(_label(writer, each), each.cn_code, benchmark)
        for each in writer.data.purchased_precursors
        if not (each.country and is_exempt(each.country))
        for benchmark in _benchmarks(writer, each.cn_code, "B")
    ]
    yield table(columns, bought, "Column B: for purchased precursors, where no verified value is at hand")
    if len(made) < len(entries):
        yield say("Electricity has no benchmark.")
    yield note("The benchmarks are those of Implementing Regulation (EU) 2025/2620.")


def _benchmarks(writer: Writer, code: str | None, column: str) -> list[Benchmark]:
    good = writer.good(code)
    try:
        return writer.reference.benchmarks(good, column, writer.year) if good else []
    except LookupFailed:
        return []


def _own_benchmarks(writer: Writer, made: Good | Intermediate) -> list[list[Value]]:
    listed_for = _benchmarks(writer, made.cn_code, "A")
    routes = {letter.upper() for letter in made.benchmark_route or ()}
    chosen = [each for each in listed_for if each.route is None or each.route in routes]
    if not chosen:
        writer.need(None, made, *(("benchmark_route", "Benchmark route") if listed_for else ("cn_code", "CN code")))
        return [[_label(writer, made), cn(made.cn_code), None, None]]
    return [_benchmark_row(_label(writer, made), made.cn_code, benchmark) for benchmark in chosen]


def _benchmark_row(label: str, code: str | None, benchmark: Benchmark) -> list[Value]:
    route = f"{benchmark.route}: {BENCHMARK_ROUTES[benchmark.route]}" if benchmark.route else "Any"
    return [label, cn(code), route, amount(benchmark.value)]


def boundaries(writer: Writer) -> Blocks:
    if writer.need(writer.data.processes, None, "processes", "The production processes"):
        yield flow_diagram(writer.data)
    for process in writer.data.processes:
        points = [boundary.point for good in process.goods if (boundary := _boundary(writer, good.cn_code))]
        defined = ("Defined in Annex I, point", listed(points) or "")
        yield facts(*filled(writer.text("system_boundary", process), defined), title=process.label)
    yield facts(writer.text("no_double_counting"), title="Completeness")


def precursors(writer: Writer) -> Blocks:
    bought = {each.key: each for each in writer.data.purchased_precursors}
    made = {good.key: good for good in writer.data.goods}
    rows: list[tuple[Value, ...]] = []

    def row(process: Process, what: Good | Intermediate | PurchasedPrecursor, *origin: Value) -> tuple[Value, ...]:
        return process.label, _label(writer, what), cn(writer.need(what.cn_code, what, "cn_code", "CN code")), *origin

    for process in writer.data.processes:
        rows += [row(process, each, "Made within this process", "") for each in process.intermediates]
        for use in process.precursors:
            if use.source in made:
                rows.append(row(process, made[use.source], "Made here", ""))
            elif precursor := writer.need(bought.get(use.source or ""), use, "source", "Which precursor this is"):
                supplier = precursor.supplier or Supplier()
                named = listed([supplier.operator, supplier.installation])
                writer.need(named, precursor, "supplier", "Name of the supplier")
                writer.need(precursor.country, precursor, "country", "Country of origin")
                rows.append(row(process, precursor, named, country(precursor.country)))
    columns = ["Process", "Precursor", "CN code", "Supplier", "Country of origin"]
    yield table(columns, dict.fromkeys(rows)) or say("None are used.")
