"""The Celery application. A message only wakes a worker: the database says what there is to do."""

import os
from typing import Any

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")
# The commands check once. Celery's own check would load every page into each worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

SEARCH_TASK = "damrounds.search"


def transport_options() -> dict[str, Any]:
    if not settings.BROKER_URL.startswith("redis"):
        return {}
    return {"global_keyprefix": settings.REDIS_PREFIX, "socket_connect_timeout": 2, "socket_timeout": 5}


app = Celery("damrounds", broker=settings.BROKER_URL, include=["planner.jobs.tasks"])
app.conf.update(
    broker_transport_options=transport_options(),
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_ignore_result=True,
    task_publish_retry=False,
    # One search at a time, in the worker's own process: the solver brings its own threads.
    worker_pool="solo",
    worker_concurrency=1,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_redirect_stdouts=False,
)
