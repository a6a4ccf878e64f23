"""Telling whether the site still poses the problem that was prepared."""

import pytest

from planner.models import Mark
from planner.planning import PlanRequest, is_current, prepare, preparing
from planner.planning.inputs import fingerprint
from tests.factories import MONDAY, away, make_plan


def test_an_unchanged_site_is_not_prepared_again(site, monkeypatch):
    prepared = prepare(site, PlanRequest(start=MONDAY))
    monkeypatch.delattr(preparing, "prepare")
    assert is_current(site, prepared)


def test_only_an_edit_that_changes_the_problem_counts(site):
    prepared = prepare(site, PlanRequest(start=MONDAY))
    site.instruments.update(notes="Painted")
    assert is_current(site, prepared)
    away(site, 2, reader="Reader 1")
    assert not is_current(site, prepared)


@pytest.mark.parametrize(
    "edit",
    [
        lambda site: site.galleries.update(one_way=True),
        lambda site: site.readers.first().devices.add(site.devices.first()),
        lambda site: site.alert_levels.get().types.add(site.instrument_types.first()),
        lambda site: site.plans.get().rounds.update(locked=True),
        lambda site: site.publications.all().delete(),
        lambda site: site.marks.create(instrument=site.instruments.first(), date=MONDAY, state=Mark.State.DONE),
    ],
)
def test_the_fingerprint_follows_all_that_planning_reads(site, edit):
    site.alert_levels.create(name="Flood", start=MONDAY, end=MONDAY, calendar=site.calendars.first())
    make_plan(site, published=True)
    before = fingerprint(site)
    edit(site)
    assert fingerprint(site) != before
