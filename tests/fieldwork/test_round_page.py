from datetime import date, timedelta
from itertools import permutations

import pytest
from django.db.models import RestrictedError
from django.urls import reverse

from planner.access import Role
from planner.fieldwork import attention, mark_readings, published_week, skipped_readings, undo_marks
from planner.planning import publish
from tests.factories import MONDAY
from tests.fieldwork.people import client_of
from tests.schedule.handmade import THURSDAY, handmade_plan

EARLIER = date(2026, 12, 29)


@pytest.fixture
def plan(site):
    return handmade_plan(site)


@pytest.fixture
def reader(site, plan):
    return client_of(site, Role.READER, "Reader 1")


def page(client, site, **query):
    return client.get(reverse("my-round", args=[site.pk]), query)


def tap(client, site, action, tag=None, **fields):
    target = {"instrument": site.instruments.get(tag=tag).pk} if tag else {"plan": site.plans.first().pk}
    return client.post(
        reverse("mark", args=[site.pk]), {"date": MONDAY, "action": action} | target | fields, follow=True
    )


def last_read(site, tag):
    return site.instruments.get(tag=tag).last_read


def test_a_reader_sees_only_their_round_of_today(site, reader):
    text = page(reader, site).text
    assert text.index("PZ-4") < text.index("WE-1") < text.index("PZ-1")
    assert "PD-1" not in text
    assert page(reader, site, reader="Reader 2").status_code == 403


def test_a_free_day_a_draft_and_an_unlinked_login_each_say_why_there_is_no_round(site, reader):
    assert "Thu 7" in page(reader, site, date="2027-01-05").text
    handmade_plan(site, start=date(2027, 1, 11), published=False)
    assert "once a plan is published" in page(reader, site, date="2027-01-11").text
    assert "not linked to a reader" in page(client_of(site, Role.READER), site).text


def test_done_sets_last_read_and_undo_restores_it(site, reader):
    site.instruments.filter(tag="PZ-1").update(last_read=EARLIER)
    for _twice in range(2):
        assert "1 of 6 done" in tap(reader, site, "done", "PZ-1").text
    assert (last_read(site, "PZ-1"), last_read(site, "PZ-2")) == (MONDAY, None)
    tap(reader, site, "undo", "PZ-1")
    assert (last_read(site, "PZ-1"), site.marks.count()) == (EARLIER, 0)


def test_skipping_needs_a_reason_and_takes_back_done(site, reader):
    tap(reader, site, "done", "PZ-1")
    assert "Give a reason" in tap(reader, site, "skipped", "PZ-1", reason="  ").text
    assert "at most 300 characters" in tap(reader, site, "skipped", "PZ-1", reason="x" * 301).text
    assert last_read(site, "PZ-1") == MONDAY
    assert "&lt;b&gt;flooded" in tap(reader, site, "skipped", "PZ-1", reason="<b>flooded").text
    assert last_read(site, "PZ-1") is None


def test_marking_the_round_keeps_single_marks(site, reader):
    tap(reader, site, "skipped", "PZ-1", reason="flooded")
    text = tap(reader, site, "done").text
    assert "5 of 6 done" in text
    assert "1 skipped" in text
    assert set(site.instruments.filter(last_read=None).values_list("tag", flat=True)) == {"PZ-1", "PD-1"}
    tap(reader, site, "undo")
    assert not site.instruments.exclude(last_read=None).exists()


def test_a_whole_round_can_be_skipped(site, reader):
    tap(reader, site, "skipped", reason="storm")
    assert [mark.reason for mark in attention(site, MONDAY).skipped] == ["storm"] * 6


def test_nobody_marks_what_is_not_theirs(site, reader):
    assert "not on this round" in tap(reader, site, "done", "PD-1").text
    assert tap(reader, site, "done", reader="Reader 2").status_code == 403
    assert tap(client_of(site, Role.VIEWER), site, "done", reader="Reader 1").status_code == 403
    assert not site.marks.exists()
    tap(client_of(site, Role.PLANNER), site, "done", reader="Reader 2")
    tap(reader, site, "undo", "PD-1")
    tap(reader, site, "undo")
    assert last_read(site, "PD-1") == MONDAY


def test_a_round_is_marked_on_or_after_its_day(site, reader, set_today):
    assert "before its day" in tap(reader, site, "done", date=THURSDAY).text
    set_today(THURSDAY + timedelta(days=1))
    tap(reader, site, "done", date=THURSDAY)
    tap(reader, site, "done", date=MONDAY)
    assert (last_read(site, "WE-1"), last_read(site, "PZ-1")) == (THURSDAY, MONDAY)


def test_marks_survive_replanning(site, plan, reader):
    draft = handmade_plan(site, readers=("Reader 2", "Reader 1"), published=False)
    tap(reader, site, "done", "PZ-1")
    publish(draft, None)
    assert "1 of 6 done" in page(client_of(site, Role.READER, "Reader 2"), site).text
    assert "Marked, and not on this round" in page(reader, site).text
    assert "The plan changed while" in tap(reader, site, "done", plan=plan.pk).text
    assert site.marks.count() == 1


def test_staff_choose_among_the_days_rounds(site, reader):
    tap(reader, site, "done", "PZ-1")
    viewer = client_of(site, Role.VIEWER)
    assert all(words in page(viewer, site).text for words in ("Reader 1", "1 of 6 done", "Reader 2", "0 of 1 done"))
    assert 'name="action"' not in page(viewer, site, reader="Reader 1").text


def test_bad_requests(site, reader):
    assert {page(reader, site, date=text).status_code for text in ("soon", "9999-12-31", "0001-01-01")} == {400}
    assert tap(reader, site, "eaten").status_code == 400
    assert "no published round" in tap(reader, site, "done", date="2026-01-05").text


@pytest.mark.parametrize("before", [None, EARLIER, MONDAY, MONDAY + timedelta(days=1), THURSDAY + timedelta(days=1)])
def test_last_read_is_right_in_any_order_of_marking_and_undoing(site, plan, set_today, before):
    set_today(THURSDAY)
    weir = site.instruments.filter(tag="WE-1")
    weir.update(last_read=before)
    rounds, ids = published_week(site, MONDAY, "Reader 1").rounds, [weir.get().pk]
    for marking in permutations(rounds):
        for undoing in permutations(rounds):
            for round_ in marking:
                mark_readings(site, round_, ids, "done")
            for number, round_ in enumerate(undoing, start=1):
                undo_marks(site, round_.date, ids)
                left = [before, *(other.date for other in undoing[number:])]
                assert weir.get().last_read == max(filter(None, left), default=None)


def test_a_skip_is_offered_again_until_the_instrument_is_read(site, reader, set_today):
    set_today(THURSDAY)
    tap(reader, site, "skipped", "WE-1", reason="flooded")
    tap(reader, site, "skipped", "WE-1", reason="still flooded", date=THURSDAY)
    assert [mark.reason for mark in skipped_readings(site)] == ["still flooded"]
    assert [mark.reason for mark in skipped_readings(site, MONDAY, MONDAY)] == ["flooded"]
    tap(reader, site, "done", "WE-1", date=THURSDAY)
    assert skipped_readings(site) == []


def test_marks_keep_their_instrument_from_deletion_but_go_with_the_site(site, reader):
    tap(reader, site, "done", "PZ-1")
    with pytest.raises(RestrictedError):
        site.instruments.filter(tag="PZ-1").delete()
    assert site.delete()[1]["planner.Mark"] == 1
