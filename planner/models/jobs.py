"""Planning jobs. These rows are the truth about the work; planner.jobs is all that changes them."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _


class Job(models.Model):
    """One request to plan or study a site, and how it ended."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Planning")
        DONE = "done", _("Done")
        FAILED = "failed", _("No plan")
        CANCELLED = "cancelled", _("Cancelled")

    ACTIVE = (State.QUEUED, State.RUNNING)

    site = models.ForeignKey("planner.Site", models.CASCADE, related_name="jobs")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    request = models.JSONField(help_text=_("What was asked for."))
    language = models.CharField(max_length=10, blank=True, default="")  # of its reasons
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    stop_requested = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    seconds_spent = models.FloatField(default=0, help_text=_("Time spent searching so far."))
    progress = models.JSONField(
        default=list,
        blank=True,
        help_text=_("Each better plan: its seconds, distance, readers, missed, and value (of the first aim)."),
    )
    bound = models.FloatField(null=True, blank=True, help_text=_("No plan can have a better value than this."))
    plan = models.ForeignKey("planner.Plan", models.CASCADE, null=True, blank=True, related_name="jobs")
    reasons = models.JSONField(default=list, blank=True, help_text=_("Why there is no plan, or notes on the plan."))
    answer = models.JSONField(null=True, blank=True, help_text=_("What a study or a comparison found."))
    proven = models.BooleanField(default=False, help_text=_("The plan is the best possible, or no plan is possible."))
    crashed = models.BooleanField(default=False, help_text=_("The fault lies with the program, not the site's data."))

    class Meta:
        verbose_name = _("planning job")
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="job_state_matches_outcome",
                condition=Q(state__in=["queued", "running"], finished_at=None, plan=None)
                | Q(state="done", finished_at__isnull=False, plan__isnull=False)
                | Q(state="done", finished_at__isnull=False, answer__isnull=False)
                | Q(state__in=["failed", "cancelled"], finished_at__isnull=False, plan=None),
            ),
        ]

    def __str__(self) -> str:
        return str(_("Job %s") % self.pk)

    @property
    def active(self) -> bool:
        return self.state in self.ACTIVE


class JobData(models.Model):
    """The bulky part of an active job, kept apart so that watching the job stays cheap. Deleted when it ends."""

    job = models.OneToOneField(Job, models.CASCADE, primary_key=True, related_name="data")
    prepared = models.JSONField()
    best = models.JSONField(null=True, blank=True)
    best_rank = models.JSONField(null=True, blank=True)

    def __str__(self) -> str:
        return str(self.job_id)


class Search(models.Model):
    """One seeded search of a job. A worker holds it for as long as it renews the lease."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        ENDED = "ended"

    job = models.ForeignKey(Job, models.CASCADE, related_name="searches")
    seed = models.PositiveIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    crashes = models.PositiveSmallIntegerField(default=0)
    woken_at = models.DateTimeField(db_default=Now())
    worker = models.CharField(max_length=300, blank=True)
    token = models.UUIDField(null=True, blank=True)
    lease_until = models.DateTimeField(null=True, blank=True)
    status = models.CharField(max_length=10, blank=True)  # of the solver's answer; blank where it gave none
    reasons = models.JSONField(default=list, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["job", "seed"], name="search_seed_once_per_job"),
            models.CheckConstraint(
                name="search_leased_while_running",
                condition=Q(state="running", token__isnull=False, lease_until__isnull=False)
                | Q(state__in=["queued", "ended"], token=None, lease_until=None),
            ),
        ]

    def __str__(self) -> str:
        return f"job {self.job_id}, search {self.seed}"


class Worker(models.Model):
    """A worker process's sign of life."""

    name = models.CharField(max_length=300, unique=True)
    alive_until = models.DateTimeField()
    ready = models.BooleanField(default=False)  # false while the search is being compiled

    def __str__(self) -> str:
        return self.name
