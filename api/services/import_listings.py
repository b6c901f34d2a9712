"""What a server remembers of a list of import lines, so that its later pages need not work through the year again."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from sqlalchemy import select
from sqlmodel import Session, col

from api.auth.secrets import digest
from api.services.caller import Caller
from api.services.import_suppliers import KnownValues
from api.services.import_uploads import LINE_COLUMNS, StoredLine
from api.store.imports import ImportLineRow, ImportUploadRow
from domain.imports.estimator import Tally
from domain.imports.lines import ImportLine
from domain.reference import Reference

_MOST_LISTINGS = 16


@dataclass(frozen=True)
class Listing:
    """The upload and position of each line, in the order of the list."""

    upload_ids: list[str]
    positions: Sequence[int]
    tally: Tally

    @classmethod
    def of(cls, lines: Sequence[ImportLine], tally: Tally) -> Self:
        return cls([line.upload_id for line in lines], array("L", (line.position for line in lines)), tally)

    def __len__(self) -> int:
        return len(self.positions)

    def places(self, span: slice) -> list[tuple[str, int]]:
        return list(zip(self.upload_ids[span], self.positions[span], strict=True))


def state_of(session: Session, caller: Caller, known: KnownValues, reference: Reference, *settings: object) -> str:
    """A digest of all that a listing depends on. An upload never changes, so its id stands for its lines."""
    own = col(ImportUploadRow.organisation_id) == caller.organisation_id
    uploads = sorted(session.connection().scalars(select(col(ImportUploadRow.id)).where(own)))
    values = (known.own, known.represented, known.entries, known.mappings)
    return digest(ascii((caller.organisation_id, uploads, values, reference.versions, settings)))


def remember(listings: dict[str, Listing], state: str, listing: Listing) -> None:
    for oldest in list(listings)[: 1 - _MOST_LISTINGS]:
        listings.pop(oldest, None)
    listings[state] = listing


def lines_at(session: Session, caller: Caller, places: Sequence[tuple[str, int]]) -> list[StoredLine]:
    positions: dict[str, list[int]] = defaultdict(list)
    for upload_id, position in places:
        positions[upload_id].append(position)
    columns = [getattr(ImportLineRow, name) for name in (*LINE_COLUMNS, "upload_id", "organisation_id")]
    lines: list[StoredLine] = []
    for upload_id, wanted in positions.items():
        query = select(*columns).where(
            col(ImportLineRow.upload_id) == upload_id, col(ImportLineRow.position).in_(wanted)
        )
        # Checked here, since a condition on the organisation would lead SQLite away from the primary key.
        lines += (tuple(row[:-1]) for row in session.connection().execute(query) if row[-1] == caller.organisation_id)
    return lines
