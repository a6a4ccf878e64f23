"""Who changed what in a site's data."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planner.models.site import Site


class Change(models.Model):
    """Written by `planner.history`. It holds names as text, so it outlives the record and the account."""

    class Action(models.TextChoices):
        ADDED = "added", _("added")
        CHANGED = "changed", _("changed")
        DELETED = "deleted", _("deleted")
        NOTED = "noted", _("noted")

    site = models.ForeignKey(Site, models.CASCADE, related_name="changes", verbose_name=_("site"))
    made_at = models.DateTimeField(_("when"), default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    user_name = models.CharField(_("who"), max_length=150, blank=True)
    action = models.CharField(_("action"), max_length=10, choices=Action)
    table = models.CharField(_("table"), max_length=40, blank=True)
    record_id = models.BigIntegerField(null=True, blank=True)
    subject = models.TextField(_("record"))
    details = models.JSONField(default=list, blank=True)  # [field, before, after] for each, as text

    class Meta:
        verbose_name = _("change")
        verbose_name_plural = _("changes")
        ordering = ("-id",)
        indexes = (models.Index(fields=["table", "record_id"], name="change_by_record"),)

    def __str__(self) -> str:
        return f"{self.subject}: {self.get_action_display()}"
