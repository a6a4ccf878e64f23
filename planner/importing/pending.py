"""The files that one user has uploaded to one site and has not yet imported."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from planner.importing.importer import import_files
from planner.importing.options import ImportOptions
from planner.importing.report import Report, UnreadableError
from planner.importing.sources import Source, size_problem
from planner.models import Site
from planner.models.uploads import PendingFile

KEPT_FOR = dt.timedelta(days=1)


def pending_sources(site: Site, user: User) -> list[Source]:
    PendingFile.objects.filter(uploaded_at__lt=timezone.now() - KEPT_FOR).delete()
    return [Source(file.name, bytes(file.content)) for file in _files(site, user).order_by("name")]


def add_pending(site: Site, user: User, sources: Sequence[Source]) -> None:
    """A file takes the place of an earlier one of its name."""
    together = {source.name: source for source in (*pending_sources(site, user), *sources)}
    if problem := size_problem(list(together.values())):
        raise UnreadableError(problem)
    for source in sources:
        PendingFile.objects.update_or_create(
            site=site, user=user, name=source.name, defaults={"content": source.content}
        )


def remove_pending(site: Site, user: User, name: str | None = None) -> None:
    """One file, or all."""
    files = _files(site, user)
    (files if name is None else files.filter(name=name.replace("\x00", ""))).delete()


def preview(site: Site, sources: Sequence[Source], options: ImportOptions) -> tuple[Report, ImportOptions]:
    """A dry run, and the options without choices about sheets, columns and layers that the files no longer have."""
    report = import_files(site, sources, options, dry_run=True)
    headings = {sheet.name: {heading.text for heading in sheet.headings} for sheet in report.sheets}
    current = options.model_copy(
        update={
            "tables": {sheet: table for sheet, table in options.tables.items() if sheet in headings},
            "columns": {
                sheet: {text: column for text, column in chosen.items() if text in headings[sheet]}
                for sheet, chosen in options.columns.items()
                if sheet in headings
            },
            "layers": [layer for layer in options.layers or () if layer in report.layers] or None,
        }
    )
    return (report if current == options else import_files(site, sources, current, dry_run=True)), current


def _files(site: Site, user: User) -> QuerySet[PendingFile]:
    return PendingFile.objects.filter(site=site, user=user)
