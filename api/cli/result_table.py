"""A result on the terminal. Users' text is printed as `Text`, so that it is never taken for markup."""

import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text
from rich.tree import Tree

from domain.numbers import fixed
from domain.reference.cn_codes import format_cn_code
from domain.result import Embedded, Result
from domain.trace import Step

_COLOURS = {"error": "bold red", "warning": "yellow", "advice": "cyan"}
_PIPE_WIDTH = 120
_DEEPEST = 40
_EFFECTS_SHOWN = 10


def _console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else _PIPE_WIDTH)


def _text(text: str, style: str = "") -> Text:
    """Only what the terminal can show."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    encoding = sys.stdout.encoding or "utf-8"
    return Text(printable.encode(encoding, "replace").decode(encoding), style)


def _figure(value: Decimal | None) -> str:
    return "unknown" if value is None else fixed(value)


def _table(title: str, labels: Sequence[str], figures: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    table = Table(title=title, title_justify="left", title_style="bold", box=box.SIMPLE_HEAD, min_width=len(title))
    for label in labels:
        table.add_column(label, overflow="fold")
    for label in figures:
        table.add_column(label, justify="right", no_wrap=True)
    for row in rows:
        table.add_row(*map(_text, row))
    return table


def _emissions(values: Embedded) -> list[str]:
    return [_figure(values.direct), _figure(values.indirect), _figure(values.total)]


def _goods_rows(result: Result) -> list[list[str]]:
    rows = []
    for good in result.goods:
        share = "unknown" if good.default_share is None else f"{good.default_share * 100:.1f} %"
        first = good.per_tonne or good.per_functional_unit
        unit = "t" if good.per_tonne else good.functional_unit or ""
        code = format_cn_code(good.cn_code) if good.cn_code else ""
        rows.append([good.id, code, unit, *_emissions(first), _figure(good.sefa), share])
        if good.functional_unit not in (unit, None):
            rows.append(["", "", str(good.functional_unit), *_emissions(good.per_functional_unit), "", ""])
    return rows


def _opportunity_rows(result: Result) -> list[list[str]]:
    rows = []
    for step in result.quality.opportunities:
        shown, more = step.effects[:_EFFECTS_SHOWN], len(step.effects) - _EFFECTS_SHOWN
        for n, effect in enumerate(shown):
            action, saving = ("", "") if n else (step.action, _figure(step.saving))
            rows.append([action, effect.good, effect.unit, _figure(effect.change), _figure(effect.value), saving])
        if more > 0:
            rows.append(["", f"{more} more", "", "", "", ""])
    return rows


def print_result(result: Result) -> None:
    console = _console()
    title = f"Embedded emissions in {result.year or 'an unknown year'}, tCO2e"
    figures = ["Direct", "Indirect", "Total", "SEFA", "Default"]
    console.print(_table(title, ["Good", "CN code", "Per"], figures, _goods_rows(result)))
    console.print("SEFA is the free allocation per tonne. Default is the share from default values of precursors.\n")
    rows = [[one.id, _figure(one.attributed_direct), _figure(one.attributed_indirect)] for one in result.processes]
    rows.append(["Whole installation", _figure(result.totals.direct), _figure(result.totals.indirect)])
    console.print(_table("Attributed emissions, tCO2e", ["Process"], ["Direct", "Indirect"], rows))
    if result.addenda:
        rows = [[addendum.declarant_eori, _figure(addendum.eligible_mwh)] for addendum in result.addenda]
        console.print(_table("Electricity at the actual factor", ["Declarant"], ["Eligible MWh"], rows))
    if rows := _opportunity_rows(result):
        figures = ["Change", "Would be", "tCO2e a year"]
        console.print(_table("What would lower the figure", ["Step", "Good", "Unit"], figures, rows))
        console.print("Each step is calculated alone, so their effects do not add up.\n")
    for finding in result.findings:
        heading = [_text(finding.severity, _COLOURS.get(finding.severity, "")), _text(f" {finding.path}", "bold")]
        console.print(Text.assemble(*heading, _text(f" ({finding.code})", "dim")), soft_wrap=True)
        basis = f" [{finding.basis}]" if finding.basis else ""
        console.print(Padding(_text(finding.message + basis), (0, 0, 0, 2), expand=False))
    if result.errors:
        console.print("\nThe errors must be put right before the report can be submitted.")


def print_explanation(result: Result, good: str) -> bool:
    """Print the trace of a good's figures as a tree. False if there is no such good."""
    path = next((detail.path for detail in result.details.goods if detail.id == good), None)
    steps, seen = {step.id: step for step in result.trace}, set[str]()
    total = "per_tonne.total" if f"{path}.per_tonne.total" in steps else "per_functional_unit.total"
    for name in (total, "per_tonne.sefa"):
        if step := steps.get(f"{path}.{name}"):
            _console().print(_tree(step, steps, seen, 0))
    return path is not None


def _tree(step: Step, steps: Mapping[str, Step], seen: set[str], depth: int) -> Tree:
    seen.add(step.id)
    figure = _text(f"{step.label}: {_figure(step.value)} {step.unit}", "bold")
    tree = Tree(Text.assemble(figure, "\n", _text(f"{step.equation}  [{step.source}]", "dim")))
    for term in step.inputs:
        if term.step and term.step in steps and term.step not in seen and depth < _DEEPEST:
            tree.children.append(_tree(steps[term.step], steps, seen, depth + 1))
        else:
            origin = term.path or term.source or term.step
            tree.add(_text(f"{term.name}: {_figure(term.value)} {term.unit}" + (f"  [{origin}]" if origin else "")))
    return tree
