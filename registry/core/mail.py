"""Outgoing mail. A row is written in the sender's transaction, so nothing is sent for a change that rolls back."""

import logging
from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils import timezone, translation

from registry.core import sql
from registry.core.models import Mail

logger = logging.getLogger(__name__)

BATCH = 200
MAX_ATTEMPTS = 12


def queue_mail(recipients: Iterable[tuple[str, str]], subject: str, body: str) -> None:
    """Each recipient is an address and a language."""
    sql.insert([_written(address, language, subject, body) for address, language in recipients])


def _written(address: str, language: str, subject: str, body: str) -> Mail:
    with translation.override(language):
        # Users' text reaches subjects, and a line break there would start another header.
        return Mail(recipient=address, subject=" ".join(str(subject).split())[:200], body=str(body))


def absolute(url: str) -> str:
    return settings.PUBLIC_URL + url


def send_due() -> None:
    """A sent message is deleted, since it holds an address and perhaps a sign-in link."""
    for mail in Mail.objects.filter(due_at__lte=timezone.now()).order_by("id")[:BATCH]:
        # Moving the due time claims the message, and is also its back-off should this attempt fail.
        retry_at = timezone.now() + timedelta(minutes=2 ** (mail.attempts + 1))
        if not Mail.objects.filter(id=mail.id, attempts=mail.attempts).update(
            attempts=mail.attempts + 1, due_at=retry_at
        ):
            continue
        try:
            EmailMessage(mail.subject, mail.body, to=[mail.recipient]).send()
        except (OSError, ValueError) as error:
            logger.warning("Mail %s was not sent on attempt %s: %s", mail.id, mail.attempts + 1, type(error).__name__)
            if mail.attempts + 1 < MAX_ATTEMPTS:
                # The server is probably down. The others wait, rather than hold the worker for a time-out each.
                return
        mail.delete()
