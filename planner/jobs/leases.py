"""Who may work on a search. All times are the database's, so workers' clocks need not agree."""

from __future__ import annotations

import os
import socket
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.db.models.expressions import Combinable
from django.db.models.functions import Now
from django.utils import timezone

from planner.models import Job, Search

WORKER_NAME = "DAMROUNDS_WORKER_NAME"
MAX_CRASHES = 3
_UNHELD = {"token": None, "lease_until": None, "worker": ""}


class LeaseLost(Exception):
    """The search has passed to another worker, or its job has ended or been deleted."""


@dataclass(frozen=True)
class Lease:
    """The right to run one search, and to write what it finds."""

    job_id: int
    search_id: int
    seed: int
    token: uuid.UUID

    def __str__(self) -> str:
        return f"Job {self.job_id}, search {self.seed}"

    @property
    def row(self) -> QuerySet[Search]:
        """The search's row, or nothing once the lease is lost."""
        return Search.objects.filter(pk=self.search_id, token=self.token)

    def renew(self) -> bool:
        return bool(self.row.update(lease_until=expiry()))

    @contextmanager
    def held(self) -> Iterator[Job]:
        """A transaction on the locked job, in which nobody can take the lease away."""
        with locked(self.job_id) as job:
            if job is None or not self.renew():
                raise LeaseLost
            yield job


def worker_name(pid: int | None = None) -> str:
    """This process's, or another's on this host. A worker that `serve` starts is told its name."""
    told = None if pid else os.environ.get(WORKER_NAME)
    return told or f"{socket.gethostname()}:{pid or os.getpid()}"


def expiry() -> Combinable:
    return Now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


def renewal_seconds() -> float:
    """Often enough that a few renewals may fail."""
    return settings.JOB_LEASE_SECONDS / 5


@contextmanager
def locked(job_id: int) -> Iterator[Job | None]:
    """A transaction that holds the job's row, or gives None if it is not active. Every change of state is in one."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost and connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                # A machine that freezes just here must not hold the job for ever.
                cursor.execute("SET LOCAL idle_in_transaction_session_timeout = '2min'")
        yield Job.objects.select_for_update().filter(pk=job_id, state__in=Job.ACTIVE).first()


def claim(search_id: int) -> Lease | None:
    """Take a queued search. Of any number of callers, one gets it."""
    queued = Search.objects.filter(pk=search_id, state=Search.State.QUEUED)
    search = queued.first()
    if search is None:
        return None
    with locked(search.job_id) as job:
        token = uuid.uuid4()
        taken = {"state": Search.State.RUNNING, "token": token, "lease_until": expiry(), "worker": worker_name()}
        if job is None or not queued.update(**taken):
            return None
        job.state = Job.State.RUNNING
        job.started_at = job.started_at or timezone.now()
        job.save(update_fields=["state", "started_at"])
    return Lease(search.job_id, search_id, search.seed, token)


def lapsed() -> QuerySet[Search]:
    return Search.objects.filter(lease_until__lt=Now())


def end(searches: QuerySet[Search], **answer: Any) -> int:
    """End searches for good. Their job must be locked."""
    return searches.update(state=Search.State.ENDED, **_UNHELD, **answer)


def release(searches: QuerySet[Search], *, crashed: bool) -> int:
    """Queue searches again, but end those that have crashed too often. Their job must be locked."""
    crashes = F("crashes") + int(crashed)
    given_up = end(searches.filter(crashes__gte=MAX_CRASHES - int(crashed)), crashes=crashes)
    return given_up + searches.update(state=Search.State.QUEUED, crashes=crashes, woken_at=Now(), **_UNHELD)
