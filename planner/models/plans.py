"""Stored plans. Each is a version that never changes; publishing only points weeks at one."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

import routing
from planner.formats.languages import Phrase
from planner.models.crew import Reader
from planner.models.fields import NAME_LENGTH, dates_in_order, unique_in_site
from planner.models.site import Site
from planner.models.snapshot import PlanDuties, PlanFigures, Snapshot


class PlanManager(models.Manager["Plan"]):
    def get_queryset(self) -> models.QuerySet[Plan]:
        """The documents run to megabytes, so each is fetched only when it is used."""
        return super().get_queryset().defer("problem_data", "solution_data", "snapshot_data", "duty_data")


class Plan(models.Model):
    """Made only by `planner.planning.store_plan`. It covers whole weeks, from Monday `start` to Sunday `end`."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="plans", verbose_name=_("site"))
    number = models.PositiveIntegerField(_("version"))
    start = models.DateField(_("from"))
    end = models.DateField(_("to"))
    origin = models.DateField(_("cycles count from"), null=True, blank=True)
    label = models.CharField(_("description"), max_length=500, blank=True)
    label_translations = models.JSONField(default=dict, blank=True)
    parent = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="revisions", verbose_name=_("based on")
    )
    what_if = models.BooleanField(_("what-if"), default=False)
    created_at = models.DateTimeField(_("made"), default=timezone.now)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("made by")
    )
    aim = models.CharField(_("aim"), max_length=10, default="distance")
    status = models.CharField(_("status"), max_length=10, default="feasible")
    distance = models.FloatField(_("effort, in level metres"))
    penalty = models.FloatField(_("penalty"), default=0.0)
    bound = models.FloatField(_("proven bound"), null=True, blank=True)
    readers = models.PositiveIntegerField(_("readers on the busiest day"), default=0)
    readings = models.PositiveIntegerField(_("readings"), default=0)
    moved = models.PositiveIntegerField(_("moved readings"), default=0)
    missed = models.PositiveIntegerField(_("missed readings"), default=0)
    request_data = models.JSONField(default=dict)
    problem_data = models.JSONField()
    solution_data = models.JSONField()
    snapshot_data = models.JSONField()
    duty_data = models.JSONField(default=dict)
    figure_data = models.JSONField(default=dict)

    objects = PlanManager()

    class Meta:
        verbose_name = _("plan")
        verbose_name_plural = _("plans")
        ordering = ("-number",)
        constraints = (unique_in_site("plan", "number"), dates_in_order("plan"))

    def __str__(self) -> str:
        return _("Version %(number)d") % {"number": self.number}

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise ValueError("A stored plan never changes; store a new version.")
        super().save(*args, **kwargs)

    @property
    def local_label(self) -> str:
        return Phrase(self.label, self.label_translations).local

    @property
    def weeks(self) -> int:
        return (self.end - self.start).days // 7 + 1

    @property
    def mondays(self) -> range:
        """Of its weeks, as ordinals."""
        return range(self.start.toordinal(), self.end.toordinal(), 7)

    @property
    def is_published(self) -> bool:
        """Whether any week follows this plan. For lists, prefetch `publications`."""
        return bool(self.publications.all())

    @cached_property
    def problem(self) -> routing.Problem:
        return routing.Problem.from_dict(self.problem_data)

    @cached_property
    def solution(self) -> routing.Plan:
        return routing.Plan.from_dict(self.solution_data)

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot.model_validate(self.snapshot_data)

    @cached_property
    def duties(self) -> PlanDuties:
        return PlanDuties.model_validate(self.duty_data)

    @cached_property
    def figures(self) -> PlanFigures:
        return PlanFigures.model_validate(self.figure_data)


class Round(models.Model):
    """One route of `plan.solution`, for queries. `locked` is all that changes: re-planning keeps a locked round."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="rounds", verbose_name=_("plan"))
    date = models.DateField(_("date"))
    reader = models.ForeignKey(
        Reader, models.SET_NULL, null=True, blank=True, related_name="rounds", verbose_name=_("reader")
    )
    reader_name = models.CharField(_("reader's name"), max_length=NAME_LENGTH)
    readings = models.PositiveIntegerField(_("readings"), default=0)
    instruments = models.JSONField(_("instruments' ids"), default=list)
    locked = models.BooleanField(_("locked"), default=False)

    class Meta:
        verbose_name = _("round")
        verbose_name_plural = _("rounds")
        ordering = ("date", "reader_name")
        constraints = (models.UniqueConstraint(fields=["plan", "date", "reader_name"], name="round_one_a_day"),)

    def __str__(self) -> str:
        return f"{self.reader_name}, {self.date}"


class Publication(models.Model):
    """The plan that one week follows. The constraint is why no date can have two."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="publications", verbose_name=_("site"))
    monday = models.DateField(_("week of"))
    plan = models.ForeignKey(Plan, models.RESTRICT, related_name="publications", verbose_name=_("plan"))
    published_at = models.DateTimeField(_("published"), default=timezone.now)
    # For calendar programs: above every earlier one and every version's number. 0 in release 1.0.0.
    sequence = models.PositiveIntegerField(default=0, editable=False)
    published_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("published by"),
    )

    class Meta:
        verbose_name = _("published week")
        verbose_name_plural = _("published weeks")
        ordering = ("monday",)
        constraints = (unique_in_site("publication", "monday"),)

    def __str__(self) -> str:
        return f"{self.monday}: {self.plan}"
