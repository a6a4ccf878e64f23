"""Which site an admin page is about. Each list and form shows one site, and only one that the user plans."""

from __future__ import annotations

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, QueryDict
from django.utils.translation import gettext as _

from planner.access import Role, sites_for
from planner.models import Site

_SESSION_KEY = "admin_site"


def planned_sites(request: HttpRequest) -> QuerySet[Site]:
    return sites_for(request.user, Role.PLANNER)


def current_site(request: HttpRequest) -> Site:
    """The site that the request names, else the last one that was open, else the first."""
    if site := getattr(request, "site", None):
        return enter(request, site)
    sites = planned_sites(request)
    from_list = QueryDict(request.GET.get("_changelist_filters", ""))
    if named := request.POST.get("site") or request.GET.get("site") or from_list.get("site"):
        site = sites.filter(pk=named).first() if named.isdecimal() and len(named) < 19 else None
    else:
        site = sites.filter(pk=request.session.get(_SESSION_KEY, 0)).first() or sites.first()
    if site is None:
        raise Http404(_("No such site."))
    return enter(request, site)


def enter(request: Any, site: Site) -> Site:
    """Make this the page's site. The caller has made sure that the user plans it."""
    request.site, request.role = site, Role.PLANNER
    if request.session.get(_SESSION_KEY) != site.pk:
        request.session[_SESSION_KEY] = site.pk
    return site
