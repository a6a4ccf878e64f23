"""The sentences that say why there is no plan."""

import pytest

from routing import solve
from tests.routing.problems import corridor, link, task

METER = {"id": "dip meter", "count": 2, "weight": 3}
WEEK = {"days": 3, "day_names": ["Monday", "Tuesday", "Wednesday"], "calendars": {"once": {"combinations": [[3]]}}}
WITH_METER = {"devices": [METER], "tasks": [task("P1", "far", device="dip meter")]}


def crew(count, **fields):
    return [{"id": f"R{number + 1}", **fields} for number in range(count)]


def hours_of_reading(count, **fields):
    return [task(f"P{number + 1}", "far", seconds=3_000, **fields) for number in range(count)]


CASES = {
    "P1 cannot be read: nothing joins far to the office.": {"links": [link("near", "A", "B"), link("far", "C", "D")]},
    "P1 cannot be read: there is no way back from far to the office, because near is one-way.": {
        "links": [link("near", "A", "B", one_way=True), link("far", "B", "C")]
    },
    "P1 cannot be read: no way leads from the office to far, because near is one-way.": {
        "links": [link("near", "B", "A", one_way=True), link("far", "B", "C")]
    },
    "P1 cannot be read: there are no readers.": {"readers": []},
    "P1 cannot be read: nobody may use the dip meter.": WITH_METER | {"readers": crew(1, devices=[])},
    "P1 cannot be read: the dip meter weighs 3 kg, and nobody who may use it carries more than 2.5 kg.": WITH_METER
    | {"readers": crew(1, carry=2.5)},
    "P1 cannot be read: it needs 500.7 minutes (500 minutes of reading, and the walk there and back), and the longest"
    " shift is 480 minutes. Split the work, or lengthen a shift.": {
        "tasks": [task("P1", "far", seconds=30_000)],
        "readers": crew(1, shift_seconds=28_800),
    },
    "P1 cannot be read: its calendar (once) needs a day that cannot be used: nobody works on Wednesday.": WEEK
    | {"readers": crew(1, days=[1, 2])},
    "P1 cannot be read: its calendar (once) needs a day that cannot be used: "
    "the way is closed (near) on Wednesday.": WEEK
    | {"links": [link("near", "A", "B", closed_days=[3]), link("far", "B", "C")]},
    "P1 cannot be read: its calendar (once) allows no set of days within 1 day.": {
        "calendars": {"once": {"visits": 2}}
    },
    "P1 cannot be read: a visit collects 9, and nobody carries more than 5.": {
        "tasks": [task("P1", "far", load=9)],
        "readers": crew(1, capacity=5),
    },
    "Wednesday needs 3 dip meters and there are 2.": WEEK
    | {"devices": [METER], "readers": crew(4, shift_seconds=3_600), "tasks": hours_of_reading(3, device="dip meter")},
    "Wednesday needs 3 readers and there are 2: it holds at least 150.2 minutes of work.": WEEK
    | {"readers": crew(2, shift_seconds=3_600), "tasks": hours_of_reading(3)},
    "The readings need at least 200.2 minutes, and all the shifts come to 180 minutes.": WEEK
    | {"calendars": {"once": {"visits": 1}}, "readers": crew(1, shift_seconds=3_600), "tasks": hours_of_reading(4)},
}


def reasons(**changes):
    plan = solve(corridor(**changes), 600, threads=1, iterations=0)
    assert (plan.status, plan.routes) == ("infeasible", ())
    return list(plan.reasons)


@pytest.mark.parametrize("sentence", CASES)
def test_quick_counts(sentence):
    assert reasons(**CASES[sentence]) == [sentence]


def test_the_conflict_set_names_only_what_is_at_fault():
    tasks = [task("P1", "far", device="dip meter"), task("C1", "far", device="gauge"), task("harmless", "near")]
    devices = [METER, {"id": "gauge", "weight": 3}]
    assert reasons(**WEEK, devices=devices, tasks=tasks, readers=crew(1, carry=5, shift_seconds=900)) == [
        "P1 and C1 cannot both be read on Wednesday by R1.",
        "R1 carries at most 5 kg of devices.",
    ]


def test_the_conflict_set_names_a_rule():
    links, tasks = [link("left", "A", "B"), link("right", "A", "C")], [task("P1", "left"), task("P2", "right")]
    assert reasons(links=links, tasks=tasks, rules={"single_departure": True}) == [
        "P1 and P2 cannot both be read on day 1 by R1.",
        "A round may leave the office only once.",
    ]
