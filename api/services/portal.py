"""What every use case needs: the settings, the database, the time, and somewhere to do heavy work."""

from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import Any, Self, TypeVar

from pydantic import ValidationError
from sqlalchemy import exc, text

from api.services.errors import Invalid, PortalError, Unavailable
from api.services.work import WorkPool
from api.settings import Settings
from api.store import schema
from api.store.database import Database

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
    try:
        portal = Portal(settings)
        schema.migrate(portal.db)
    except (exc.SQLAlchemyError, schema.SchemaError, OSError, ValueError) as error:
        place = "CBAM_DATABASE_URL" if settings.database_url else f"CBAM_DATA_DIR ({settings.data_dir})"
        raise Unavailable(f"The database at {place} cannot be opened: {getattr(error, 'orig', error)}") from error
    return portal


def storage_failure(error: Exception) -> PortalError:
    """What a caller is told about one of the STORAGE_FAILURES."""
    cause = getattr(error, "orig", None)
    if getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL" or getattr(cause, "sqlstate", "") == "53100":
        return Unavailable("The server's disk is full, so this was not stored. Tell its administrator.", "disk_full")
    return Unavailable()
