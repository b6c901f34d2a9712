"""Refusing an account or address that has failed too often."""

import math
from collections.abc import Sequence

from api.auth import throttle
from api.auth.throttle import Limit
from api.services.errors import Throttled
from api.services.portal import Portal


def refuse_if_reached(portal: Portal, limits: Sequence[Limit]) -> None:
    with portal.db.read() as session:
        if reached := throttle.reached(session, limits, portal.now()):
            raise _refusal(*reached)


def attempt(portal: Portal, limits: Sequence[Limit]) -> None:
    """Count an attempt before it is judged, so that many guesses sent at once get no more tries than one by one.

    Inside a transaction only successes count, because a failure undoes the count.
    """
    refuse_if_reached(portal, limits)
    with portal.db.write() as session:
        if beyond := throttle.count(session, portal.settings, limits, portal.now()):
            raise _refusal(beyond, portal.settings.throttle_seconds)


def _refusal(limit: Limit, seconds: int) -> Throttled:
    minutes = math.ceil(seconds / 60)
    wait = "a minute" if minutes <= 1 else f"{minutes} minutes"
    message = f"The limit of {limit.attempts} attempts ({limit.setting}) has been reached. Try again in {wait}."
    return Throttled(message, retry_after=seconds)
