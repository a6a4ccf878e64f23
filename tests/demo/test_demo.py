from datetime import date

import pytest

from planner.demo import load_demo
from planner.fieldwork import due_list, report
from planner.models import Site
from planner.sitecheck import check_site

pytestmark = pytest.mark.django_db


def test_the_demo_is_a_sound_dam_on_several_levels():
    site = load_demo()
    assert check_site(site) == []
    assert 40 <= site.galleries.count() <= 60
    assert {"gallery", "stairs", "ladder", "lift", "road"} == set(site.galleries.values_list("kind", flat=True))
    assert len({junction.elevation for junction in site.junctions.all()}) >= 5
    for table in (site.junctions, site.galleries, site.calendars, site.readers):
        for record in table.all():
            record.full_clean()


def test_the_demo_has_the_papers_types_and_calendars():
    assert {kind.name: kind.calendar.day_sets for kind in load_demo().instrument_types.all()} == {
        "piezometer": ((1, 3), (2, 4), (3, 5)),
        "seismograph": ((1, 2, 3), (2, 3, 4), (3, 4, 5)),
        "pendulum": ((1, 2), (2, 3), (3, 4), (4, 5)),
        "tensiometer": ((1, 4), (2, 5)),
    }


def test_loading_again_keeps_the_users_edits():
    site = load_demo()
    site.readers.first().delete()
    assert load_demo() == site
    assert (Site.objects.count(), site.readers.count()) == (1, 2)


@pytest.mark.parametrize("today", [date(2027, 1, 4), date(2027, 1, 7), date(2027, 1, 10)])
def test_the_demo_has_months_of_history_with_a_breach_and_nothing_overdue(monkeypatch, today):
    monkeypatch.setattr(Site, "today", lambda _site: today)
    site = load_demo()
    found = report(site, date(2026, 1, 1), today)
    assert len(found.by_month) >= 4
    assert 97 < found.share.percent < 100
    assert {"Skipped: Adit flooded.", ""} == {breach.cause for breach in found.breaches}
    assert {due.state for due in due_list(site)} == {"ok"}
    assert site.alert_levels.get().start is None
