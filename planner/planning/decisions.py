"""The planner's morning: what needs a decision. The dashboard, `damrounds due` and the API all show this list."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from django.utils.dateformat import format as format_date
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.calendars.days import Day, date_of, monday, weekday
from planner.calendars.wording import breach_text
from planner.fieldwork.due import AT_RISK, OVERDUE, Due, due_in, recent_logbook
from planner.fieldwork.logbook import Logbook, walked_note
from planner.fieldwork.overdue import waiting_skips
from planner.fieldwork.unrecorded import unrecorded_rounds
from planner.models import Plan, Site
from planner.planning.staleness import conflicts, outgrown
from planner.values.expected import unusual_entries

Kind = Literal["overdue", "at-risk", "unrecorded", "outgrown", "clash", "unplanned", "skipped", "unusual", "found"]


@dataclass(frozen=True)
class DecisionItem:
    """One line of a decision. It may be about an instrument, or about the round of a `reader` on a `date`."""

    text: str
    instrument_id: int | None = None
    instrument: str = ""
    date: dt.date | None = None
    reader: str = ""


@dataclass(frozen=True)
class Decision:
    """It has `count` items, of which the first are given.

    What mends it is to re-plan `plan_id`; else to publish `draft_id`; else to plan from `week`; else to record rounds.
    Unusual values are to be noted, and findings to be closed.
    """

    kind: Kind
    title: str
    count: int = 0
    items: tuple[DecisionItem, ...] = ()
    plan_id: int | None = None
    draft_id: int | None = None
    week: dt.date | None = None

    @property
    def is_about_instruments(self) -> bool:
        return self.kind in ("overdue", "at-risk", "skipped")


@dataclass(frozen=True)
class Morning:
    """`note` says so where the published plans are taken as walked."""

    today: dt.date
    due: list[Due]
    decisions: list[Decision]
    note: str


def morning(site: Site, most: int | None = None, opened: Plan | None = None) -> Morning:
    """Each decision has at most `most` items. Pass a plan whose documents are read already as `opened`."""
    today = site.today()
    logbook = recent_logbook(site, today)
    due = due_in(logbook)
    asking = _Asking(logbook, most)
    found = [
        *asking.overdue([row for row in due if row.state == OVERDUE]),
        *asking.at_risk([row for row in due if row.state == AT_RISK]),
        *asking.unusual(),
        *asking.found(),
        *asking.unrecorded(),
        *asking.outgrown(opened),
        *(asking.unplanned() if due else ()),
        *asking.skipped(),
    ]
    return Morning(today, due, found, walked_note() if logbook.takes_plans_as_walked else "")


def _day(date: dt.date) -> str:
    return format_date(date, _("D j M Y"))


class _Asking:
    def __init__(self, logbook: Logbook, most: int | None) -> None:
        self.logbook, self.site, self.today, self.most = logbook, logbook.site, logbook.today, most
        self.weeks = {week: plan for week, plan in logbook.weeks.items() if week + 7 > self.today}
        self.first_week = monday(self.today + 2)  # at the weekend, the next

    def _about_instruments(
        self, kind: Kind, title: str, count: int, items: Iterable[DecisionItem], day: Day
    ) -> Decision:
        week = max(monday(day), self.first_week)
        shown = tuple(islice(items, self.most))
        return Decision(kind, title % count, count, shown, self.weeks.get(week), week=date_of(week))

    def overdue(self, late: list[Due]) -> Iterator[Decision]:
        def item(row: Due) -> DecisionItem:
            then = _("Next planned on %s.") % _day(row.next_planned) if row.next_planned else _("On no round.")
            was = _("Was due by %s.") % _day(row.due_by or date_of(self.today))
            return DecisionItem(f"{was} {then}", row.instrument_id, row.instrument)

        if late:
            title = ngettext("%d instrument is overdue.", "%d instruments are overdue.", len(late))
            yield self._about_instruments("overdue", title, len(late), map(item, late), self.today)

    def at_risk(self, rows: list[Due]) -> Iterator[Decision]:
        if rows:
            title = ngettext("%d instrument is at risk.", "%d instruments are at risk.", len(rows))
            items = (DecisionItem(risk_text(row), row.instrument_id, row.instrument) for row in rows)
            first = min(row.risk.due for row in rows if row.risk)
            yield self._about_instruments("at-risk", title, len(rows), items, first)

    def unusual(self) -> Iterator[Decision]:
        entries = unusual_entries(self.site)
        if count := entries.count():
            title = ngettext("%d value is unusual.", "%d values are unusual.", count)
            items = (
                DecisionItem(
                    f"{one.shown_value}, {_day(one.date)}: {one.get_unusual_display()}.",
                    one.instrument_id,
                    one.instrument.tag,
                )
                for one in entries[: self.most]
            )
            yield Decision("unusual", title % count, count, tuple(items))

    def found(self) -> Iterator[Decision]:
        findings = self.site.findings.filter(closed_on=None)
        if count := findings.count():
            title = ngettext("%d finding is open.", "%d findings are open.", count)
            items = (
                DecisionItem(f"{one}, {_day(one.date)}. {Truncator(one.note).chars(200)}".strip())
                for one in findings[: self.most]
            )
            yield Decision("found", title % count, count, tuple(items))

    def unrecorded(self) -> Iterator[Decision]:
        if rounds := unrecorded_rounds(self.logbook):
            count, dated = len(rounds), ((date_of(r.day), r.reader) for r in rounds[: self.most])
            title = ngettext("%d past round has nothing recorded.", "%d past rounds have nothing recorded.", count)
            items = tuple(DecisionItem(f"{_day(date)}, {reader}", date=date, reader=reader) for date, reader in dated)
            yield Decision("unrecorded", title % count, count, items)

    def outgrown(self, opened: Plan | None) -> Iterator[Decision]:
        for stored in self.site.plans.filter(pk__in=self.weeks.values()).order_by("start") if self.weeks else ():
            plan = opened if opened and opened.pk == stored.pk else stored
            weeks = [week for week, pk in self.weeks.items() if pk == plan.pk]
            findings: list[tuple[Kind, str, list[str]]] = [
                ("outgrown", _("The site has changed since version %d was made."), outgrown(plan, self.logbook)),
                ("clash", _("Absences have changed since version %d was made."), conflicts(plan, self.site, weeks)),
            ]
            for kind, title, lines in findings:
                if lines:
                    yield Decision(
                        kind, title % plan.number, len(lines), tuple(map(DecisionItem, lines[: self.most])), plan.pk
                    )

    def unplanned(self) -> Iterator[Decision]:
        this, coming = monday(self.today), monday(self.today) + 7
        if this not in self.weeks and weekday(self.today) <= 5:
            both = _("This week and next have no published plan.")
            week, title = date_of(this), _("This week has no published plan.") if coming in self.weeks else both
        elif coming not in self.weeks:
            week, title = date_of(coming), _("Next week has no published plan.")
        else:
            return
        drafts = self.site.plans.filter(start__lte=week, end__gte=week, what_if=False)
        yield Decision("unplanned", title, draft_id=drafts.values_list("pk", flat=True).first(), week=week)

    def skipped(self) -> Iterator[Decision]:
        if not any(account.skips for account in self.logbook.accounts.values()):
            return
        skips = waiting_skips(self.site, dt.date.min, date_of(self.today))
        if count := skips.count():
            title = ngettext("%d reading was skipped.", "%d readings were skipped.", count)
            text = _("Skipped on %(date)s: %(reason)s")
            items = (
                DecisionItem(
                    text % {"date": _day(mark.date), "reason": mark.reason}, mark.instrument_id, mark.instrument.tag
                )
                for mark in skips[: self.most]
            )
            yield self._about_instruments("skipped", title, count, items, self.today)


def risk_text(due: Due) -> str:
    """What following the published plans would lead to."""
    risk = due.risk
    if risk is None:
        return ""
    facts = {"first": _day(date_of(risk.first)), "due": _day(date_of(risk.due))}
    if risk.kind == "gap":
        return _("The plans do not read it in time: its longest gap runs out on %(due)s.") % facts
    what = breach_text(risk.kind, risk.asked, risk.found)
    return _("The plans give %(what)s from %(first)s to %(due)s.") % (facts | {"what": what})
