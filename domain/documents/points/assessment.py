"""The checks of data quality, for the report alone. Earlier years, costs and what-ifs stay with the operator."""

from domain.documents.blocks import amount, facts, note, table, yes_no
from domain.documents.model import Block, Value
from domain.documents.source import Source, in_words
from domain.result.quality import Closure, Quality, Rating


def assessment(source: Source) -> list[Block | None]:
    quality = source.result.quality
    if quality.category is None:
        return []
    size = f"{quality.category.letter}{', low emitter' if quality.category.low_emitter else ''}"
    ratings = [one for one in (*quality.source_streams, *quality.emission_sources) if one.size]
    columns = ["Stream or source", "Class", "Uncertainty", "Tier", "Tier of the factors", "Analyses"]
    return [
        facts(("Category that the installation would have in the EU ETS", size)),
        table(columns, map(_rating, ratings), title="Streams and sources against EU ETS practice"),
        _uncertainties(quality),
        table(
            ["Data of", "Data set", "Source", "Rank", "Reason for no better one"],
            (
                [
                    one.name or one.id,
                    in_words(one.data_set),
                    in_words(one.source),
                    f"{one.rank} of {one.ranks}",
                    in_words(one.reason) or ("" if one.rank == 1 else None),
                ]
                for one in quality.data_sources
            ),
            title="Data sources",
        ),
        table(
            ["Balance", "Total", "In the processes", "Otherwise accounted for", "Remainder", "Explanation"],
            map(_closure, quality.closures),
            title="Balances of the installation",
        ),
        table(
            ["Check", "Value", "Reference", "Agrees"],
            (
                [one.label, amount(one.value, one.unit), amount(one.reference, one.unit), yes_no(one.agrees)]
                for one in quality.cross_checks
                if one.kind != "earlier_year"
            ),
            title="Cross-checks",
        ),
        note("Categories, classes and tiers are those of Regulation (EU) 2018/2066. They do not bind the operator."),
    ]


def _against(reached: int | None, expected: int | None) -> str:
    if expected is None:
        return "" if reached is None else str(reached)
    return f"{'Not stated' if reached is None else reached} ({expected} expected)"


def _rating(one: Rating) -> list[Value]:
    return [
        one.name or one.id,
        in_words(one.size),
        amount(one.uncertainty, "%") or ("" if one.expected_tier is None else None),
        _against(one.tier, one.expected_tier),
        _against(one.factor_tier, one.expected_factor_tier),
        _against(one.analyses, one.expected_analyses),
    ]


def _uncertainties(quality: Quality) -> Block | None:
    return table(
        ["Good", "Uncertainty", "Every input has a stated uncertainty"],
        (
            [good.name or good.id, amount(good.uncertainty, "%"), yes_no(good.uncertainty_complete)]
            for good in quality.goods
            if good.uncertainty is not None
        ),
        title="Uncertainty of the embedded emissions, at 95 % confidence",
    )


def _closure(one: Closure) -> list[Value]:
    figures = (one.total, one.processes, one.total - one.processes - one.remainder, one.remainder)
    explanation = one.explanation or (None if one.remainder else "")
    return [in_words(one.subject), *(amount(figure, one.unit) for figure in figures), explanation]
