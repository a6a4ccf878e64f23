"""The import itself, as the pages, the API and the command call it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from pathlib import Path

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from planner.history import Author
from planner.importing.cells import plain
from planner.importing.changes import describe
from planner.importing.log_merging import merge_log
from planner.importing.merging import build_draft
from planner.importing.options import ImportOptions
from planner.importing.reading import read_sources
from planner.importing.report import FilePlace, Report
from planner.importing.saving import save_draft
from planner.importing.sources import Source, read_paths
from planner.importing.values import read_name
from planner.locking import lock_site
from planner.models import Site


def import_files(
    site: Site,
    sources: Sequence[Source],
    options: ImportOptions | None = None,
    *,
    user: Author = None,
    dry_run: bool = False,
    expect: str | None = None,
) -> Report:
    """Import everything or nothing; bad input is reported, never raised. A site not yet saved is made on success.

    `expect` is the fingerprint of a preview: if the changes would now differ from it, nothing is saved.
    """
    report, options = Report(), options or ImportOptions()
    content = read_sources(sources, options, report)
    try:
        with nullcontext() if dry_run else transaction.atomic():
            if site.pk and not dry_run:
                lock_site(site)
                site.refresh_from_db()
            draft = build_draft(site, content, options, report)
            log = merge_log(draft, content.logs, options)
            describe(draft, log.changes, report)
            if report.ok and not dry_run and expect in (None, report.fingerprint):
                save_draft(draft, [source.name for source in sources], user, report)
                log.save(draft.site, user)
                report.saved = True
    except (IntegrityError, Site.DoesNotExist):
        report.saved = False
        report.error(FilePlace(), _("Someone changed the site during the import. Nothing was saved: import again."))
    if report.saved:
        site.pk = draft.site.pk
        site.refresh_from_db()
    order = {name: index for index, name in enumerate(dict.fromkeys(m.place.source for m in report.errors))}
    report.errors.sort(key=lambda message: (order[message.place.source], message.place.row or 0))
    return report


def import_paths(
    site_name: str, paths: Iterable[Path | str], options: ImportOptions | None = None, *, dry_run: bool = False
) -> Report:
    """Import files and folders into the site of this name, which is made if there is none."""
    report = Report()
    sources = read_paths(map(Path, paths), report)
    try:
        site = _site_called(site_name)
    except (ValidationError, ValueError) as error:
        report.error(FilePlace(_("The site's name")), " ".join(getattr(error, "messages", [str(error)])))
    if not report.ok:
        return report
    result = import_files(site, sources, options, dry_run=dry_run)
    result.notices[:0] = report.notices
    return result


def _site_called(name: str) -> Site:
    sites = list(Site.objects.all())
    alike = [site for site in sites if site.name == name] or [site for site in sites if plain(site.name) == plain(name)]
    if len(alike) == 1:
        return alike[0]
    site = Site(name=read_name(name) or "")
    site.full_clean()
    return site
