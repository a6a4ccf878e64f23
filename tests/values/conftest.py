import datetime as dt
import io
from types import SimpleNamespace

import pytest
from PIL import Image

from planner.fieldwork import save_entry
from planner.models import Mark, Site
from tests.factories import MONDAY, make_site
from tests.schedule.handmade import handmade_plan

NINE = dt.datetime.combine(MONDAY, dt.time(9), dt.UTC)


@pytest.fixture
def clock(monkeypatch):
    """The server's, which stands still at `clock.now`."""
    clock = SimpleNamespace(now=NINE)
    monkeypatch.setattr(Site, "now", lambda _site: clock.now)
    monkeypatch.setattr(Site, "today", lambda _site: clock.now.date())
    return clock


@pytest.fixture
def site(db, clock):
    return measuring_site()


def measuring_site():
    """Today Reader 1 has PZ-4, WE-1, PZ-3, PZ-2, PZ-1 and WE-2, and Reader 2 has PD-1. PZ-4 has earlier values."""
    site = make_site()
    site.instrument_types.filter(name="piezometer").update(quantities="depth (m)")
    site.instrument_types.filter(name="pendulum").update(quantities="x (mm) | y (mm)")
    site.instruments.filter(tag__startswith="PZ").update(low="10", high="20")
    site.instruments.filter(tag="PD-1").update(low="-2|-2", high="2|2")
    handmade_plan(site)
    for days, value in (21, "12.40"), (14, "12.45"), (7, "12.50"):
        enter(site, "PZ-4", value, MONDAY - dt.timedelta(days=days))
    return site


def enter(site, tag, value, date=MONDAY, user=None, **more):
    entry = Mark(site=site, instrument=site.instruments.get(tag=tag), date=date, state="done", value=value, **more)
    return save_entry(entry, user)


def logged(site, *more):
    """From today on, sorted."""
    return sorted(site.marks.filter(date__gte=MONDAY).values_list("instrument__tag", "state", "value", *more))


def picture(size=(2400, 1800), format="JPEG", **options):
    Image.new("RGB", size, "teal").save(file := io.BytesIO(), format, **options)
    return file.getvalue()
