"""Past rounds of which the log says nothing."""

from __future__ import annotations

from planner.calendars.days import FOREVER, Day, date_of, earliest
from planner.fieldwork.logbook import Account, Logbook
from planner.fieldwork.published import PublishedRound
from planner.models import Mark


def unrecorded_rounds(logbook: Logbook) -> list[PublishedRound]:
    """Since the logbook's first date. A site with no log has none: it takes its plans as walked."""
    past = [] if logbook.is_empty else [round_ for round_ in logbook.rounds if round_.day < logbook.today]
    found = [round_ for round_ in past if _is_unrecorded(round_, logbook)]
    if not found:
        return []
    off_their_day = logbook.site.marks.filter(
        state__in=Mark.State.values, date__gte=date_of(found[0].day - 14), planned_for__isnull=False
    )
    marked = {(pk, day.toordinal()) for pk, day in off_their_day.values_list("instrument", "planned_for") if day}
    return [round_ for round_ in found if not any((pk, round_.day) in marked for pk in round_.instruments)]


def _is_unrecorded(round_: PublishedRound, logbook: Logbook) -> bool:
    day, owing = round_.day, []
    for account in filter(None, map(logbook.accounts.get, round_.instruments)):
        if day in account.logged or any(day == skipped for skipped, _reason in account.skips):
            return False
        if account.duties.in_force(day):
            owing.append(account)
    return not all(_was_made_up(account, day) for account in owing)


def _was_made_up(account: Account, day: Day) -> bool:
    """Whether the log has a reading within the week after, and before the next that was planned."""
    return (earliest(account.logged, day) or FOREVER) < min(day + 7, earliest(account.planned, day + 1) or FOREVER)
