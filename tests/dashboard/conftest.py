import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from planner.access import Role, grant
from planner.models import Site
from tests.factories import MONDAY, make_site


@pytest.fixture
def site(db, monkeypatch):
    monkeypatch.setattr(Site, "today", lambda site: MONDAY)
    return make_site()


@pytest.fixture
def log_in(client, site):
    def as_role(role):
        user = User.objects.create_user(f"a {role}")
        grant(user, site, role)
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return user

    return as_role


@pytest.fixture
def get(client, site, log_in):
    """`get(name, *args, **query)` opens a page of the site, as its planner unless `log_in` is called after."""
    log_in(Role.PLANNER)
    return lambda name, *args, **query: client.get(reverse(name, args=[site.pk, *args]), query)
