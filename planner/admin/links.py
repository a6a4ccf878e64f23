"""Addresses of a site's tables and records."""

from __future__ import annotations

from typing import NamedTuple
from urllib.parse import urlencode

from django.db import models
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planner.models import Absence, AlertLevel, Calendar, Device, Gallery, Instrument, InstrumentType, Junction, Reader
from planner.models.dated import DatedChange
from planner.models.site import Site, SiteRecord

TABLES: tuple[type[SiteRecord], ...] = (
    Junction,
    Gallery,
    Instrument,
    InstrumentType,
    Calendar,
    Device,
    Reader,
    Absence,
    AlertLevel,
)


class MenuItem(NamedTuple):
    label: str
    url: str
    current: bool


def record_url(record: models.Model) -> str:
    return reverse(f"admin:planner_{record._meta.model_name}_change", args=[record.pk])


def list_url(model: type[models.Model], site_id: int, **filters: object) -> str:
    return f"{reverse(f'admin:planner_{model._meta.model_name}_changelist')}?{urlencode({'site': site_id, **filters})}"


def add_url(model: type[models.Model], site_id: int) -> str:
    return f"{reverse(f'admin:planner_{model._meta.model_name}_add')}?site={site_id}"


def menu(site: Site, path: str) -> list[MenuItem]:
    """The side menu of the site data pages, as seen from the page at `path`."""
    tables: list[type[models.Model]] = [*TABLES, DatedChange]
    overview = reverse("site-data", args=[site.pk])
    pages = [(str(capfirst(model._meta.verbose_name_plural)), list_url(model, site.pk)) for model in tables]
    pages += [(_("Site settings"), record_url(site)), (_("Who changed what"), reverse("site-changes", args=[site.pk]))]
    return [
        MenuItem(_("Overview"), overview, path == overview),
        *(MenuItem(label, url, path.startswith(url.partition("?")[0])) for label, url in pages),
    ]


def map_url(record: SiteRecord) -> str:
    """The map editor, with this junction, gallery or instrument selected."""
    return f"{reverse('map-editor', args=[record.site_id])}#{record._meta.model_name}-{record.pk}"
