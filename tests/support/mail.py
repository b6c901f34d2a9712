"""A mail server on the loopback address that keeps what it receives."""

import queue
import re
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.support.server import free_port


class Mailbox:
    def __init__(self):
        self.port, self.messages = free_port(), queue.Queue()
        self.settings = {"smtp_host": "127.0.0.1", "smtp_port": self.port, "smtp_security": "none"}

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        message.recipients = envelope.rcpt_tos
        self.messages.put(message)
        return "250 OK"

    def next(self):
        return self.messages.get(timeout=60)


def link_in(message):
    return re.search(r"http\S+", message.get_content())[0]


@contextmanager
def mail_server(**options):
    mailbox = Mailbox()
    controller = Controller(mailbox, "127.0.0.1", mailbox.port, ready_timeout=60, server_hostname="mail", **options)
    controller.start()
    try:
        yield mailbox
    finally:
        controller.stop()
