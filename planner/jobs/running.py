"""Running one search under its lease."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import connection

import routing
from planner.database import surviving_outage
from planner.jobs import broker, leases, outcome
from planner.jobs.leases import Lease, LeaseLost
from planner.jobs.repeating import repeating
from planner.models import JobData
from planner.planning import Prepared

if TYPE_CHECKING:
    from routing import Plan, Progress

logger = logging.getLogger(__name__)

SAVE_EVERY_SECONDS = 1.0
# A search that resumes with no time left still needs a moment to take up the saved plan.
LEAST_SECONDS = 1.0

leaving = threading.Event()
"""Set when this process is asked to shut down: its search saves the best plan and goes back to the queue."""


def run_search(search_id: int) -> None:
    """Run the search, unless it is taken or over. A message may therefore come any number of times."""
    if not leaving.is_set() and (lease := leases.claim(search_id)):
        run(lease)


def run(lease: Lease) -> None:
    try:
        with _renewed(lease):
            _Run(lease).solve()
    except LeaseLost:
        logger.info("%s is no longer this worker's.", lease)
    except Exception:
        logger.exception("%s crashed.", lease)
        with surviving_outage():
            hand_back(lease, crashed=True)


def hand_back(lease: Lease, *, crashed: bool) -> None:
    """Let any worker go on from the saved plan."""
    with suppress(LeaseLost):
        with lease.held() as job:
            leases.release(lease.row, crashed=crashed)
            outcome.settle(job)
        if job.active:
            broker.wake([lease.search_id])


@contextmanager
def _renewed(lease: Lease) -> Iterator[None]:
    # Inside a caller's transaction nobody else can see the lease, so it cannot lapse, nor can a thread renew it.
    with nullcontext() if connection.in_atomic_block else repeating(lease.renew, leases.renewal_seconds()):
        yield


class _Run:
    """The solver's callbacks, which save its progress and pass on a request to stop."""

    def __init__(self, lease: Lease) -> None:
        with lease.held() as job:
            data = JobData.objects.get(job=job)
        self.lease = lease
        self.prepared = Prepared.model_validate(data.prepared)
        self.start = routing.Plan.from_dict(data.best) if data.best else self.prepared.start
        self.resumed_from = data.best["distance"] if data.best else None
        self.spent_before = job.seconds_spent
        self.seconds = self.prepared.request.seconds
        self.stop = job.stop_requested
        self.latest: Progress | None = None
        self.saved: Plan | None = None
        self.saved_at = time.monotonic()

    def solve(self) -> None:
        left = max(self.seconds - self.spent_before, min(self.seconds, LEAST_SECONDS))
        resumed = "" if self.resumed_from is None else f", from the saved plan of {self.resumed_from:.0f} m"
        logger.info("%s starts with %.0f s to spend%s.", self.lease, left, resumed)
        answer = routing.solve(
            self.prepared.problem,
            left,
            seed=self.lease.seed,
            threads=settings.SOLVER_THREADS,
            start=self.start,
            on_progress=self._on_progress,
            should_stop=self._should_stop,
        )
        interrupted = leaving.is_set() and answer.status not in outcome.PROOFS
        found = outcome.Found.checked(self.prepared.problem, answer) if answer.found else None
        with self.lease.held() as job:
            outcome.record(job, self._spent(), found, answer.bound)
            if not interrupted:
                leases.end(self.lease.row, status=answer.status, reasons=list(answer.reasons))
                outcome.settle(job, self.prepared)
        if interrupted:
            logger.info("%s goes back to the queue, as this worker is shutting down.", self.lease)
            hand_back(self.lease, crashed=False)

    def _spent(self) -> float:
        """By the solver's clock, which stands still while it compiles."""
        return self.spent_before + (self.latest.seconds if self.latest else 0)

    def _on_progress(self, progress: Progress) -> None:
        self.latest = progress
        self._save_if_due()

    def _should_stop(self) -> bool:
        self._save_if_due()
        return self.stop or leaving.is_set()

    def _save_if_due(self) -> None:
        plan, bound = (self.latest.plan, self.latest.bound) if self.latest else (None, None)
        first = plan is not None and self.saved is None
        if self.stop or not (first or time.monotonic() - self.saved_at >= SAVE_EVERY_SECONDS):
            return
        known = self.saved is not None and plan is not None and plan.routes == self.saved.routes
        found = outcome.Found.checked(self.prepared.problem, plan) if plan and not known else None
        # What cannot be saved now is still in the solver's answer.
        with surviving_outage():
            self._save(found, bound)
        self.saved, self.saved_at = plan, time.monotonic()

    def _save(self, found: outcome.Found | None, bound: float | None) -> None:
        try:
            with self.lease.held() as job:
                outcome.record(job, self._spent(), found, bound)
                self.stop = job.stop_requested
        except LeaseLost:
            self.stop = True
