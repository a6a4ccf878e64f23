import pytest
from django.contrib.auth.models import User

import routing
from planner.access import Role, grant
from tests.planning.conftest import set_today, site

__all__ = ["set_today", "site"]


@pytest.fixture
def planner(client, site):
    """A client logged in as the site's planner."""
    user = User.objects.create(username="planner")
    grant(user, site, Role.PLANNER)
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    """The real solver, ended by a count of steps rather than by the clock. In one thread, it repeats exactly."""
    solve, limits = routing.solve, {"iterations": 2_000, "threads": 1}
    monkeypatch.setattr(routing, "solve", lambda *args, **options: solve(*args, **options | limits))
