"""Every setting of the portal. Each is an environment variable: `max_file_bytes` is `CBAM_MAX_FILE_BYTES`."""

from ipaddress import ip_network
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, NonNegativeInt, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

MB = 1024 * 1024
MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR


class Settings(BaseSettings):
    """The defaults suit one machine that serves its own loopback address."""

    model_config = SettingsConfigDict(env_prefix="CBAM_", env_ignore_empty=True, hide_input_in_errors=True)

    data_dir: Path = Field(Path("cbam-data"), description="Folder of the embedded SQLite database.")
    database_url: str | None = Field(None, repr=False, description="A postgresql:// address, used instead of SQLite.")
    database_connections: PositiveInt = Field(20, description="Connections that each server process keeps open.")
    database_wait_seconds: PositiveInt = Field(30, description="How long a request waits for a lock or connection.")
    public_url: str | None = Field(None, description="The address at which users reach the portal.")
    trusted_proxies: str = Field("", description="Comma-separated addresses whose X-Forwarded headers are believed.")
    sign_up: Literal["open", "invitation"] = Field("open", description="Whether anyone can sign up.")
    demo: bool = Field(False, description="Marks the portal as a demonstration with example data.")
    allow_unsafe: bool = Field(False, description="Serve a public address although the settings are unsafe.")
    log_level: Literal["debug", "info", "warning", "error"] = Field("info", description="How much is logged.")
    metrics_token: SecretStr | None = Field(None, min_length=16, description="The bearer token that opens /metrics.")

    smtp_host: str | None = Field(None, description="The mail server. Without one, no mail is sent.")
    smtp_port: int = Field(587, ge=1, le=65535, description="The mail server's port.")
    smtp_username: str | None = Field(None, description="The account at the mail server.")
    smtp_password: SecretStr | None = Field(None, description="That account's password.")
    smtp_security: Literal["starttls", "tls", "none"] = Field("starttls", description="How mail is encrypted.")
    smtp_sender: str = Field("cbam-portal@localhost", description="The From address of mail.")

    access_token_seconds: PositiveInt = Field(15 * MINUTE, description="Life of an access token.")
    refresh_token_seconds: PositiveInt = Field(30 * DAY, description="Life of a refresh token.")
    authorization_code_seconds: PositiveInt = Field(MINUTE, description="Life of an authorization code.")
    client_assertion_seconds: PositiveInt = Field(5 * MINUTE, description="Longest life of a client's assertion.")
    session_seconds: PositiveInt = Field(7 * DAY, description="Longest life of a browser session.")
    session_idle_seconds: PositiveInt = Field(12 * HOUR, description="An unused browser session ends after this.")
    invitation_seconds: PositiveInt = Field(7 * DAY, description="Life of an invitation link.")
    password_reset_seconds: PositiveInt = Field(HOUR, description="Life of a password-reset link.")
    idempotency_seconds: PositiveInt = Field(DAY, description="How long an Idempotency-Key is remembered.")

    # The second recommended option of RFC 9106, section 4.
    argon2_time_cost: PositiveInt = Field(3, description="Argon2 passes over a password.")
    argon2_memory_kib: int = Field(65536, ge=8, description="Argon2 memory for a password, in KiB.")
    argon2_parallelism: PositiveInt = Field(4, description="Argon2 lanes.")

    max_failures_per_account: PositiveInt = Field(10, description="Failed sign-ins or token requests of an account.")
    max_failures_per_address: PositiveInt = Field(50, description="Failed sign-ins or token requests of an address.")
    throttle_seconds: PositiveInt = Field(15 * MINUTE, description="The time over which failures are counted.")

    max_activity_bytes: PositiveInt = Field(5 * MB, description="Size of activity data, and of any other request.")
    max_activity_depth: PositiveInt = Field(20, description="Levels of nesting in activity data.")
    max_list_entries: PositiveInt = Field(5000, description="Entries of one list in activity data.")
    max_file_bytes: PositiveInt = Field(100 * MB, description="Size of an uploaded file.")
    max_files_per_report: PositiveInt = Field(500, description="Files of one version of a report.")
    max_workbook_unzipped_bytes: PositiveInt = Field(300 * MB, description="Size of a workbook once unzipped.")
    max_series_rows: PositiveInt = Field(1_100_000, description="Rows of a series.")
    max_import_lines: PositiveInt = Field(500_000, description="Import lines that one declarant keeps.")
    max_page_size: PositiveInt = Field(200, description="Items on one page of a list.")

    work_processes: PositiveInt = Field(2, description="Processes for heavy work, for each server process.")
    work_queue: NonNegativeInt = Field(16, description="Heavy jobs that may wait for one of those processes.")
    work_seconds: PositiveInt = Field(120, description="Deadline of one heavy job.")
    work_memory_bytes: int = Field(2048 * MB, ge=256 * MB, description="Memory of one process for heavy work.")
    work_inline_bytes: NonNegativeInt = Field(64 * 1024, description="Input up to this size is not heavy work.")

    @field_validator("public_url")
    @classmethod
    def _is_an_origin(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.path.strip("/") or parts.query:
            raise ValueError("must be a scheme and a host without a path, such as https://cbam.example.com")
        return f"{parts.scheme}://{parts.netloc}"

    @field_validator("trusted_proxies")
    @classmethod
    def _are_addresses(cls, proxies: str) -> str:
        for proxy in {part.strip() for part in proxies.split(",")} - {"", "*"}:
            try:
                ip_network(proxy)
            except ValueError:
                raise ValueError("must be IP addresses or networks, such as 10.0.0.5,10.1.0.0/24") from None
        return proxies

    @field_validator("database_url")
    @classmethod
    def _is_a_known_database(cls, url: str | None) -> str | None:
        if url and not url.startswith(("postgresql://", "postgres://", "postgresql+psycopg://", "sqlite:///")):
            raise ValueError("must begin with postgresql://; leave it unset to use SQLite in CBAM_DATA_DIR")
        return url

    @property
    def base_url(self) -> str:
        """The start of every link and the issuer of every token, without a final slash."""
        return self.public_url or "http://127.0.0.1:8000"


def size_in_words(size: int) -> str:
    """A limit as a message names it."""
    return f"{size // MB} MB" if size % MB == 0 else f"{size} bytes"
