from urllib.parse import urljoin

import pytest
from rest_framework.test import APIClient

from planner.accounts.tokens import issue_token
from tests.access.conftest import site, team  # noqa: F401


class SiteClient(APIClient):
    """Sends a token, and takes addresses relative to the site's."""

    def __init__(self, user, site_id):
        super().__init__()
        self.base = f"/api/v1/sites/{site_id}/"
        self.credentials(HTTP_AUTHORIZATION=f"Bearer {issue_token(user, 'test')}")

    def generic(self, method, path, *args, **kwargs):
        return super().generic(method, urljoin(self.base, path), *args, **kwargs)


@pytest.fixture
def api_as(site, team):  # noqa: F811
    return lambda name: SiteClient(team[name], site.pk)


@pytest.fixture
def api(api_as):
    return api_as("planner")
