"""A clock that runs, and can be moved."""

from datetime import UTC, datetime, timedelta


class Clock:
    def __init__(self):
        self.offset = timedelta()

    def __call__(self):
        return datetime.now(UTC) + self.offset

    def set(self, moment):
        moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
        self.offset = moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)

    def advance(self, **span):
        self.offset += timedelta(**span)
