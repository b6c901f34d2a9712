"""The server's log: one JSON object a line, on standard error."""

import json
import logging
import traceback
from datetime import UTC, datetime
from typing import Any

from api.rest.observation import request_id


class JsonLines(logging.Formatter):
    """An exception's message can quote a password or a plant's figures, so it is left out unless asked for."""

    def __init__(self, exception_messages: bool = False) -> None:
        super().__init__()
        self._exception_messages = exception_messages

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage().strip(),
        }
        if current := request_id.get():
            line["request_id"] = current
        line |= getattr(record, "fields", {})
        if record.exc_info and (error := record.exc_info[1]):
            line["exception"] = "".join(traceback.format_exception(error)) if self._exception_messages else _path(error)
        return json.dumps(line)


def _path(error: BaseException) -> str:
    """The kind of each exception of a chain and the lines of code that led to it, the cause first."""
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link and link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__
    return "\n".join(
        "".join([*traceback.format_tb(each.__traceback__), getattr(each, "worker_frames", ""), type(each).__name__])
        for each in reversed(chain)
    )


def configuration(level: str) -> dict[str, Any]:
    """For `logging.config.dictConfig`. Libraries stay at warnings: below that, some print tokens and rows."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": f"{__name__}.JsonLines", "exception_messages": level == "debug"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {"api": {"level": level.upper()}},
    }
