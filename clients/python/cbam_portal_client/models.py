"""The models of the API: `from cbam_portal_client.models import Summary`."""

from .generated.models import *  # noqa: F403
