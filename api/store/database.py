"""The database, and transactions that are safe under concurrent use on SQLite and on PostgreSQL."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import TimeoutError as DatabaseBusy
from sqlmodel import Session, SQLModel

from api.settings import Settings

SQLITE_FILE = "portal.sqlite3"

log = logging.getLogger(__name__)


@dataclass
class Transaction:
    """A write transaction that begins when it is first written to."""

    stack: ExitStack
    after_first_write: Callable[[Session], None] | None = None
    session: Session | None = None


class Database:
    """Open `read()` or `write()` inside a service call and leave it before any slow work."""

    def __init__(self, settings: Settings) -> None:
        self.url = _url(settings)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self._wait = settings.database_wait_seconds
        self._current: ContextVar[Transaction | None] = ContextVar("transaction", default=None)
        self._glance: ContextVar[Session | None] = ContextVar("glance", default=None)
        # SQLite's own waiting polls and can starve a writer, so the writers of one process queue here.
        self._writer = threading.Lock()
        if self.is_sqlite:
            _create_private_file(Path(self.url.database or ""))
            self.engine = _sqlite_engine(self.url, settings, writing=True)
            self._glancer = self._reader = _sqlite_engine(self.url, settings, writing=False)
        else:
            self.engine = _postgresql_engine(self.url, settings)
            self._reader = self.engine.execution_options(isolation_level="REPEATABLE READ")
            self._glancer = _glancing_engine(self.url, settings)

    @contextmanager
    def read(self) -> Iterator[Session]:
        """One consistent view of the data. Inside a write, it is that write's view."""
        current = self._current.get()
        if joined := (current and current.session) or self._glance.get():
            yield joined
            return
        with Session(self._reader, autoflush=False, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def glance(self) -> Iterator[Session]:
        """Reads by key that share one connection and no view, which spares PostgreSQL most round trips and planning.

        The connection is not tried first, so after a failure read again in the usual way.
        """
        with Session(self._glancer, autoflush=False) as session:
            token = self._glance.set(session)
            try:
                yield session
            finally:
                self._glance.reset(token)

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction that commits on leaving and is undone by an exception. A write inside a write joins it.

        On SQLite it is the only writer. On PostgreSQL, lock what a decision rests on with `with_for_update()`.
        """
        current = self._current.get()
        if current is None:
            with self.one_transaction(), self.write() as session:
                yield session
        elif current.session:
            yield current.session
        else:
            current.session = current.stack.enter_context(self._begin())
            yield current.session
            if current.after_first_write:
                current.after_first_write(current.session)

    @contextmanager
    def one_transaction(self, after_first_write: Callable[[Session], None] | None = None) -> Iterator[Transaction]:
        """Make all writes inside one transaction, without taking a lock before the first of them."""
        transaction = Transaction(ExitStack(), after_first_write)
        token = self._current.set(transaction)
        try:
            with transaction.stack:
                yield transaction
        finally:
            self._current.reset(token)
        for action in transaction.session.info.get("on_commit", ()) if transaction.session else ():
            try:
                action()
            except Exception:
                log.exception("An action after a commit failed; the commit stands")

    @contextmanager
    def _begin(self) -> Iterator[Session]:
        if self.is_sqlite and not self._writer.acquire(timeout=self._wait):
            raise DatabaseBusy("the database is busy with other writes")
        try:
            with Session(self.engine, expire_on_commit=False) as session:
                session.connection()
                yield session
                session.flush()
                for action in session.info.get("before_commit", ()):
                    action()
                session.commit()
        finally:
            if self.is_sqlite:
                self._writer.release()

    def size(self) -> int:
        """In bytes."""
        pages = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        with self.read() as session:
            query = pages if self.is_sqlite else "SELECT pg_database_size(current_database())"
            return int(session.connection().exec_driver_sql(query).scalar_one())

    def close(self) -> None:
        self._glancer.dispose()
        self._reader.dispose()
        self.engine.dispose()


def before_commit(session: Session, action: Callable[[], object]) -> None:
    """Run an action as the last step inside the transaction."""
    session.info.setdefault("before_commit", []).append(action)


def on_commit(session: Session, action: Callable[[], object]) -> None:
    """Run an action that cannot be undone, such as sending mail, only once the transaction has committed."""
    session.info.setdefault("on_commit", []).append(action)


def upsert(session: Session, table: type[SQLModel]) -> postgresql.Insert | sqlite.Insert:
    """An INSERT that offers `on_conflict_do_nothing` and `on_conflict_do_update`."""
    return sqlite.insert(table) if session.get_bind().dialect.name == "sqlite" else postgresql.insert(table)


def sqlite_file(settings: Settings) -> Path:
    return settings.data_dir.expanduser().resolve() / SQLITE_FILE


def _url(settings: Settings) -> URL:
    if not settings.database_url:
        return URL.create("sqlite", database=str(sqlite_file(settings)))
    url = make_url(settings.database_url)
    return url if url.drivername == "sqlite" else url.set(drivername="postgresql+psycopg")


def _create_private_file(path: Path) -> None:
    # Opening and closing a file that exists would drop the locks that SQLite holds on it in this process.
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)


def _sqlite_engine(url: URL, settings: Settings, *, writing: bool) -> Engine:
    engine = create_engine(
        url,
        pool_size=1 if writing else settings.database_connections,
        max_overflow=-1,
        hide_parameters=True,
        connect_args={"timeout": settings.database_wait_seconds, "isolation_level": None, "check_same_thread": False},
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        if writing:
            _use_write_ahead_log(connection, settings.database_wait_seconds)
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA foreign_keys = ON")
        else:
            connection.execute("PRAGMA query_only = ON")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A transaction that reads first and takes the write lock later would decide on data that is out of date.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")

    return engine


def _use_write_ahead_log(connection: sqlite3.Connection, wait: int) -> None:
    """SQLite does not wait for a lock while changing its journal, so servers that start together try again."""
    deadline = time.monotonic() + wait
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _postgresql_engine(url: URL, settings: Settings) -> Engine:
    return create_engine(
        url,
        pool_size=settings.database_connections,
        max_overflow=settings.database_connections,
        pool_timeout=settings.database_wait_seconds,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args=_connect_arguments(url, settings),
    )


def _glancing_engine(url: URL, settings: Settings) -> Engine:
    return create_engine(
        url,
        pool_timeout=settings.database_wait_seconds,
        isolation_level="AUTOCOMMIT",
        skip_autocommit_rollback=True,
        hide_parameters=True,
        connect_args=_connect_arguments(url, settings, "-c plan_cache_mode=force_generic_plan"),
    )


def _connect_arguments(url: URL, settings: Settings, more: str = "") -> dict[str, object]:
    # Compiling a query takes far longer than running any of the portal's.
    options = f"{url.query.get('options', '')} -c lock_timeout={settings.database_wait_seconds}s -c jit=off {more}"
    # A database whose machine has vanished would otherwise hold a request for a quarter of an hour or more.
    patience = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10, "tcp_user_timeout": 60_000}
    return {"client_encoding": "utf8", "options": options, **patience}
