"""Revising a plan, with no solver: what is fixed, what is offered, and what survives edits to the site."""

import pytest

from planner.planning import Move, PlanningError, PlanRequest, apply_move, compare, lock_round, prepare, preview_move
from routing.check import check_routes
from tests.factories import MONDAY, away, day, days_read, follow, make_plan

PIEZOMETERS = "piezometer in Drain 1 (weekly)"


def revise(site, plan, first, **options):
    return make_plan(site, revises=plan.pk, from_date=day(first), **options)


def skip(site, tag, number):
    site.marks.create(instrument=site.instruments.get(tag=tag), date=day(number), state="skipped", reason="Flooded")


def test_with_nothing_changed_the_old_rounds_are_valid_and_free(site):
    follow(site, "PZ-3", cycle_weeks=2, readings=5)
    follow(site, "PZ-4", day(-20), max_gap_days=30)
    away(site, 8)
    plan = make_plan(site, weeks=3, short_handed=True)
    for first in (1, 2, 9, 21):
        prepared = prepare(site, PlanRequest(start=MONDAY, revises=plan.pk, from_date=day(first)))
        verdict = check_routes(prepared.problem, prepared.start.routes)
        assert (verdict.faults, verdict.cost) == ([], plan.distance)


def test_the_past_is_fixed_and_closed(site):
    plan = make_plan(site)
    away(site, 1, 7, reader="Reader 1")
    problem = revise(site, plan, 3).problem
    assert problem.fixed_routes == tuple(route for route in plan.solution.routes if route.day < 3)
    assert [reader.days for reader in problem.readers] == [(1,), (1, 3, 4, 5)]


@pytest.mark.parametrize(("holiday", "read"), [(1, 2), (5, 4)])
def test_a_moved_reading_is_neither_lost_nor_made_twice(site, holiday, read):
    follow(site, "PD-1", combinations="Mon" if holiday == 1 else "Fri")
    away(site, holiday)
    plan = make_plan(site)
    for first in (read, read + 1):
        revised = revise(site, plan, first)
        assert (days_read(revised, "PD-1"), revised.moved) == ([read], 1)


def test_past_rounds_outlive_edits_to_the_site(site):
    plan = make_plan(site, weeks=2)
    site.instruments.create(
        tag="PZ-9", type=site.instrument_types.get(name="piezometer"), gallery=site.galleries.get(name="Drain 1")
    )
    site.instruments.filter(tag="PD-1").delete()
    site.galleries.filter(name="Crest 2").delete()
    site.galleries.filter(name="Drain 2").update(name="Lower drain", length_m=500)
    site.junctions.filter(name="C").update(name="Sump")
    site.readers.filter(name="Reader 2").delete()
    site.readers.update(name="Reader A")
    site.devices.filter(name="coordinometer").update(count=0)
    revised = revise(site, plan, 6)
    assert [days_read(revised, tag) for tag in ("PZ-1", "PZ-9", "PD-1", "WE-2")] == [[1, 8], [8], [1], [1, 4, 8, 11]]
    assert min((change.before or change.after).date for change in compare(plan, revised).changes) == day(8)
    assert days_read(revise(site, revised, 9), "PZ-1") == [1, 8]


def test_a_skipped_reading_is_offered_again_once(site):
    plan = make_plan(site, weeks=2)
    skip(site, "PZ-2", 1)
    revised = revise(site, plan, 3)
    assert (days_read(revised, "PZ-1"), days_read(revised, "PZ-2")) == ([1, 8], [1, 3, 8])
    assert days_read(revise(site, revised, 3), "PZ-2") == days_read(revise(site, revised, 4), "PZ-2") == [1, 3, 8]


def test_the_next_plan_offers_a_skipped_reading(site):
    follow(site, "PZ-3", max_gap_days=91)
    make_plan(site, published=True)
    skip(site, "PZ-3", 1)
    assert days_read(make_plan(site, day(8), published=True), "PZ-3") == [8]
    assert days_read(make_plan(site, day(15)), "PZ-3") == []


def test_a_skip_with_no_day_left_is_listed_as_missed(site):
    plan = make_plan(site)
    skip(site, "PZ-2", 1)
    assert [missed.reason for missed in revise(site, plan, 6).snapshot.missed] == [
        "It was not read when due, and no day is left."
    ]


