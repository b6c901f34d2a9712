"""What every use case needs: the settings, the database, the time, and somewhere to do heavy work."""

import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import Any, Self, TypeVar

from pydantic import ValidationError
from sqlalchemy import exc, text

from api.services.errors import Invalid, NotFound, PortalError, Unavailable
from api.services.work import WorkPool
from api.settings import Settings
from api.store import schema
from api.store.database import Database, sqlite_file

T = TypeVar("T")

STORAGE_FAILURES = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)


class Portal:
    """One for each server process. All lasting state is in the database; `cache` holds only what can be rebuilt."""

    def __init__(self, settings: Settings, clock: Callable[[], datetime] = lambda: datetime.now(UTC)) -> None:
        schema.metadata()
        self.settings = settings
        self.clock = clock
        self.db = Database(settings)
        self.cache: dict[Any, Any] = {}
        self._pool = WorkPool(settings)

    def now(self) -> datetime:
        return self.clock()

    def today(self) -> date:
        return self.now().date()

    def run(self, function: Callable[..., T], *arguments: object, size: int | None = None) -> T:
        """Call a module-level function in another process, or here if its input is known to be only `size` bytes."""
        if size is not None and size <= self.settings.work_inline_bytes:
            return function(*arguments)
        return self._pool.run(function, *arguments)

    def check_ready(self) -> None:
        """Raise one of the storage failures unless the database answers."""
        with self.db.read() as session:
            session.connection().execute(text("SELECT version_num FROM alembic_version"))

    def close(self) -> None:
        self._pool.close()
        self.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def read_settings() -> Settings:
    """The settings in the environment, with any fault named by its variable."""
    try:
        return Settings()
    except ValidationError as error:
        faults = Invalid.of(error).faults
        raise Invalid("\n".join(f"CBAM_{fault.path.upper()}: {fault.message}" for fault in faults)) from None


def open_portal(settings: Settings | None = None) -> Portal:
    """A portal whose database exists and has been migrated. Raises a PortalError that says why if it cannot."""
    settings = settings or read_settings()
    with _opening(settings):
        portal = Portal(settings)
        schema.migrate(portal.db)
    return portal


def open_unmigrated(settings: Settings, *, must_exist: bool = True) -> Portal:
    """A portal whose database is left as it is. A mistyped folder must not pass for an empty portal."""
    missing = NotFound(f"There is no portal's database at {_place(settings)}.")
    if must_exist and not settings.database_url and not sqlite_file(settings).exists():
        raise missing
    with _opening(settings):
        portal = Portal(settings)
        with portal.db.read() as session:
            revision = schema.known_revision(session.connection())
    if must_exist and revision is None:
        portal.close()
        raise missing
    return portal


@contextmanager
def _opening(settings: Settings) -> Iterator[None]:
    try:
        yield
    except (exc.SQLAlchemyError, schema.SchemaError, OSError, ValueError) as error:
        cause = getattr(error, "orig", error)
        raise Unavailable(f"The database at {_place(settings)} cannot be opened: {cause}") from error


def _place(settings: Settings) -> str:
    return "CBAM_DATABASE_URL" if settings.database_url else f"CBAM_DATA_DIR ({settings.data_dir})"


def is_disk_full(error: BaseException | None) -> bool:
    """In the database or in a temporary file. SQLite reports a spent quota as a failed write."""
    cause = getattr(error, "orig", error)
    return (
        getattr(cause, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        or getattr(cause, "sqlite_errorname", "") in ("SQLITE_FULL", "SQLITE_IOERR_WRITE")
        or getattr(cause, "sqlstate", "") == "53100"
    )


def storage_failure(error: BaseException | None) -> PortalError:
    """What a caller is told about a full disk or one of the STORAGE_FAILURES."""
    if is_disk_full(error):
        return Unavailable("The server's disk is full, so this was not stored. Tell its administrator.", "disk_full")
    return Unavailable()
