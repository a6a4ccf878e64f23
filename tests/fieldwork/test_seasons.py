"""Months of random calendars, absences, alerts, skips, late entries and edits, beside the day-by-day referee."""

import os
from collections import Counter, defaultdict
from random import Random

import pytest

from planner.fieldwork import due_list, report, save_entry
from planner.models import Calendar, Mark
from planner.planning import PlanningError
from tests.factories import MONDAY, away, make_plan, make_site
from tests.fieldwork.referee import DAY, Kind, Life, days_from

SEEDS = int(os.environ.get("SEASON_SEEDS", "4"))
WEEKS = 12


def kind(name, columns, **meaning):
    return Kind(name, tuple(columns.items()), **meaning)


DAILY = kind("each day", {"at_least": "Mon-Fri: 5"}, weeks=1, minimums=((range(5), 5),))
THRICE = kind("thrice", {"combinations": "Mon Wed Fri | Tue Thu Fri"}, weeks=1, choices=((0, 2, 4), (1, 3, 4)))
SPACED = {"cycle_weeks": 1, "readings": 2, "min_gap_days": 2, "max_gap_days": 5}
TWICE = kind("twice", SPACED, weeks=1, count=2, stated_gap=5)
KINDS = [
    DAILY,
    THRICE,
    TWICE,
    kind("either end", {"combinations": "Mon | Fri"}, weeks=1, choices=((0,), (4,))),
    kind("halves", {"at_least": "Mon-Wed: 1 | Thu-Sun: 1"}, weeks=1, minimums=((range(3), 1), (range(3, 7), 1))),
    kind("two weeks", {"cycle_weeks": 2, "readings": 1}, weeks=2, count=1),
    kind(
        "half-months",
        {"period": "half-month", "readings": 1, "max_gap_days": 21},
        month_parts=2,
        count=1,
        stated_gap=21,
    ),
    kind(
        "months",
        {"period": "month", "readings": 1, "min_gap_days": 21, "max_gap_days": 40},
        month_parts=1,
        count=1,
        stated_gap=40,
    ),
    kind("nine days", {"max_gap_days": 9}, stated_gap=9),
    kind("twenty days", {"max_gap_days": 20}, stated_gap=20),
]
OUT = [{}, {"reader": "Reader 1"}, {"device": "coordinometer"}, {"gallery": "Drain 2"}]


