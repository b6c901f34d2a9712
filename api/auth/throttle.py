"""Counting attempts in the database, so that a limit holds across servers."""

import ipaddress
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import case
from sqlmodel import Session, col, select, update

from api.auth.expiry import sweep
from api.auth.secrets import digest
from api.settings import Settings
from api.store.database import upsert
from api.store.people import AttemptCount


@dataclass(frozen=True, order=True)
class Limit:
    digest: str
    attempts: int
    setting: str


def address_digest(address: str) -> str:
    """An IPv6 customer holds a whole /64, so that counts as one address."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return digest(address)
    return digest(str(parsed.ipv4_mapped or int(parsed) >> 64))


def of_address(settings: Settings, purpose: str, address: str) -> Limit:
    name = f"{purpose} from {address_digest(address)}"
    return Limit(digest(name), settings.max_failures_per_address, "CBAM_MAX_FAILURES_PER_ADDRESS")


def of_account(settings: Settings, purpose: str, account: str) -> Limit:
    return Limit(digest(f"{purpose} as {account}"), settings.max_failures_per_account, "CBAM_MAX_FAILURES_PER_ACCOUNT")


def all_of_account(settings: Settings, purpose: str, account: str, last_good: str | None) -> list[Limit]:
    """The address from which an account last got in has a count of its own, so strangers cannot lock the account."""
    return [of_account(settings, f"{purpose} from {last_good}", account), of_account(settings, purpose, account)]


def limits(settings: Settings, purpose: str, account: str, address: str, last_good: str | None) -> list[Limit]:
    at_home, elsewhere = all_of_account(settings, purpose, account, last_good)
    return [at_home] if address_digest(address) == last_good else [elsewhere, of_address(settings, purpose, address)]


def reached(session: Session, wanted: Sequence[Limit], now: datetime) -> tuple[Limit, int] | None:
    """A limit that allows no further attempt, and the seconds until it does."""
    by_digest = {limit.digest: limit for limit in wanted}
    query = select(AttemptCount).where(col(AttemptCount.digest).in_(by_digest), AttemptCount.expires_at > now)
    for row in session.exec(query):
        if row.attempts >= by_digest[row.digest].attempts:
            return by_digest[row.digest], math.ceil((row.expires_at - now).total_seconds())
    return None


def count(session: Session, settings: Settings, wanted: Sequence[Limit], now: datetime) -> Limit | None:
    """Count one attempt. Gives a limit that it goes beyond, if attempts made side by side have used that up."""
    end = now + timedelta(seconds=settings.throttle_seconds)
    beyond = None
    for limit in sorted(wanted):
        statement = upsert(session, AttemptCount).values(digest=limit.digest, attempts=1, expires_at=end)
        lapsed = col(AttemptCount.expires_at) <= now
        again = {
            "attempts": case((lapsed, 1), else_=col(AttemptCount.attempts) + 1),
            "expires_at": case((lapsed, statement.excluded.expires_at), else_=col(AttemptCount.expires_at)),
        }
        counted = statement.on_conflict_do_update(index_elements=["digest"], set_=again)
        if session.connection().execute(counted.returning(col(AttemptCount.attempts))).scalar_one() > limit.attempts:
            beyond = limit
    sweep(session, AttemptCount, now)
    return beyond


def refund(session: Session, wanted: Sequence[Limit]) -> None:
    """Take back an attempt that turned out to be good."""
    for limit in sorted(wanted):
        own = update(AttemptCount).where(col(AttemptCount.digest) == limit.digest, col(AttemptCount.attempts) > 0)
        session.exec(own.values(attempts=col(AttemptCount.attempts) - 1))


def clear(session: Session, wanted: Sequence[Limit]) -> None:
    for limit in sorted(wanted):
        session.exec(update(AttemptCount).where(col(AttemptCount.digest) == limit.digest).values(attempts=0))
