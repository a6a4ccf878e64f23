"""Each broken rule explains itself."""

import pytest

from routing import Plan, check
from tests.routing.problems import corridor, link, task

OUT, BACK = [{"link": "near", "to": "B"}], [{"link": "far", "to": "B"}, {"link": "near", "to": "A"}]
STEPS = [*OUT, {"link": "far", "to": "C", "tasks": ["P1"]}, *BACK]
ROUTE = {"day": 1, "reader": "R1", "steps": STEPS}
METER = {"devices": [{"id": "meter", "count": 0, "weight": 3}]}
TWICE = {"days": 2, "calendars": {"once": {"visits": 2}}}
BACKWARDS = [*OUT, {"link": "far", "to": "C"}, BACK[0] | {"tasks": ["P1"]}, BACK[1]]

CASES = [
    ("There is no reader R9.", {}, [ROUTE | {"reader": "R9"}]),
    ("R1 does not work on day 1.", {"readers": [{"id": "R1", "days": []}]}, [ROUTE]),
    ("On day 1, R1 ends at B, not at the office.", {}, [ROUTE | {"steps": STEPS[:3]}]),
    ("On day 1, R1 cannot walk far from A to C.", {}, [ROUTE | {"steps": STEPS[1:]}]),
    (
        "On day 1, R1 walks far, which is closed.",
        {"links": [link("near", "A", "B"), link("far", "B", "C", closed_days=[1])]},
        [ROUTE],
    ),
    ("On day 1, R1 reads P1 at far, where it is not.", {"tasks": [task("P1", "near")]}, [ROUTE]),
    ("On day 1, R1 reads P1 without the meter.", METER | {"tasks": [task("P1", "far", device="meter")]}, [ROUTE]),
    ("Day 1 needs 1 meter and there are none.", METER, [ROUTE | {"devices": ["meter"]}]),
    (
        "On day 1, R1 carries 3 kg (meter), but the limit is 2 kg.",
        METER | {"readers": [{"id": "R1", "carry": 2}]},
        [ROUTE | {"devices": ["meter"]}],
    ),
    (
        "On day 1, R1 needs 0.67 minutes, but the shift is 0.5 minutes.",
        {"readers": [{"id": "R1", "shift_seconds": 30}]},
        [ROUTE],
    ),
    (
        "On day 1, R1 collects 6, but can carry 5.",
        {"readers": [{"id": "R1", "capacity": 5}], "tasks": [task("P1", "far", load=6)]},
        [ROUTE],
    ),
    ("On day 1, R1 has 2 rounds, but can walk only one.", {}, [ROUTE, ROUTE]),
    ("P1 is never read, which its calendar (once) does not allow.", {}, []),
    ("P1 is read on day 1, which its calendar (once) does not allow.", TWICE, [ROUTE]),
    (
        "P1 is read in both directions, but must keep to one.",
        TWICE | {"rules": {"same_direction": True}},
        [ROUTE, ROUTE | {"day": 2, "steps": BACKWARDS}],
    ),
    (
        "On day 1, R1 leaves the office 2 times, but may leave it only once.",
        {"rules": {"single_departure": True}},
        [ROUTE | {"steps": [*STEPS, *OUT, BACK[1]]}],
    ),
    ("On day 1, R1 has a fixed round, which was changed.", {"fixed_routes": [ROUTE]}, [ROUTE | {"steps": BACKWARDS}]),
]


@pytest.mark.parametrize(("sentence", "changes", "routes"), CASES)
def test_a_broken_rule(sentence, changes, routes):
    assert sentence in check(corridor(**changes), Plan.from_dict({"routes": routes})).faults


@pytest.mark.parametrize(
    ("claims", "faults"),
    [
        ({"status": "optimal", "bound": 40}, []),
        ({"distance": 39}, ["The plan states 39 m, but its routes walk 40 m."]),
        ({"bound": 41}, ["The plan's own 40 beats its bound of 41."]),
        ({"status": "optimal", "bound": 39}, ["The plan is called optimal, but its bound does not prove that."]),
    ],
)
def test_what_a_plan_says_of_itself(claims, faults):
    assert check(corridor(), Plan.from_dict({"routes": [ROUTE], "distance": 40} | claims)).faults == faults
