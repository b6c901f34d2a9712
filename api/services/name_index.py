"""Narrowing a search by name to a few installations. It gives no access, and the search still checks each name."""

from sqlalchemy import literal, union_all
from sqlmodel import Session, col, select

from api.store.database import upsert
from api.store.name_index import NameEnding
from api.store.summaries import SummaryRow

_LETTERS = 12
_FEW = 200
_WORDS = 3


def endings(names: str) -> set[bytes]:
    return {word[start : start + _LETTERS].encode() for word in names.split() for start in range(len(word))}


def index_names(session: Session, summary: SummaryRow) -> None:
    rows = [{"ending": ending, "installation_id": summary.installation_id} for ending in sorted(endings(summary.names))]
    if rows:
        session.connection().execute(upsert(session, NameEnding).on_conflict_do_nothing(), rows)


def candidates(session: Session, words: list[str]) -> set[str] | None:
    """The installations whose names can hold all these words, or None if they are so many that a page soon fills."""
    starts = [word[:_LETTERS].encode() for word in sorted(words, key=len, reverse=True)[:_WORDS]]
    if not starts:
        return None
    probes = (
        select(literal(number).label("word"), NameEnding.installation_id)
        .where(col(NameEnding.ending) >= start, col(NameEnding.ending) < start + b"\xff")
        .order_by(col(NameEnding.ending))
        .limit(_FEW + 1)
        .subquery()
        .select()
        for number, start in enumerate(starts)
    )
    found: list[list[str]] = [[] for _ in starts]
    for number, installation_id in session.connection().execute(union_all(*probes)):
        found[number].append(installation_id)
    rarest = min(found, key=len)
    return set(rarest) if len(rarest) <= _FEW else None
