"""Metered series as the calculation sees them: hourly values over a reporting period."""

from domain.series.files import NO_FILES, Files, SeriesError
from domain.series.period import Period

__all__ = ["NO_FILES", "Files", "Period", "SeriesError"]
