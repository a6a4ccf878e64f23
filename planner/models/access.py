"""Who belongs to a site, and the secrets that stand in for a login."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    PLANNER = "planner", _("Planner")
    VIEWER = "viewer", _("Viewer")
    READER = "reader", _("Reader")


class Membership(models.Model):
    """One person's role at one site."""

    site = models.ForeignKey("planner.Site", models.CASCADE, related_name="memberships", verbose_name=_("site"))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships", verbose_name=_("user")
    )
    role = models.CharField(_("role"), max_length=10, choices=Role.choices)

    class Meta:
        verbose_name = _("membership")
        verbose_name_plural = _("memberships")
        constraints = (
            models.UniqueConstraint(fields=["site", "user"], name="membership_once_per_site"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="membership_role_known"),
        )

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()}"


class Preference(models.Model):
    """The language that a person has chosen over their browser's."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="preference")
    language = models.CharField(max_length=10, choices=settings.LANGUAGES)

    def __str__(self) -> str:
        return f"{self.user}: {self.language}"


class Subscription(models.Model):
    """Someone who has asked for a site's daily email."""

    site = models.ForeignKey("planner.Site", models.CASCADE, related_name="subscriptions")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="subscriptions")
    done_on = models.DateField(null=True, blank=True)  # the last day whose email was sent, or was not needed
    language = models.CharField(max_length=10, blank=True, default="")  # in which it was asked for

    class Meta:
        constraints = (models.UniqueConstraint(fields=["site", "user"], name="subscription_once"),)

    def __str__(self) -> str:
        return f"{self.user}: {self.site}"


class Secret(models.Model):
    """Only the digest is kept, so a copy of the database or a backup opens nothing."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, verbose_name=_("user"))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created = models.DateTimeField(_("created"), auto_now_add=True)
    expires = models.DateField(_("last day"), null=True, blank=True)  # by UTC
    last_used = models.DateTimeField(_("last used"), null=True, editable=False)

    class Meta:
        abstract = True
        ordering = ("-id",)

    @property
    def has_expired(self) -> bool:
        return self.expires is not None and self.expires < timezone.localdate()


class ApiToken(Secret):
    """Lets a program act with its owner's roles."""

    name = models.CharField(_("name"), max_length=100)
    read_only = models.BooleanField(_("read only"), default=False)

    class Meta(Secret.Meta):
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name


class FeedLink(Secret):
    """Lets a calendar program fetch published rounds: one reader's, or everyone's."""

    site = models.ForeignKey("planner.Site", models.CASCADE, related_name="feed_links", verbose_name=_("site"))
    reader = models.ForeignKey(
        "planner.Reader", models.CASCADE, null=True, blank=True, related_name="feed_links", verbose_name=_("reader")
    )

    class Meta(Secret.Meta):
        verbose_name = _("calendar link")
        verbose_name_plural = _("calendar links")

    def __str__(self) -> str:
        whose = self.reader or _("everyone")
        return f"{self.site}: {whose}"
