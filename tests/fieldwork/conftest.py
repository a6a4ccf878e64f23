from functools import partial

import pytest

from planner.models import Site
from tests.factories import MONDAY, make_site
from tests.fieldwork.small_site import SmallSite


@pytest.fixture
def set_today(monkeypatch):
    return lambda date: monkeypatch.setattr(Site, "today", lambda _site: date)


@pytest.fixture
def site(db, set_today):
    set_today(MONDAY)
    return make_site()


@pytest.fixture
def small(db, set_today):
    """`small(today, last_read, **calendar)`."""
    return partial(SmallSite, set_today)
