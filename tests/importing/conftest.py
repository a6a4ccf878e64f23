import pytest

from planner.models import Site
from tests.importing.helpers import TABLES, load


@pytest.fixture
def empty(db):
    return Site.objects.create(name="Made-up dam")


@pytest.fixture
def site(empty):
    """The site of `TABLES`."""
    assert load(empty, TABLES).saved
    return empty
