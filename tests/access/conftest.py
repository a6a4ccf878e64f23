import pytest
from django.test import Client

from tests.access.team import make_team
from tests.factories import make_site


@pytest.fixture
def site(db):
    return make_site()


@pytest.fixture
def team(site):
    return make_team(site)


@pytest.fixture
def visit(team):
    """`visit("viewer")` is a browser in which that person has logged in."""

    def logged_in(name):
        client = Client()
        client.force_login(team[name], backend="django.contrib.auth.backends.ModelBackend")
        return client

    return logged_in
