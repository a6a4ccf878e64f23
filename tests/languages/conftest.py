import pytest
from django.test import Client

from tests.access.conftest import site, team  # noqa: F401

BRAZIL = {"Accept-Language": "pt-BR,pt;q=0.9,en;q=0.5"}


@pytest.fixture
def brazilian(team):  # noqa: F811
    """The planner, in a browser that asks for Portuguese."""
    client = Client(headers=BRAZIL)
    client.force_login(team["planner"], backend="django.contrib.auth.backends.ModelBackend")
    return client
