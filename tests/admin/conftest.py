import pytest

from planner.access import Role, grant
from tests.factories import make_site


@pytest.fixture
def site(db):
    return make_site()


@pytest.fixture
def other(db):
    """A site that the planner has nothing to do with."""
    return make_site("Other dam")


@pytest.fixture
def planner(site, client, django_user_model):
    user = django_user_model.objects.create(username="ana")
    grant(user, site, Role.PLANNER)
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return user
