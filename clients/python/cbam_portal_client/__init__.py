"""A client for the CBAM Portal's REST API."""

from . import models
from .client import AsyncClient, Client
from .errors import (
    ApiError,
    Conflict,
    Fault,
    Forbidden,
    Invalid,
    NotFound,
    ServerError,
    Stale,
    Throttled,
    TooLarge,
    Unauthenticated,
)
from .generated.types import UNSET, Unset
from .tokens import Credentials

__all__ = [
    "UNSET",
    "ApiError",
    "AsyncClient",
    "Client",
    "Conflict",
    "Credentials",
    "Fault",
    "Forbidden",
    "Invalid",
    "NotFound",
    "ServerError",
    "Stale",
    "Throttled",
    "TooLarge",
    "Unauthenticated",
    "Unset",
    "models",
]
