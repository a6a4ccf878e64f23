import gc
from pathlib import Path

import pytest
from django.core.management.commands import migrate
from django.db.models.signals import post_migrate
from django.test.utils import setup_databases, teardown_databases
from django.utils import timezone
from hypothesis import HealthCheck, settings

from planner.installation.database import ensure_migrated
from planner.jobs.running import run_search
from planner.models import Search
from tests.installation import TODAY

# Property tests repeat exactly, and a busy machine does not fail them.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("seeded")


def pytest_collection_finish():
    """All that is loaded by now stays, so the collector need not search it again."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _fixed_date():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(timezone, "localdate", lambda *_args, **_kwargs: TODAY)
        yield


@pytest.fixture(scope="session", autouse=True)
def _no_permissions():
    """Roles stand in for Django's permissions, which it would write anew after each test that commits."""
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_modify_db_settings, django_db_blocker):
    """Made as the product makes a new one, which is quicker than migrating. Another test compares the two."""
    with django_db_blocker.unblock(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(migrate.Command, "handle", lambda *_args, **_options: ensure_migrated())
        made = setup_databases(verbosity=0, interactive=False, serialized_aliases=())
    yield
    with django_db_blocker.unblock():
        teardown_databases(made, verbosity=0)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data beside the checkout. A test that needs it is skipped where it is absent."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "problems").is_dir():
        pytest.skip("There is no ../shared folder beside the checkout.")
    return folder


@pytest.fixture
def run_jobs():
    """`run_jobs()` does a worker's part for every queued job, here and now."""

    def run():
        while search := Search.objects.filter(state=Search.State.QUEUED).order_by("pk").first():
            run_search(search.pk)

    return run
