"""Who may see and do what at a site. Pages, the admin and the API all ask here."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils.translation import gettext as _

from planner.models import Reader, Site
from planner.models.access import Membership, Role

__all__ = [
    "STAFF",
    "Role",
    "SiteRequest",
    "UserRequest",
    "can_create_site",
    "enter_site",
    "grant",
    "own_reader",
    "role_of",
    "site_view",
    "sites_for",
    "visible_reader",
]

STAFF = (Role.PLANNER, Role.VIEWER)
"""The roles that see a whole site."""

_Visitor = User | AnonymousUser
_View = Callable[..., HttpResponseBase]


class UserRequest(HttpRequest):
    """The type of a request from someone who has logged in."""

    user: User


class SiteRequest(UserRequest):
    """The type of a request that has passed `site_view`."""

    site: Site  # type: ignore[assignment]  # the stubs keep this name for django.contrib.sites
    role: Role


def sites_for(user: _Visitor, *roles: Role) -> QuerySet[Site]:
    """The sites where the user has one of these roles, or any role if none is named."""
    if not user.is_active:
        return Site.objects.none()
    wanted = roles or tuple(Role)
    if user.is_superuser:
        return Site.objects.all() if Role.PLANNER in wanted else Site.objects.none()
    return Site.objects.filter(pk__in=Membership.objects.filter(user=user.pk, role__in=wanted).values("site"))


def role_of(user: _Visitor, site: Site) -> Role | None:
    if not user.is_active:
        return None
    if user.is_superuser:
        return Role.PLANNER
    role = Membership.objects.filter(user=user.pk, site=site).values_list("role", flat=True).first()
    return Role(role) if role else None


def grant(user: User, site: Site, role: Role) -> Membership:
    """Give the user this role at the site, in place of any other."""
    return Membership.objects.update_or_create(user=user, site=site, defaults={"role": role})[0]


def can_create_site(user: _Visitor) -> bool:
    """True for a superuser and for the planner of any site."""
    return user.is_active and (user.is_superuser or sites_for(user, Role.PLANNER).exists())


def own_reader(user: _Visitor, site: Site) -> Reader | None:
    """The reader of this site whose rounds are the user's own."""
    return Reader.objects.filter(site=site, user=user.pk).first() if user.is_active else None


def visible_reader(user: _Visitor, site: Site, name: str | None = None) -> str | None:
    """Whose rounds to show when `name`'s are asked for; None is everyone's. A reader gets only their own."""
    if role_of(user, site) in STAFF:
        return name or None
    reader = own_reader(user, site)
    if reader is None:
        raise PermissionDenied(_("Your login is not linked to a reader yet. Ask the site's planner."))
    if name and name != reader.name:
        raise PermissionDenied(_("You can see only your own rounds."))
    return reader.name


def enter_site(user: _Visitor, site_id: int, *roles: Role) -> tuple[Site, Role]:
    """The site and the user's role there. An outsider gets the same 404 as for a site that does not exist."""
    site = Site.objects.filter(pk=site_id).first()
    role = role_of(user, site) if site else None
    if site is None or role is None:
        raise Http404(_("No such site."))
    if roles and role not in roles:
        raise PermissionDenied(_("Your role at this site does not allow this."))
    return site, role


def site_view(*roles: Role) -> Callable[[_View], _View]:
    """Open a view to these roles, or to all of a site's people, and turn its `site_id` into `site`."""

    def decorate(view: _View) -> _View:
        @login_required
        @wraps(view)
        def guarded(request: Any, site_id: int, **kwargs: Any) -> HttpResponseBase:
            request.site, request.role = enter_site(request.user, site_id, *roles)
            return view(request, request.site, **kwargs)

        return guarded

    return decorate
