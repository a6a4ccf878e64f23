import pytest

from planner.models import Site
from tests.factories import day, make_site


@pytest.fixture
def set_today(monkeypatch):
    """`set_today(3)` makes it the Wednesday of the first planned week."""
    return lambda number: monkeypatch.setattr(Site, "today", lambda _site: day(number))


@pytest.fixture
def site(db, set_today):
    set_today(-2)
    return make_site()