class Season:
    """It does the same to the site and to the referee's lives."""

    def __init__(self, seed, set_today):
        self.random, self.set_today = Random(seed), set_today
        self.go_to(MONDAY)
        self.site = site = make_site()
        site.readers.update(carry_kg=None)
        self.calendars = {one: Calendar(site=site, name=one.name, **dict(one.columns)) for one in KINDS}
        for calendar in self.calendars.values():
            calendar.full_clean()
            calendar.save()
        self.rows = {row.tag: row for row in site.instruments.select_related("type")}
        self.kinds = {tag: self.random.choice(KINDS) for tag in self.rows}
        self.lives = {tag: Life(MONDAY, {MONDAY: self.kinds[tag]}, []) for tag in self.rows}
        self.plans, self.skipped, self.unentered = {}, defaultdict(set), []  # plans by Monday
        for tag in self.rows:
            site.instruments.filter(tag=tag).update(calendar=self.calendars[self.kinds[tag]])
        self.enter("WE-2", MONDAY)  # so that the site keeps a log

    def go_to(self, today):
        self.today = today
        self.set_today(today)

    def enter(self, tag, date, state="done"):
        days = self.lives[tag].read if state == "done" else self.skipped[tag]
        if date not in days:
            days.add(date)
            save_entry(Mark(site=self.site, instrument=self.rows[tag], date=date, state=state, note="Made up"))

    def plan(self, weeks):
        monday = self.today - self.today.weekday() * DAY
        try:
            plan = make_plan(self.site, monday, weeks=weeks, published=True, short_handed=self.random.random() < 0.3)
        except PlanningError:  # a gallery is closed throughout
            plan = make_plan(self.site, monday, weeks=weeks, published=True, short_handed=True)
        self.plans |= {monday + 7 * week * DAY: plan for week in range(weeks)}

    def planned(self, tag):
        return {
            date
            for monday, plan in self.plans.items()
            for route in plan.solution.routes
            if monday <= (date := plan.start + (route.day - 1) * DAY) < monday + 7 * DAY
            and any(row.tag == tag for name in route.task_ids() for row in plan.snapshot.tasks[name].instruments)
        }

    def add_absence(self, within):
        first = (self.today - MONDAY).days + self.random.randint(2, within)
        away(self.site, first, first + self.random.choice([0, 0, 1, 4]), **self.random.choice(OUT))

    def add_alert(self):
        first, denser = self.today + self.random.randrange(5) * DAY, self.random.choice([DAILY, THRICE, TWICE])
        last, type_ = first + self.random.randrange(3, 16) * DAY, self.random.choice(list(self.rows.values())).type
        level = self.site.alert_levels.create(name=str(first), start=first, end=last, calendar=self.calendars[denser])
        level.types.add(type_)
        for tag in (tag for tag, row in self.rows.items() if row.type == type_):
            self.lives[tag].alerts.append((first, last, denser))

    def edit(self):
        tag = self.random.choice(list(self.rows))
        life, rows = self.lives[tag], self.site.instruments.filter(tag=tag)
        since = max(max(life.changes), self.today - self.random.choice([0, 0, 3]) * DAY)
        is_active = life.own(self.today) is not None
        if self.random.random() < (0.3 if is_active else 0.8):
            rows.update_from(since, status="faulty" if is_active else "active")
            is_active = not is_active
        else:
            self.kinds[tag] = self.random.choice(KINDS)
            rows.update_from(since, calendar=self.calendars[self.kinds[tag]])
        life.changes[since] = self.kinds[tag] if is_active else None

    def work(self, slips):
        while self.unentered and self.random.random() < 0.4:
            self.enter(*self.unentered.pop(0))
        for tag in self.rows:
            luck = self.random.random() if slips else 1
            if self.today not in self.planned(tag):
                if luck < 0.02:
                    self.enter(tag, self.today)
            elif luck < 0.06:
                self.enter(tag, self.today, "skipped")
            elif luck < 0.12:
                self.unentered.append((tag, self.today))
            elif luck > 0.18:
                self.enter(tag, self.today)

    def listed(self, tag, breach, plans):
        return any(
            (known.kind, known.due) == (breach.kind, breach.due)
            and (known.kind == "gap" or (known.first == breach.first and known.found <= breach.found))
            for plan in plans
            for known in plan.duties.breaches
            if tag in known.tags
        )

    def expected_due(self, tag):
        life, today = self.lives[tag], self.today
        coming = {day for day in self.planned(tag) if day >= today} - life.read - self.skipped[tag]
        due_by, end = life.due_by(today), max(self.plans) + 6 * DAY
        plans = [plan for monday, plan in self.plans.items() if monday + 6 * DAY >= today]
        ahead = (d for d in life.duties(end + DAY, life.read | coming) if not d.met and today <= d.due <= end)
        is_at_risk = any(not self.listed(tag, breach, plans) for breach in ahead)
        state = "overdue" if due_by < today else "at risk" if is_at_risk else "ok"
        return max(life.read, default=None), due_by, min(coming, default=None), state

    def check_alarms(self):
        found = {d.instrument: (d.last_read, d.due_by, d.next_planned, d.state) for d in due_list(self.site)}
        assert found.keys() == {tag for tag, life in self.lives.items() if life.own(self.today)}
        for tag, due in found.items():
            assert due == self.expected_due(tag), f"{self.today}: {self.lives[tag]}"

    def check_report(self, first, last):
        found, today, dates = report(self.site, first, last), self.today, set(days_from(first, last))
        rows, months, types = {row.tag: row for row in found.rows}, Counter(), Counter()
        for tag, life in self.lives.items():
            counts = [len(dates & days) for days in (self.planned(tag), life.read, self.skipped[tag])]
            assert (tag in rows) == (any(map(life.own, dates)) or any(counts))
            if not (row := rows.get(tag)):
                continue
            breaches = sorted((b.kind, b.first, b.last, b.due, b.found) for b in life.breaches(first, last, today))
            assert sorted((b.kind, b.first, b.last, b.due, b.found) for b in found.breaches if b.tag == tag) == breaches
            assert [row.planned, row.done, row.skipped, row.breaches] == [*counts, len(breaches)]
            assert row.last_read == max((day for day in life.read if day <= last), default=None)
            assert row.longest_gap_days == life.longest_gap(first, min(last, today))
            assert (row.required, row.short) == (life.required(first, last), life.short(first, last, today)), (
                f"{first} to {last}: {life}"
            )
            for (month, met), count in life.shares(first, last, today).items():
                months[month, met] += count
                types[row.type, met] += count
        for shares, expected in ((found.by_month, months), (found.by_type, types)):
            parts = (((share.name, True), share.met, (share.name, False), share.breaches) for share in shares)
            assert +Counter({key: n for a, x, b, y in parts for key, n in ((a, x), (b, y))}) == expected


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_referee_agrees_with_every_alarm_and_figure(db, set_today, seed):
    season = Season(seed, set_today)
    random = season.random
    for today in days_from(MONDAY, MONDAY + (7 * WEEKS - 1) * DAY):
        season.go_to(today)
        for chance, event in ((0.12, season.edit), (0.04, season.add_alert), (0.06, lambda: season.add_absence(14))):
            if today > MONDAY and random.random() < chance:
                event()
        if today.weekday() == 0 and (today not in season.plans or random.random() < 0.2):
            season.plan(random.choice([2, 3, 4]))
        is_morning = random.random() < 0.5
        if is_morning:
            season.check_alarms()
        season.work(slips=True)
        if not is_morning:
            season.check_alarms()
        if random.random() < 0.1:
            first = MONDAY + random.randint(-3, (today - MONDAY).days) * DAY
            season.check_report(first, max(first, MONDAY) + random.randrange(50) * DAY)
    season.check_report(MONDAY, season.today)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_plans_that_are_followed_cause_only_the_breaches_that_they_list(db, set_today, seed):
    season = Season(seed, set_today)
    for _ in range(5):
        season.add_absence(7 * WEEKS)
    for today in days_from(MONDAY, MONDAY + (7 * WEEKS - 1) * DAY):
        season.go_to(today)
        if today.weekday() == 0 and today not in season.plans:
            if season.random.random() < 0.3:
                season.add_alert()
            season.plan(season.random.choice([1, 2, 3, 4]))
        season.work(slips=False)
    for tag, life in season.lives.items():
        breaches = life.breaches(MONDAY, season.today, season.today)
        assert [breach for breach in breaches if not season.listed(tag, breach, season.plans.values())] == []
