"""Against a real SMTP server."""

import datetime as dt
import email
import email.policy

import pytest
from aiosmtpd.controller import Controller
from django.core.management import call_command

from planner.access import Role
from planner.fieldwork.findings import note_finding
from planner.jobs.daily_mail import send_due
from planner.models import FieldFinding
from tests.factories import MONDAY
from tests.fieldwork.people import client_of
from tests.installation import free_port
from tests.values.conftest import enter


class Inbox(list):
    answer = "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        if self.answer.startswith("250"):
            self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return self.answer


@pytest.fixture
def inbox(site, settings):
    """One viewer has asked for the email, and one planner has only given an address."""
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.PUBLIC_URL = "127.0.0.1", free_port(), "https://rounds.example"
    client_of(site, Role.VIEWER).post("/account/", {"make": "mail", "email": "asked@dam.example", "sites": site.pk})
    client_of(site, Role.PLANNER).post("/account/", {"make": "mail", "email": "silent@dam.example"})
    server = Controller(received := Inbox(), hostname="127.0.0.1", port=settings.EMAIL_PORT, ready_timeout=60)
    server.start()
    yield received
    server.stop()


def test_none_is_sent_when_all_is_well(inbox, site):
    assert send_due().sent == 0
    assert (inbox, site.subscriptions.get().done_on) == ([], MONDAY)


def test_one_comes_each_morning_with_what_is_wrong(inbox, site, clock):
    enter(site, "PZ-1", "25")
    note_finding(FieldFinding(site=site, kind="leak", date=MONDAY, place="Drain 1", note="Água\nBcc: x@dam.example"))
    clock.now += dt.timedelta(days=9, hours=-4)
    assert send_due().sent == 0
    clock.now += dt.timedelta(hours=1)
    assert [send_due().sent for _twice in range(2)] == [1, 0]
    (message,) = inbox
    assert message["To"] == "asked@dam.example"
    assert "overdue" in message["Subject"]
    lines = message.get_content().splitlines()
    assert "- PZ-1 25 m, Mon 4 Jan 2027: outside the expected range." in lines
    assert "- Leak: Drain 1, Mon 4 Jan 2027. Água Bcc: x@dam.example" in lines
    assert f"https://rounds.example/sites/{site.pk}/" in lines


def test_one_that_fails_is_tried_again_but_not_for_someone_who_has_left(inbox, site, clock):
    enter(site, "PZ-1", "25")
    inbox.answer = "451 Try later"
    with pytest.raises(SystemExit, match="1"):
        call_command("mail")
    inbox.answer = "250 OK"
    call_command("mail")
    site.memberships.filter(role=Role.VIEWER).delete()
    clock.now += dt.timedelta(days=1)
    call_command("mail")
    assert len(inbox) == 1


def test_each_person_gets_it_in_their_language(inbox, site):
    enter(site, "PZ-1", "25.5")
    site.subscriptions.update(language="pt-br")
    send_due(any_time=True)
    assert "- PZ-1 25,5 m, seg, 4 jan 2027: fora da faixa esperada." in inbox[0].get_content().splitlines()
    assert "1 valor é atípico." in inbox[0]["Subject"]
