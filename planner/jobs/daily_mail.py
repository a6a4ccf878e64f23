"""The daily email: what is overdue, at risk, unusual or found. None goes out when all is well."""

from __future__ import annotations

import datetime as dt
import logging
import smtplib
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils.translation import gettext as _

from planner.access import STAFF, role_of
from planner.accounts.language import chosen_language
from planner.formats.dates import in_figures
from planner.formats.languages import speaking
from planner.models import Site, Subscription
from planner.planning import Decision, morning

logger = logging.getLogger(__name__)

SENDING_TIME = dt.time(6)  # at the dam
CHECK_SECONDS = 300
_KINDS = ("overdue", "at-risk", "unusual", "found")
_LINES = 20
_HEADERS = {"Auto-Submitted": "auto-generated"}


class MailOutcome(NamedTuple):
    sent: int = 0
    failures: tuple[str, ...] = ()


def send_due(*, any_time: bool = False) -> MailOutcome:
    """Send today's emails that have not gone yet. Any number of processes may call it. One that fails is due again."""
    sent, failures = 0, []
    for site in Site.objects.filter(subscriptions__isnull=False).distinct() if settings.EMAIL_HOST else ():
        today = site.today()
        waiting = site.subscriptions.exclude(done_on=today).exclude(user__email="").select_related("user")
        readers = [one for one in waiting if role_of(one.user, site) in STAFF]
        if not readers or not (any_time or site.now().time() >= SENDING_TIME):
            continue
        letter_in = cache(partial(_letter, site))
        for one in readers:
            letter = letter_in(chosen_language(one.user) or one.language or site.language)
            row = Subscription.objects.filter(pk=one.pk)
            if row.exclude(done_on=today).update(done_on=today) and letter:
                try:
                    sent += EmailMessage(*letter, to=[one.user.email], headers=_HEADERS).send()
                except (OSError, smtplib.SMTPException, ValueError) as error:
                    row.update(done_on=one.done_on)
                    failures.append(f"{one.user.email}: {error}")
                    logger.warning("The daily email to %s was not sent: %s", one.user, error)
    return MailOutcome(sent, tuple(failures))


def _letter(site: Site, language: str) -> tuple[str, str] | None:
    """The subject and the text; None when all is well."""
    with speaking(language):
        decisions = [one for one in morning(site, _LINES).decisions if one.kind in _KINDS]
        subject = " ".join(f"{site}: {' '.join(one.title for one in decisions)}".split())
        return (subject, "\n".join(_lines(site, decisions))) if decisions else None


def _lines(site: Site, decisions: list[Decision]) -> Iterator[str]:
    yield f"{site}, {in_figures(site.today())}"
    for decision in decisions:
        yield from ("", decision.title)
        yield from (" ".join(["-", *item.instrument.split(), *item.text.split()]) for item in decision.items)
        if more := decision.count - len(decision.items):
            yield _("- and %d more") % more
    if settings.PUBLIC_URL:
        yield from ("", settings.PUBLIC_URL + reverse("week", args=[site.pk]))
    yield from ("", _("You asked for this email. Stop it on your account page in Damrounds."))
