import pytest

from planner.models import Site
from tests.factories import MONDAY, make_site


@pytest.fixture
def set_today(monkeypatch):
    return lambda date: monkeypatch.setattr(Site, "today", lambda _site: date)


@pytest.fixture
def site(db, set_today):
    set_today(MONDAY)
    return make_site()
