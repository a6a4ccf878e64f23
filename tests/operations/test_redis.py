"""Redis holds nothing that matters. These tests empty and stop a server of their own."""

import pytest

from planner.jobs import workers_alive
from tests.factories import make_site
from tests.installation import wait_for
from tests.operations.steps import assert_planned_once, ended, queue, saved_distance, stopped

pytestmark = pytest.mark.usefixtures("short_lease")


@pytest.fixture
def installation(own_redis, installation, settings):
    settings.BROKER_URL = installation.environment["REDIS_URL"] = own_redis.url
    return installation


def test_a_job_whose_message_is_gone_is_sent_again(installation, own_redis, dam, settings):
    installation.workers(1)
    ahead = queue(dam)
    saved_distance(ahead)
    job = queue(make_site(), seconds=1)
    assert own_redis.client.llen(f"{settings.REDIS_PREFIX}celery") == 1

    own_redis.client.flushall()

    assert_planned_once(stopped(ahead), installation)
    assert_planned_once(ended(job), installation)


def test_jobs_outlast_an_outage(installation, own_redis, dam, client):
    installation.workers(1)
    running = queue(dam)
    saved_distance(running)

    own_redis.stop()
    waiting = queue(make_site(), seconds=1)
    assert_planned_once(stopped(running), installation)
    wait_for(lambda: not workers_alive(), "the notice that no worker can take jobs")
    assert client.get("/health").json() == {"status": "degraded", "database": True, "broker": False, "workers": 0}
    own_redis.start()

    assert_planned_once(ended(waiting), installation)
    wait_for(lambda: client.get("/health").json()["status"] == "ok", "good health")
