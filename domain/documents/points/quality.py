"""The quality of the data, and the calculation's findings as far as a declarant may read them."""

import re

from domain.activity.values import Proof
from domain.documents.blocks import facts, listed, note, say, table, yes_no
from domain.documents.model import Block
from domain.documents.points.assessment import assessment
from domain.documents.points.emissions import METHODS
from domain.documents.source import Source, in_words
from domain.findings import Finding
from domain.numbers import quoted
from domain.quality.years import YEAR_CODES


def data_quality(source: Source, title: str) -> list[Block | None]:
    details = source.result.details
    used = {use.source for use in details.precursor_uses}
    methods = [*(s.method for s in details.source_streams), *(s.method for s in details.emission_sources)]
    on_defaults = any(p.basis == "default" and p.id in used for p in details.purchased_precursors)
    on_grid = any(
        p.values.per_functional_unit.indirect and p.detail.indirect_actual_share != 1 for p in source.products
    )
    return [
        facts(
            ("Methods used", listed(METHODS.get(m or "") or in_words(m) for m in methods) or "No direct emissions"),
            ("Determined wholly by monitoring", yes_no(not on_defaults and not on_grid)),
            ("Default values used for precursors", yes_no(on_defaults)),
            ("Default factor used for electricity", yes_no(on_grid)),
            ("The operator's account", source.reporting.data_quality),
            title=title,
        ),
        *assessment(source),
        note("The findings of the calculation's own checks follow point 35."),
    ]


def findings(source: Source) -> list[Block | None]:
    shown = [finding for finding in source.result.findings if not _is_withheld(source, finding)]
    files = _file_names(source)
    rows = ([f.severity.capitalize(), f.path, files.sub("(file)", f.message), f.basis] for f in shown)
    return [
        table(["Kind", "Place in the activity data", "Finding", "Basis"], rows) or say("None."),
        note("These are the calculation's own checks, not a verifier's findings."),
    ]


def _is_withheld(source: Source, finding: Finding) -> bool:
    """Who may read this year's report is told neither other years' figures nor the prices of meters."""
    return finding.code in (*YEAR_CODES, "cost_reasonable") or _concerns_declarants(source, finding)


def _concerns_declarants(source: Source, finding: Finding) -> bool:
    """A declarant may read the report, and must not learn from a finding that there is another."""
    if finding.path.startswith("electricity_exports") or (
        finding.path.startswith("processes") and finding.path.endswith("generation_series")
    ):
        return True
    eoris = [export.declarant_eori for export in source.data.electricity_exports if export.declarant_eori]
    return any(word in finding.message for word in ("electricity_exports", *eoris))


def _file_names(source: Source) -> re.Pattern[str]:
    """Matches the name of any file in the activity data, as a finding would give it."""
    names: set[str] = set()
    for field, value in (stated for part in source.data.parts() for stated in part.stated()):
        if isinstance(value, Proof):
            names.update(value.files)
        elif field.endswith("series"):
            names.update(value if isinstance(value, list) else [str(value)])
    spellings = sorted({*map(quoted, names), *names}, key=len, reverse=True)
    return re.compile("|".join(rf"(?<!\w){re.escape(name)}(?!\w)" for name in spellings) or "(?!)")
