"""What the report says and lists, the same on the page and in every file."""

from __future__ import annotations

from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from planner.fieldwork import Breach, ComplianceReport, ReportRow
from planner.formats.dates import in_figures
from routing.words import figure


def _facts(report: ComplianceReport) -> dict[str, str]:
    return {name: in_figures(getattr(report, name)) for name in ("site", "first", "last", "made_on")}


def dates(report: ComplianceReport) -> str:
    return _("%(first)s to %(last)s") % _facts(report)


def title(report: ComplianceReport) -> str:
    return _("%(site)s: readings from %(first)s to %(last)s") % _facts(report)


def made(report: ComplianceReport) -> str:
    return _("%(site)s, report made on %(made_on)s") % _facts(report)


def headline(report: ComplianceReport) -> str:
    share = report.share
    if share.percent is None:
        return _("No duty has fallen due in these dates.")
    facts = {name: figure(getattr(share, name)) for name in ("met", "duties", "breaches")}
    met = _("%(percent)s of the duties were met: %(met)s of %(duties)s.") % (
        facts | {"percent": percent(share.percent)}
    )
    broken = ngettext("There was %(breaches)s breach.", "There were %(breaches)s breaches.", share.breaches) % facts
    return " ".join([met, broken if share.breaches else _("There was no breach.")])


def percent(value: float | None) -> str:
    return "" if value is None else figure(value, "g") + " %"


def duties_note() -> str:
    return _(
        "A duty is a period that needs so many readings, or a gap between readings that has a limit. "
        "A breach is a period that ended short, or a gap that passed its limit. "
        "Each date is judged by the calendar, status and alert levels that held then."
    )


def report_note() -> str:
    return _(
        "Required: the fewest readings that meet the calendars between these dates. "
        "Planned: readings in published plans. Done: days with a reading in the log. "
        "Short: readings that periods and intervals lacked when they ended. Longest gap: in days."
    )


def signature_fields() -> list[str]:
    return [_("Name and position"), _("Signature"), _("Date")]


def instrument_header() -> list[str]:
    names = [_("Instrument"), _("Type"), _("Gallery or junction"), _("Calendar")]
    figures = [_("Required"), _("Planned"), _("Done"), _("Skipped"), _("Short")]
    return [*names, *figures, _("Last read"), pgettext("narrow column", "Breaches"), _("Longest gap")]


def instrument_cells(row: ReportRow) -> list[object]:
    names = [row.tag, row.type, row.place, f"{row.calendar} ({row.status})" if row.status else row.calendar]
    figures = [row.required, row.planned, row.done, row.skipped, row.short]
    return [*names, *figures, row.last_read, row.breaches, row.longest_gap_days]


def total_cells(report: ComplianceReport) -> list[object]:
    return [_("Total"), "", "", "", *report.totals.values(), "", len(report.breaches), ""]


def breach_header() -> list[str]:
    return [_("Instrument"), _("Calendar"), _("From"), _("To"), _("Days"), _("Breach"), _("Cause")]


def breach_cells(breach: Breach) -> list[object]:
    cause = breach.cause or _("No cause is on record.")
    return [breach.tag, breach.calendar, breach.first, breach.last, breach.days, breach.what, cause]


def skip_header() -> list[str]:
    return [_("Date"), _("Instrument"), _("Reason")]


def skips(report: ComplianceReport) -> list[tuple[object, ...]]:
    return sorted((date, row.tag, reason) for row in report.rows for date, reason in row.skips)
