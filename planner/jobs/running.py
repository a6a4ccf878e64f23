"""Running one search under its lease."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cached_property
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import connection

import routing
from planner.formats.languages import speaking
from planner.installation.database import surviving_outage
from planner.jobs import broker, leases, outcome
from planner.jobs.leases import Lease, LeaseLost
from planner.jobs.repeating import repeating
from planner.models import Job, JobData
from planner.models.snapshot import PlanFigures
from planner.planning import PlanningError, PlanRequest, Prepared
from planner.schedule.measures import Measurer
from planner.studies import crew_study, like_with_like, savings_study
from planner.studies.trials import StoppedError
from routing.check import check_routes

if TYPE_CHECKING:
    from pydantic import BaseModel

    from routing import Plan, Problem, Progress

logger = logging.getLogger(__name__)

SAVE_EVERY_SECONDS = 1.0
LOOK_EVERY_SECONDS = 0.2  # for a request to stop
# A search that resumes with no time left still needs a moment to take up the saved plan.
LEAST_SECONDS = 1.0
PRICING_SHARE = 0.25

leaving = threading.Event()
"""Set when this process is asked to shut down: its search saves the best plan and goes back to the queue."""


def run_search(search_id: int) -> None:
    """Run the search, unless it is taken or over. A message may therefore come any number of times."""
    if not leaving.is_set() and (lease := leases.claim(search_id)):
        run(lease)


def run(lease: Lease) -> None:
    try:
        with _renewed(lease):
            search = _Run(lease)
            with speaking(search.language):
                search.solve()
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
    """One job's searches. The solver's callbacks save their progress and pass on a request to stop."""

    def __init__(self, lease: Lease) -> None:
        with lease.held() as job:
            self.data = JobData.objects.get(job=job)
        self.lease, self.site, self.request = lease, job.site, PlanRequest.model_validate(job.request)
        self.spent_before, self.language = job.seconds_spent, job.language
        self.stop = job.stop_requested
        self.latest: Progress | None = None
        self.keeps = False  # whether the running search's plans are the job's
        self.settles = False  # whether it ends when they stop improving
        self.saved: Plan | None = None
        self.known_rank: list[float] | None = self.data.best_rank  # of the best plan that this search has had
        self.offer: Plan | None = None  # a better one, from another worker
        self.saved_at = self.looked_at = time.monotonic()

    @cached_property
    def prepared(self) -> Prepared:
        return Prepared.model_validate(self.data.prepared)

    @cached_property
    def measurer(self) -> Measurer:
        return Measurer(self.prepared.problem, self.prepared.snapshot)

    def solve(self) -> None:
        if self.request.study:
            self._study()
            return
        answer, beside = like_with_like(self.site, self.prepared, self) if self.request.what_if else self._plan()
        interrupted = leaving.is_set() and answer.status not in outcome.PROOFS
        found = outcome.Found.checked(self.measurer, answer) if answer.found else None
        with self.lease.held() as job:
            outcome.record(job, self._spent(), found, answer.bound, is_final=bool(beside and self.request.what_if))
            if not interrupted:
                self._end(job, answer.status, answer.reasons, beside)
        if interrupted:
            self._hand_back()

    def _plan(self) -> tuple[Plan, PlanFigures | None]:
        """With even loads, a last part of the time goes to a plan without them, which shows their price."""
        problem, seconds, best = self.prepared.problem, self.request.seconds, self.data.best
        pricing = PRICING_SHARE * seconds if problem.rules.even_loads and not self.request.revises else 0.0
        self.settles = self.request.until_settled
        left = max(seconds - pricing - self.spent_before, min(seconds - pricing, LEAST_SECONDS))
        resumed = f", from the saved plan of {best['distance']:.0f} m" if best else ""
        logger.info("%s starts with %.0f s to spend%s.", self.lease, left + pricing, resumed)
        answer = self.search(problem, left, routing.Plan.from_dict(best) if best else self.prepared.start, keep=True)
        if not (pricing and answer.found) or self.stopped:
            return answer, None
        self._save(outcome.Found.checked(self.measurer, answer), answer.bound)
        if self.settles:
            pricing, self.settles = min(pricing, max(LEAST_SECONDS, PRICING_SHARE * self._spent())), False
        uneven = self.search(
            problem.replace(rules=problem.rules.model_copy(update={"even_loads": False})), pricing, answer
        )
        ours, other = (check_routes(problem, plan.routes).rank(problem.objective) for plan in (answer, uneven))
        if other < ours:  # it is even enough by chance
            answer = answer.model_copy(
                update={"status": "feasible", "routes": uneven.routes, "distance": uneven.distance}
            )
        return answer, None if self.stopped else PlanFigures(uneven=self.measurer.total(uneven.routes))

    def _study(self) -> None:
        logger.info("%s starts a study.", self.lease)
        status, reasons, answer = "unknown", [], None
        try:
            study = crew_study if self.request.study == "crew" else savings_study
            status, answer = "feasible", study(self.site, self.request, self)
        except PlanningError as error:
            reasons = error.reasons
        except StoppedError:
            if leaving.is_set():
                self._hand_back()
                return
        with self.lease.held() as job:
            outcome.record(job, self._spent(), None, None)
            self._end(job, status, reasons, answer)

    def _end(self, job: Job, status: str, reasons: Iterable[str], answer: BaseModel | None) -> None:
        if answer:
            job.answer = answer.model_dump(mode="json")
            job.save(update_fields=["answer"])
        leases.end(self.lease.row, status=status, reasons=list(reasons))
        outcome.settle(job, None if self.request.study else self.prepared)

    def _hand_back(self) -> None:
        logger.info("%s goes back to the queue, as this worker is shutting down.", self.lease)
        hand_back(self.lease, crashed=False)

    def search(self, problem: Problem, seconds: float, start: Plan | None, *, keep: bool = False) -> Plan:
        self.spent_before, self.latest, self.keeps = self._spent(), None, keep
        return routing.solve(
            problem,
            seconds,
            seed=self.lease.seed,
            threads=settings.SOLVER_THREADS,
            start=start,
            on_progress=self._on_progress,
            should_stop=lambda: self.stopped,
            until_settled=self.settles,
            offers=self._take_offer if keep and not self.request.what_if else None,
        )

    def _take_offer(self) -> Plan | None:
        offer, self.offer = self.offer, None
        return offer

    def _look_for_offer(self, job: Job, found: outcome.Found | None) -> None:
        data = JobData.objects.filter(job=job)
        rank = data.values_list("best_rank", flat=True).get()
        if self.keeps and rank and rank != self.known_rank and not (found and rank == found.rank):
            self.offer = routing.Plan.from_dict(data.values_list("best", flat=True).get())
        self.known_rank = rank

    @property
    def stopped(self) -> bool:
        self._save_if_due()
        return self.stop or leaving.is_set()

    def _spent(self) -> float:
        """By the solver's clock, which stands still while it compiles."""
        return self.spent_before + (self.latest.seconds if self.latest else 0)

    def _on_progress(self, progress: Progress) -> None:
        self.latest = progress
        self._save_if_due()

    def _save_if_due(self) -> None:
        plan, bound = (self.latest.plan, self.latest.bound) if self.latest and self.keeps else (None, None)
        first = plan is not None and self.saved is None
        if self.stop:
            return
        if not (first or time.monotonic() - self.saved_at >= SAVE_EVERY_SECONDS):
            self._look_for_stop()
            return
        known = self.saved is not None and plan is not None and plan.routes == self.saved.routes
        self._save(outcome.Found.checked(self.measurer, plan) if plan and not known else None, bound)
        self.saved, self.saved_at = plan or self.saved, time.monotonic()

    def _look_for_stop(self) -> None:
        if time.monotonic() - self.looked_at >= LOOK_EVERY_SECONDS:
            self.looked_at = time.monotonic()
            with surviving_outage():
                self.stop = Job.objects.filter(searches=self.lease.search_id, stop_requested=True).exists()

    def _save(self, found: outcome.Found | None, bound: float | None) -> None:
        # What cannot be saved now is still in the solver's answer.
        try:
            with surviving_outage(), self.lease.held() as job:
                outcome.record(job, self._spent(), found, bound)
                self.stop = job.stop_requested
                self._look_for_offer(job, found)
        except LeaseLost:
            self.stop = True