def test_a_past_miss_is_made_good_or_stays_on_record(site):
    closure = away(site, 1, 7, gallery="Crest 2")
    follow(site, "PZ-4", at_least="Mon Tue: 1")
    site.instruments.filter(tag="PZ-4").update(gallery=closure.gallery)
    plan = make_plan(site, short_handed=True)
    closure.delete()
    revised = revise(site, plan, 3, short_handed=True)
    assert days_read(revised, "PD-1") == [3]
    assert [missed.task for missed in revised.snapshot.missed] == ["piezometer in Crest 2 (calendar of PZ-4)"]


def test_a_lock_is_inherited_and_a_clash_with_it_is_explained(site):
    plan = make_plan(site)
    lock_round(plan, day(4), "Reader 1")
    revised = revise(site, plan, 1)
    assert [(row.date, row.reader_name) for row in revised.rounds.filter(locked=True)] == [(day(4), "Reader 1")]
    away(site, 4, reader="Reader 1")
    with pytest.raises(PlanningError, match=r"Unlock it.*Reader 1 does not work on Thursday 7 January"):
        revise(site, revised, 1)


def test_a_round_that_has_begun_is_kept(site):
    plan = make_plan(site)
    skip(site, "WE-1", 4)
    assert [route.day for route in revise(site, plan, 4).problem.fixed_routes] == [1, 1, 4]


def test_a_move_changes_one_week_only_and_costs_what_was_shown(site):
    plan = make_plan(site, weeks=2)
    move = Move(day(8), "Reader 2", day(10), "Reader 2", PIEZOMETERS)
    extra = preview_move(site, plan, move).extra_distance
    moved = apply_move(site, plan, move)
    assert (days_read(moved, "PZ-1"), moved.distance, moved.parent) == ([1, 10], plan.distance + extra, plan)
    assert [change.tag for change in compare(plan, moved).changes] == ["PZ-1", "PZ-2"]


def test_a_moved_reading_shares_a_pass_where_it_can(site):
    plan = make_plan(site)
    moved = apply_move(site, plan, Move(day(1), "Reader 2", day(4), "Reader 1", "piezometer in Drain 2 (weekly)"))
    (thursday,) = [route for route in moved.solution.routes if route.day == 4]
    assert [len(step.tasks) for step in thursday.steps if step.link == "Drain 2" and step.tasks] == [2]


@pytest.mark.parametrize(
    ("move", "rule"),
    [
        (Move(day(4), "Reader 1", day(3), "Reader 1"), r"its calendar \(twice weekly\) does not allow"),
        (Move(day(1), "Reader 2", day(6), "Reader 1", PIEZOMETERS), "Reader 1 does not work on Saturday"),
        (Move(day(1), "Reader 2", day(1), "Reader 1"), "carries 8 kg"),
        (Move(day(4), "Reader 1", day(1), "Reader 2"), "read twice on one day"),
        (Move(day(1), "Reader 1", day(1), "Reader 1"), "there already"),
        (Move(day(2), "Reader 1", day(3), "Reader 1"), "has no round"),
        (Move(day(1), "Reader 1", day(9), "Reader 1"), "outside this plan"),
        (Move(day(1), "Reader 1", day(2), "Nobody"), "no reader called"),
        (Move(day(4), "Reader 1", day(2), "Reader 1", PIEZOMETERS), "not in this round"),
    ],
)
def test_a_move_names_the_rule_that_it_breaks(site, move, rule):
    with pytest.raises(PlanningError, match=rule):
        preview_move(site, make_plan(site), move)


def test_past_and_locked_rounds_cannot_be_moved(site, set_today):
    plan = make_plan(site)
    lock_round(plan, day(4), "Reader 1")
    set_today(2)
    with pytest.raises(PlanningError, match="is past"):
        preview_move(site, plan, Move(day(1), "Reader 1", day(2), "Reader 1"))
    with pytest.raises(PlanningError, match="is locked"):
        preview_move(site, plan, Move(day(4), "Reader 1", day(4), "Reader 2"))
