"""Mail by SMTP, where it is configured."""

import logging
import smtplib
import ssl
from concurrent.futures import ThreadPoolExecutor
from email.message import EmailMessage
from email.utils import formatdate, make_msgid, parseaddr

from sqlmodel import Session, col, select

from api.services.caller import MemberRole
from api.services.portal import Portal
from api.settings import Settings
from api.store.database import on_commit
from api.store.people import Membership, Person

log = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 20
# No request waits for the mail server, and so the time a request takes does not tell whether mail was sent.
_senders = ThreadPoolExecutor(2, "mail")


def can_send_mail(portal: Portal) -> bool:
    return portal.settings.smtp_host is not None


def send_mail(portal: Portal, session: Session, to: str, subject: str, text: str) -> bool:
    """Send plain text once the session's transaction has committed. False if the portal has no mail server."""
    if can_send_mail(portal):
        on_commit(session, lambda: _senders.submit(_deliver, portal.settings, to, subject, text))
    return can_send_mail(portal)


def mail_organisation(
    portal: Portal, session: Session, organisation_id: str, subject: str, text: str, *, owners_only: bool = False
) -> None:
    """Write to each owner and editor."""
    if not can_send_mail(portal):
        return
    roles = [MemberRole.OWNER] if owners_only else [MemberRole.OWNER, MemberRole.EDITOR]
    members = select(Person.email).join(Membership).where(Membership.organisation_id == organisation_id)
    for email in session.exec(members.where(col(Membership.role).in_(roles))):
        send_mail(portal, session, email, subject, text)


def _deliver(settings: Settings, to: str, subject: str, text: str) -> None:
    try:
        with _connect(settings) as server:
            if settings.smtp_security == "starttls":
                server.starttls(context=ssl.create_default_context())
            if settings.smtp_username:
                password = settings.smtp_password.get_secret_value() if settings.smtp_password else ""
                server.login(settings.smtp_username, password)
            server.send_message(_message(settings, to, subject, text), to_addrs=[to])
    except (OSError, ValueError) as error:
        log.error("Mail to %s was not sent through %s: %r", to, settings.smtp_host, error)


def _connect(settings: Settings) -> smtplib.SMTP:
    host, port = settings.smtp_host or "", settings.smtp_port
    if settings.smtp_security == "tls":
        return smtplib.SMTP_SSL(host, port, timeout=_TIMEOUT_SECONDS, context=ssl.create_default_context())
    return smtplib.SMTP(host, port, timeout=_TIMEOUT_SECONDS)


def _message(settings: Settings, to: str, subject: str, text: str) -> EmailMessage:
    message = EmailMessage()
    message["From"] = settings.smtp_sender
    message["To"] = to
    # A subject may quote a user's text. A header would read `=?` as the start of encoded text, line breaks and all.
    message["Subject"] = " ".join(subject.replace("=?", "= ?").split())
    message["Date"] = formatdate()
    message["Message-ID"] = make_msgid(domain=parseaddr(settings.smtp_sender)[1].rpartition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(f"{text}\n\n-- \nCBAM Portal, {settings.base_url}\n", cte="quoted-printable")
    return message
