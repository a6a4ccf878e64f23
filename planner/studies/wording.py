"""Answers in the words and rows that pages and commands share."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from typing import NamedTuple

from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner.models import Plan
from planner.models.snapshot import Measures
from planner.schedule.measures import Measurer, plan_measures
from planner.schedule.units import count, distance, duration, metres, percent
from planner.studies.answers import CrewAnswer, CrewSize, SavingsAnswer
from routing.words import figure

_UNLIKE_READINGS = 0.05  # past this share, two sides did not do the same work


class ComparisonRow(NamedTuple):
    label: str
    before: str
    after: str
    change: str


def _row(
    before: Measures, after: Measures, label: str, name: str, show: Callable[[float], str] = count
) -> ComparisonRow:
    old, new = getattr(before, name), getattr(after, name)
    change = "" if show(abs(new - old)) == show(0) else ("+" if new > old else "\u2212") + show(abs(new - old))
    return ComparisonRow(label, show(old), show(new), change)


def _travel(before: Measures, after: Measures) -> list[ComparisonRow]:
    driven = [_row(before, after, _("Driven"), "driven_m", distance)] if before.driven_m or after.driven_m else []
    return [
        _row(before, after, _("Walked"), "walked_m", distance),
        *driven,
        _row(before, after, _("Climb"), "climb_m", metres),
    ]


def comparison_rows(before: Measures, after: Measures) -> list[ComparisonRow]:
    """What matters most comes first."""
    return [
        _row(before, after, _("Readings missed"), "missed"),
        _row(before, after, _("Hours of work"), "seconds", duration),
        _row(before, after, _("Fullest round, of its shift"), "fullest", percent),
        *_travel(before, after),
        _row(before, after, _("Readers on the busiest day"), "readers"),
        _row(before, after, _("Rounds"), "rounds"),
        _row(before, after, _("Readings"), "readings"),
        _row(before, after, _("Moved off their calendar"), "moved"),
    ]


def what_if_verdict(plan: Plan) -> str:
    before, after = plan.figures.unchanged, plan_measures(plan)
    if before is None:
        return _("The site as it is was not planned beside this trial, so small differences may be the search's luck.")
    if plan.figures.is_noise:
        return _("No difference: any change is within the search's own noise.")
    if missed := round(after.missed - before.missed):
        more = ngettext("%s more reading is missed.", "%s more readings are missed.", abs(missed))
        fewer = ngettext("%s reading fewer is missed.", "%s readings fewer are missed.", abs(missed))
        verdict = (more if missed > 0 else fewer) % count(abs(missed))
        if missed * (after.seconds - before.seconds) < 0:
            verdict += " " + (_("That is why the hours fall.") if missed > 0 else _("Making them takes more hours."))
        return verdict
    facts = {
        "time": duration(abs(after.seconds - before.seconds)),
        "length": distance(abs(after.length_m - before.length_m)),
    }
    if moved := round(after.moved - before.moved):
        more, fewer = (
            _("Readings moved off their calendar: %s more."),
            _("Readings moved off their calendar: %s fewer."),
        )
        return (more if moved > 0 else fewer) % count(abs(moved))
    more, less = _("It takes %(time)s more, and adds %(length)s."), _("It saves %(time)s and %(length)s.")
    return (more if after.seconds > before.seconds else less) % facts


def even_loads_note(plan: Plan) -> str:
    """How even they are, and at what price. Empty for a plan that was not asked for even loads."""
    if plan.what_if or not plan.request_data.get("even_loads"):
        return ""
    measurer, routes = Measurer(plan.problem, plan.snapshot), plan.solution.routes
    weeks = [measurer.shares(routes, dt.date.fromordinal(monday)).values() for monday in plan.mondays]
    points = round(100 * max((max(shares) - min(shares) for shares in weeks if shares), default=0))
    if plan.parent_id:
        return (
            _("Few changes come before even loads here: shares of readers' hours differ by up to %d points.") % points
        )
    note = ngettext(
        "Even loads: in every week, readers' shares of their hours are within %d point of each other.",
        "Even loads: in every week, readers' shares of their hours are within %d points of each other.",
        points,
    )
    return f"{note % points} {_price(plan)}"


def _price(plan: Plan) -> str:
    own, uneven = plan_measures(plan), plan.figures.uneven
    if uneven is None:
        return _("Their price was not measured, as planning ended early.")
    extra = own.length_m - uneven.length_m
    if extra < 0.001 * uneven.length_m + 0.5:
        return _("That adds no walking.")
    facts = {"length": distance(extra), "share": figure(100 * extra / uneven.length_m, ".1f")}
    if own.driven_m:
        return _("That adds %(length)s of walking and driving to the plan (%(share)s %%).") % facts
    return _("That adds %(length)s of walking to the plan (%(share)s %%).") % facts


def weekday_name(number: int) -> str:
    return str(WEEKDAYS[number - 1])


def crew_verdict(answer: CrewAnswer) -> str:
    fewest = answer.sizes[0]
    if missed := round(fewest.measures.missed):
        words = _("No crew that was tried makes every reading: %(missed)s are missed with %(crew)s, or with many more.")
        return words % {"missed": count(missed), "crew": _readers(fewest.readers)}
    proven = _("It takes %s to make every reading. Fewer cannot: this is proven.")
    found = _("It takes %s to make every reading. No full plan was found with fewer.")
    verdict = (proven if answer.is_proven else found) % _readers(fewest.readers)
    if fewest.readers == 1:
        verdict = _("One reader can make every reading.")
    if safe := next((size for size in answer.sizes if not size.missed_when_away), None):
        verdict += " " + _("With %s, nothing is missed when one is away.") % _readers(safe.readers)
    return verdict


def bottleneck_sentence(answer: CrewAnswer) -> str:
    found, fewest = answer.bottleneck, answer.sizes[0]
    if found is None:
        facts = {"day": weekday_name(fewest.busiest_weekday), "share": percent(fewest.busiest_share)}
        return _("No device is a bottleneck. The fullest day is %(day)s, with %(share)s of its hours.") % facts
    return {
        "device": _(
            "The bottleneck is the %(device)s. With %(crew)s, one more of it cuts the missed readings from %(missed)s "
            "to %(after)s."
        ),
        "day": _("The bottleneck is %(day)s, the fullest day. With %(crew)s, %(missed)s readings find no room."),
        "hours": _(
            "The bottleneck is hours, not a device: with %(crew)s the work is more than the shifts hold, "
            "and %(missed)s readings find no room. The fullest day is %(day)s."
        ),
        "other": _("Neither readers nor one more device would help. A plan that allows misses lists the causes."),
    }[found.kind] % {
        "device": found.device,
        "day": weekday_name(found.weekday),
        "crew": _readers(found.readers),
        "missed": count(found.missed),
        "after": count(found.missed_after),
    }


def crew_table(answer: CrewAnswer) -> list[list[str]]:
    """A header, then a row for each size. Hours and distances are for one week."""
    columns: dict[str, Callable[[CrewSize], str]] = {
        _("Readers"): lambda size: (_("%d (now)") if size.readers == answer.present else "%d") % size.readers,
        _("Missed"): lambda size: count(size.measures.missed),
        _("Missed with one away"): lambda size: count(size.missed_when_away) + (f" ({size.away})" if size.away else ""),
        _("Hours a week"): lambda size: duration(size.measures.seconds / answer.weeks),
        _("Of their hours"): lambda size: percent(size.share),
        _("Fullest round"): lambda size: percent(size.measures.fullest),
        _("Walked a week"): lambda size: distance(size.measures.walked_m / answer.weeks),
    }
    if any(size.measures.driven_m for size in answer.sizes):
        columns[_("Driven a week")] = lambda size: distance(size.measures.driven_m / answer.weeks)
    columns[_("Climb a week")] = lambda size: metres(size.measures.climb_m / answer.weeks)
    return [list(columns), *([cell(size) for cell in columns.values()] for size in answer.sizes)]


def _readers(number: int) -> str:
    return ngettext("%d reader", "%d readers", number) % number


def baseline_name(answer: SavingsAnswer) -> str:
    return _("One type at a time (estimate)") if answer.is_estimate else _("As logged")


def savings_rows(answer: SavingsAnswer) -> list[ComparisonRow]:
    before, after = answer.before, answer.planned
    return [
        *_travel(before, after),
        _row(before, after, _("Hours of work"), "seconds", duration),
        _row(before, after, _("Reader-days"), "rounds"),
        _row(before, after, _("Readings"), "readings"),
    ]


def savings_verdict(answer: SavingsAnswer) -> str:
    before, after = answer.before, answer.planned
    saved = before.length_m - after.length_m
    facts = {
        "length": distance(abs(saved)),
        "share": percent(abs(saved) / before.length_m if before.length_m else 0),
        "time": duration(abs(before.seconds - after.seconds)),
    }
    if abs(saved) < 0.005 * before.length_m + 0.5:
        verdict = _("The planned rounds are as long as these: there is no distance to save.")
    elif saved < 0:
        verdict = _("The planned rounds are %(length)s longer (%(share)s): nothing is saved.") % facts
    elif before.seconds > after.seconds:
        verdict = _("Planning saves %(length)s (%(share)s) and %(time)s of work.") % facts
    else:
        verdict = _("Planning saves %(length)s (%(share)s), but no time.") % facts
    return _("Estimate: %s") % verdict if answer.is_estimate else verdict


def savings_cautions(answer: SavingsAnswer) -> Iterator[str]:
    before, after = answer.before, answer.planned
    if before.readings and after.readings and abs(before.readings / after.readings - 1) > _UNLIKE_READINGS:
        yield _(
            "The two did not do the same work: the log has %(logged)s readings, and the plan makes %(planned)s. "
            "For 100 readings, that is %(before)s as logged and %(after)s as planned."
        ) % {
            "logged": count(before.readings),
            "planned": count(after.readings),
            "before": distance(100 * before.length_m / before.readings),
            "after": distance(100 * after.length_m / after.readings),
        }
    if after.missed:
        yield _("Readings that the plan has no room for: %s.") % count(after.missed)


def savings_method(answer: SavingsAnswer) -> Iterator[str]:
    if answer.is_estimate:
        yield _(
            "The log has no readings in these dates, so the baseline is an estimate by one rule of thumb, “one type at "
            "a time”: each type has rounds of its own, on the first days that its calendars allow, in the shortest "
            "order and with as many readers as that takes."
        )
    else:
        yield _(
            "Each day and reader of the log counts as one round, walked in the shortest order that the search finds. "
            "That flatters the logged rounds."
        )
    yield _("The plan keeps the calendars, readers, devices and settings that the site has now.")
    if answer.is_narrowed:
        yield _("The dates are narrowed to the weeks that the log covers.")
    if answer.is_scaled:
        yield _("A plan runs for whole cycles, so it counts by the share of its working days within these dates.")
    if answer.unnamed:
        yield _("Readings logged with no reader: %s. Those of one day count as one round.") % count(answer.unnamed)
    if answer.left_out:
        yield _("Readings left out, as their instruments are no longer planned: %s.") % count(answer.left_out)
