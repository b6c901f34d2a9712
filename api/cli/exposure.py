"""Which settings are unsafe once other machines can reach the portal."""

from collections.abc import Iterator
from ipaddress import ip_address
from urllib.parse import urlsplit

from api.settings import Settings

# The least work, in KiB times passes, among the settings of OWASP's Password Storage Cheat Sheet for Argon2id.
_LEAST_ARGON2_WORK = 7168 * 5
_EVERY_ADDRESS = {"*", "0.0.0.0/0", "::/0"}


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False


def hazards(settings: Settings, host: str) -> Iterator[str]:
    """Nothing is a hazard while the portal both listens on and is known by a loopback address."""
    address = urlsplit(settings.base_url)
    if is_loopback(host) and is_loopback(address.hostname):
        return
    if address.scheme != "https":
        yield "Passwords and reports would travel unencrypted. Set CBAM_PUBLIC_URL to a TLS proxy's https:// address."
    if settings.demo:
        yield "CBAM_DEMO lets anyone sign in to the example accounts. Unset it."
    if _EVERY_ADDRESS & {proxy.strip() for proxy in settings.trusted_proxies.split(",")}:
        yield "Any caller could invent its address and escape throttling. Name only the proxy in CBAM_TRUSTED_PROXIES."
    if settings.argon2_memory_kib * settings.argon2_time_cost < _LEAST_ARGON2_WORK:
        yield "Passwords would be hashed too cheaply. Unset CBAM_ARGON2_MEMORY_KIB and CBAM_ARGON2_TIME_COST."
    if settings.smtp_password and settings.smtp_security == "none" and not is_loopback(settings.smtp_host):
        yield "The mail password would travel unencrypted. Set CBAM_SMTP_SECURITY to starttls or tls."
