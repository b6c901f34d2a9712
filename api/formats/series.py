"""The files that a document names, in a folder or uploaded, as the calculation's `Files`."""

import io
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from api.formats.series_reading import read_energy, read_stack
from api.formats.tables import Sheet, TableError, TableLimits, open_sheets
from domain.series.files import EnergySeries, SeriesError, StackSeries, file_missing
from domain.series.period import Period

Content = bytes | Path | Callable[[], BinaryIO]
"""A file's bytes, its place on disk, or a function that opens it as a seekable stream."""

Series = TypeVar("Series")


class _SeriesFiles(ABC):
    def __init__(self, limits: TableLimits | None) -> None:
        self._limits = limits or TableLimits()
        # Several entries may name one meter's file.
        self._energy: dict[tuple[str, Period], EnergySeries] = {}

    @abstractmethod
    def _find(self, name: str) -> Content | None: ...

    def exists(self, name: str) -> bool:
        return self._find(name) is not None

    def energy(self, name: str, period: Period) -> EnergySeries:
        if (name, period) not in self._energy:
            self._energy[name, period] = self._read(name, period, read_energy)
        return self._energy[name, period]

    def stack(self, name: str, period: Period) -> StackSeries:
        return self._read(name, period, read_stack)

    def _read(self, name: str, period: Period, read: Callable[[Sequence[Sheet], str, Period], Series]) -> Series:
        content = self._find(name)
        if content is None:
            raise file_missing(name)
        try:
            with _opened(content) as file:
                return read(open_sheets(file, name, self._limits), name, period)
        except TableError as error:
            raise SeriesError(f"series_{error.code}", str(error)) from None
        except OSError as error:
            raise SeriesError("series_unreadable", f"{name} cannot be opened: {error.strerror}.") from None


def _opened(content: Content) -> BinaryIO:
    if isinstance(content, bytes):
        return io.BytesIO(content)
    return content.open("rb") if isinstance(content, Path) else content()


class FolderFiles(_SeriesFiles):
    """The files in a document's folder or below it. No name or link leads out of the folder."""

    def __init__(self, folder: Path, limits: TableLimits | None = None) -> None:
        super().__init__(limits)
        self._folder = Path(folder).resolve()

    def _find(self, name: str) -> Path | None:
        # macOS stores accented names decomposed.
        for spelling in (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)):
            with suppress(OSError, ValueError, RuntimeError):
                path = (self._folder / spelling).resolve()
                if path.is_relative_to(self._folder) and path.is_file():
                    return path
        return None


class StoredFiles(_SeriesFiles):
    """Files known by name alone, as a report's uploads are. Only a series that is read is opened."""

    def __init__(self, files: Mapping[str, Content], limits: TableLimits | None = None) -> None:
        super().__init__(limits)
        self._files = {unicodedata.normalize("NFC", name): content for name, content in files.items()}

    def _find(self, name: str) -> Content | None:
        return self._files.get(unicodedata.normalize("NFC", name))
