"""Logins and blocked attempts, for administrators. A site's own people are managed on its People page."""

from typing import Any

from axes.models import AccessAttempt
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from planner.admin.site import admin_site

# django-axes has no Portuguese, so our catalogue takes in those of its words that these pages show.
_AXES_WORDS = _("access attempt"), _("access attempts"), _("IP Address"), _("Failed Logins"), _("Attempt Time")


class _PasswordForm(AdminPasswordChangeForm):
    # Django's own text is fixed in English when it is imported.
    usable_password_help_text = _("Without a password, this person cannot log in.")  # type: ignore[assignment]


class _AdministratorsOnly(admin.ModelAdmin):
    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    has_add_permission = has_change_permission = has_delete_permission = has_view_permission


@admin.register(User, site=admin_site)
class LoginAdmin(_AdministratorsOnly, UserAdmin):
    """Django's groups and permissions are left out: roles at sites take their place."""

    list_display = ("username", "first_name", "last_name", "is_active", "is_superuser", "last_login")
    list_filter = ("is_active", "is_superuser")
    readonly_fields = ("roles", "last_login")
    actions = None
    change_password_form = _PasswordForm
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email")}),
        (_("Access"), {"fields": ("is_active", "is_superuser", "roles", "last_login")}),
    )

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        memberships = user.memberships.select_related("site").order_by("site__name")
        return "; ".join(f"{member.site}: {member.get_role_display()}" for member in memberships) or "–"

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        """Nobody shuts themselves out, so an installation always keeps an administrator."""
        return (*self.readonly_fields, *(("is_active", "is_superuser") if obj == request.user else ()))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser and obj != request.user


@admin.register(AccessAttempt, site=admin_site)
class FailedLoginAdmin(_AdministratorsOnly):
    """Deleting a row lifts its block."""

    list_display = fields = ("username", "ip_address", "failures_since_start", "attempt_time")
    search_fields = ("username", "ip_address")

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_add_permission
