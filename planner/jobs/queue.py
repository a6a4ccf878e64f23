"""Starting and stopping jobs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from planner.formats.languages import active_language
from planner.installation.database import snapshot
from planner.jobs import broker, leases, outcome, running, sweeper, workers
from planner.models import Job, JobData, Search, Site
from planner.planning import PlanningError, PlanRequest, Prepared, prepare

if TYPE_CHECKING:
    from django.contrib.auth.models import User

MAX_SITE_JOBS = 20
MAX_JOBS = 200
MAX_SEARCHES = 32


class TooManyJobs(PlanningError):
    """The queue is full."""


def queue_job(site: Site, request: PlanRequest, user: User | None) -> Job:
    """Have workers plan the site as it is now. Raises PlanningError where it cannot be planned."""
    _refuse_if_full(site)
    request = request.for_site(site)
    prepared = _prepare(site, request)
    with transaction.atomic():
        # The lock makes two people who plan at once count each other's jobs and free workers.
        Site.objects.select_for_update(no_key=True).get(pk=site.pk)
        _refuse_if_full(site)
        job, searches = _create(site, request, user, prepared, _search_count(request))
        transaction.on_commit(lambda: broker.wake([search.pk for search in searches]))
    return job


def run_now(site: Site, request: PlanRequest) -> Job:
    """Plan in this process, by the same steps as a worker, and return the ended job. Ctrl-C keeps the best plan."""
    request = request.for_site(site)
    prepared = _prepare(site, request)
    with transaction.atomic():
        # Claimed before it is visible, so that no worker takes it.
        job, (search,) = _create(site, request, None, prepared, 1)
        lease = leases.claim(search.pk)
    try:
        while lease:
            running.run(lease)
            lease = leases.claim(search.pk)
    except KeyboardInterrupt:
        stop_job(job)
        if lease:
            running.hand_back(lease, crashed=False)
    job.refresh_from_db()
    return job


def stop_job(job: Job) -> None:
    """End the job with the best plan so far, at once if no worker holds it. An ended job stays as it is."""
    with leases.locked(job.pk) as active:
        if active:
            active.stop_requested = True
            active.save(update_fields=["stop_requested"])
            outcome.settle(active)
    sweeper.reclaim(leases.lapsed().filter(job=job))
    job.refresh_from_db()


def _prepare(site: Site, request: PlanRequest) -> Prepared | None:
    """A study poses its own problems, in the worker."""
    if request.study:
        if not (site.readers.exists() and site.instruments.exists()):
            raise PlanningError(_("This needs a site with instruments and at least one reader."))
        return None
    with snapshot():
        return prepare(site, request)


def _refuse_if_full(site: Site) -> None:
    active = Job.objects.filter(state__in=Job.ACTIVE)
    if active.filter(site=site).count() >= MAX_SITE_JOBS:
        raise TooManyJobs(_("This site has %d plans under way. Stop one, or wait for one to end.") % MAX_SITE_JOBS)
    if active.count() >= MAX_JOBS:
        raise TooManyJobs(_("The server has %d plans under way. Try again when some have ended.") % MAX_JOBS)


def _search_count(request: PlanRequest) -> int:
    """A long job with one problem gets one search for each worker that has nothing to do."""
    if request.seconds < settings.JOB_FAN_OUT_SECONDS or request.study or request.what_if:
        return 1
    spare = workers.free().count() - Search.objects.filter(state=Search.State.QUEUED).count()
    return max(1, min(spare, MAX_SEARCHES))


def _create(
    site: Site, request: PlanRequest, user: User | None, prepared: Prepared | None, searches: int
) -> tuple[Job, list[Search]]:
    asked = request.model_dump(mode="json")
    job = Job.objects.create(site=site, created_by=user, request=asked, language=active_language())
    JobData.objects.create(job=job, prepared=prepared.model_dump(mode="json") if prepared else {})
    return job, [Search.objects.create(job=job, seed=seed) for seed in range(1, searches + 1)]
