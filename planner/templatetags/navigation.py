"""A site's menu: its pages, grouped by the planner's jobs."""

from __future__ import annotations

from typing import Any, NamedTuple

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from planner.access import Role, SiteRequest

register = template.Library()


class Page(NamedTuple):
    """It is current on its own address and below, and on the pages that `also` names."""

    name: str
    label: str
    also: tuple[str, ...] = ()
    planners_only: bool = False


class MenuLink(NamedTuple):
    url: str
    label: str
    is_current: bool


def _groups(role: Role) -> dict[str, list[Page]]:
    if role == Role.READER:
        return {"": [Page("my-round", _("My round")), Page("field", _("Phone page"))]}
    return {
        _("Today"): [
            Page("week", _("Week"), ("job",)),
            Page("attention", _("What is due")),
            Page("my-round", _("In the field")),
            Page("unusual", _("Unusual values")),
            Page("findings", _("Findings")),
        ],
        _("Plans"): [
            Page("plan-list", _("Versions")),
            Page("plan-new", _("New plan"), planners_only=True),
            Page("plan-dates", _("Absences and alerts")),
            Page("crew", _("How many readers")),
        ],
        _("Reports"): [
            Page("report", _("Report")),
            Page("log", _("Log")),
            Page("reading-times", _("Reading times")),
            Page("savings", _("Savings")),
        ],
        _("Set-up"): [
            Page("site-data", _("Site data"), ("admin", "labels", "set-up"), planners_only=True),
            Page("map-editor", _("Map editor"), planners_only=True),
            Page("import", _("Import"), planners_only=True),
            Page("site-check", _("Site check"), planners_only=True),
            Page("people", _("People"), planners_only=True),
        ],
    }


@register.simple_tag
def site_menu(request: SiteRequest) -> dict[str, Any]:
    """A link to each group, and links to the pages of the current one."""
    groups = {
        label: allowed
        for label, pages in _groups(request.role).items()
        if (allowed := [page for page in pages if request.role == Role.PLANNER or not page.planners_only])
    }
    urls = {page: reverse(page.name, args=[request.site.pk]) for pages in groups.values() for page in pages}
    match = request.resolver_match
    here = (match.namespace or match.url_name) if match else ""
    above = [page for page, url in urls.items() if request.path.startswith(url)]
    current = next((page for page in urls if here in page.also), None) or max(above, key=urls.__getitem__, default=None)
    shown = next((pages for pages in groups.values() if current in pages), next(iter(groups.values())))
    return {
        "groups": [MenuLink(urls[pages[0]], label, pages is shown) for label, pages in groups.items() if label],
        "pages": [MenuLink(urls[page], page.label, page == current) for page in shown],
    }


@register.simple_tag
def languages() -> list[tuple[str, str]]:
    """Each under its own name, where Django's tag would translate it."""
    return settings.LANGUAGES
