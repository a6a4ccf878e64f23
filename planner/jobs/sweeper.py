"""Finding work that a lost worker or a lost message left behind. Any number of processes may sweep at once."""

import logging
from datetime import timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Now

from planner.jobs import broker, leases, outcome, workers
from planner.models import Search, Worker

logger = logging.getLogger(__name__)


def sweep() -> None:
    reclaim(leases.lapsed())
    wake_waiting(seconds=settings.JOB_LEASE_SECONDS / 2)
    Worker.objects.filter(alive_until__lt=Now()).delete()


def worker_died(name: str) -> None:
    """For whoever saw the process end, and need not wait for its leases to lapse."""
    workers.withdraw(name)
    reclaim(Search.objects.filter(worker=name))


def reclaim(searches: QuerySet[Search]) -> None:
    """Take searches from their workers. The condition is tested again under the lock, as one may have renewed."""
    for search in list(searches):
        with leases.locked(search.job_id) as job:
            if job is None or not leases.release(searches.filter(pk=search.pk), crashed=True):
                continue
            logger.warning("Worker %s was lost during %s.", search.worker, search)
            outcome.settle(job)
        if job.active:
            broker.wake([search.pk])


def wake_waiting(seconds: float) -> None:
    """A search that waits while a worker is free has lost its message. Otherwise, more messages would only pile up."""
    waiting = Search.objects.filter(state=Search.State.QUEUED, woken_at__lt=Now() - timedelta(seconds=seconds))
    ids = list(waiting.order_by("pk").values_list("pk", flat=True)[: workers.free().count()])
    if ids and waiting.filter(pk__in=ids).update(woken_at=Now()):
        broker.wake(ids)
