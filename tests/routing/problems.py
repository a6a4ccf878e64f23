"""Made-up problems for the tests."""

import random
from itertools import combinations

from routing import Problem


def link(name, start, end, length=10, **more):
    return {"id": name, "from": start, "to": end, "length": length, **more}


def task(name, on, calendar="once", **more):
    return {"id": name, "link": on, "calendar": calendar, **more}


def corridor_data(**changes):
    """The office A, then B and C in a row, with one reading in the far gallery."""
    return {
        "days": 1,
        "office": "A",
        "links": [link("near", "A", "B"), link("far", "B", "C")],
        "readers": [{"id": "R1"}],
        "calendars": {"once": {"combinations": [[1]]}},
        "tasks": [task("P1", "far")],
    } | changes


def corridor(**changes):
    return Problem.from_dict(corridor_data(**changes))


def dam(blocks=8, levels=3, weeks=1, readers=3, seed=0, **changes):
    """Galleries on several levels, joined by stairs: too large to prove, so the search has to do the work."""
    chance, days = random.Random(seed), 7 * weeks
    links = [link("access", "office", "0/0", 50)]
    for level in range(levels):
        for block in range(blocks):
            links.append(link(f"G{level}/{block}", f"{level}/{block}", f"{level}/{block + 1}", chance.randint(20, 40)))
            if level and block % 4 == 0:
                links.append(link(f"S{level}/{block}", f"{level - 1}/{block}", f"{level}/{block}", 40, back_length=80))
    work_days = [day for day in range(1, days + 1) if 1 <= day % 7 <= 5]
    calendars = {
        "twice": {"combinations": [[d for d in work_days if d % 7 in pair] for pair in ((1, 4), (2, 5))]},
        "weekly": {"combinations": [[d for d in work_days if d % 7 == weekday] for weekday in range(1, 6)]},
        "once": {"combinations": [[day] for day in work_days]},
    }
    tasks = [
        task(f"{gallery['id']} {device}", gallery["id"], chance.choice(list(calendars)), device=device, seconds=300)
        for gallery in links
        for device in ("dip meter", "gauge")
        if gallery["id"].startswith("G") and chance.random() < 0.7
    ]
    crew = [{"id": f"R{n}", "shift_seconds": 5400, "carry": 4, "days": work_days} for n in range(1, readers + 1)]
    devices = [{"id": "dip meter", "count": readers - 1, "weight": 3}, {"id": "gauge", "count": readers, "weight": 2}]
    data = {"days": days, "office": "office", "links": links, "devices": devices, "readers": crew}
    return Problem.from_dict(data | {"calendars": calendars, "tasks": tasks} | changes)


def random_data(seed):
    """A very small problem that mixes all the fields."""
    chance = random.Random(seed)
    days = chance.randint(1, 3)
    subsets = [list(some) for size in range(1, days + 1) for some in combinations(range(1, days + 1), size)]

    def sometimes(share, **fields):
        return fields if chance.random() < share else {}

    def length():
        return chance.choice([0, 0.4, 3, 7.25, 10, 12])

    ends = [
        ("A", "B"),
        ("B", "C"),
        *((chance.choice("ABC"), chance.choice("ABC")) for _ in range(chance.randint(1, 2))),
    ]
    links = [
        link(f"g{number}", start, end, length())
        | sometimes(0.2, back_length=length())
        | sometimes(0.15, one_way=True)
        | sometimes(0.1, closed_days=[chance.randint(1, days)])
        for number, (start, end) in enumerate(ends)
    ]
    sets = chance.sample(subsets, chance.randint(1, min(3, len(subsets))))
    calendars = {
        "sets": {"combinations": sets} | sometimes(0.5, penalties=[chance.choice([0, 4, 9.5]) for _ in sets]),
        "spaced": {"visits": chance.randint(1, min(2, days))} | sometimes(0.3, max_gap=2) | sometimes(0.2, min_gap=2),
        "periods": {"periods": [{"days": chance.choice(subsets), "at_least": 1} for _ in range(chance.randint(1, 2))]},
    }
    tasks = []
    for number in range(chance.randint(1, 3)):
        calendar = chance.choice(["sets", *calendars])
        place = sometimes(0.25, node=chance.choice("ABC")) or {"link": chance.choice(links)["id"]}
        loads = [[chance.randint(1, 6) for _ in combination] for combination in sets]
        load = sometimes(0.3 * (calendar == "sets"), loads=loads) or (
            sometimes(0.4, load=2.5) | sometimes(0.3, daily_load=[chance.randint(0, 3) for _ in range(days)])
        )
        tasks.append(
            {"id": f"t{number}", "calendar": calendar, "seconds": chance.choice([0, 5, 12.5]), **place, **load}
            | sometimes(0.6, device=chance.choice(["meter", "gauge"]))
            | sometimes(0.4 * (calendar == "sets"), miss_penalty=chance.choice([5, 30]))
            | sometimes(0.5, weight=chance.choice([0.5, 3]))
        )
    readers = [
        {"id": f"r{number}", "speed": chance.choice([1, 1.35])}
        | sometimes(0.6, shift_seconds=chance.choice([35, 50, 70]))
        | sometimes(0.5, carry=chance.choice([3, 4]))
        | sometimes(0.2, weights={"meter": 1})
        | sometimes(0.15, devices=["gauge"])
        | sometimes(0.15, days=chance.choice(subsets))
        | sometimes(0.5, capacity=chance.choice([5, 8]))
        for number in range(chance.choice([1, 2, 2]))
    ]
    meter = {"id": "meter", "weight": 3} | sometimes(0.2, day_counts=[chance.randint(0, 2) for _ in range(days)])
    return {
        "days": days,
        "office": "A",
        "objective": chance.choice(["distance", "distance", "readers", "coverage"]),
        "rules": sometimes(0.3, single_departure=True) | sometimes(0.3, same_direction=True),
        "links": links,
        "devices": [meter, {"id": "gauge", "weight": 1.5, "count": 1}],
        "readers": readers,
        "calendars": calendars,
        "tasks": tasks,
    }


def random_corridors(seed, links=9, tasks=3):
    """`random_data` on rows of links, with dead ends and rings. With more tasks it is too large to try everything."""
    chance, data = random.Random(-seed), random_data(seed) | {"objective": "distance"}
    nodes, ends = ["A"], []
    for number in range(links):
        start = nodes[-1] if chance.random() < 0.6 else chance.choice(nodes)
        nodes += [f"N{number}"] * (number < 2 or chance.random() < 0.75)
        ends.append((start, nodes[-1] if nodes[-1] == f"N{number}" else chance.choice(nodes)))
    kinds = data["links"] + [link("plain", "", "", length) for length in (1, 2, 3, 5, 8)] * 2
    data["links"] = [chance.choice(kinds) | {"id": f"g{n}", "from": a, "to": b} for n, (a, b) in enumerate(ends)]
    places = [{"link": f"g{number}"} for number in range(links)] * 2 + [{"node": node} for node in nodes]
    kinds = [{key: value for key, value in one.items() if key not in ("link", "node")} for one in data["tasks"]]
    data["tasks"] = [chance.choice(kinds) | chance.choice(places) | {"id": f"t{number}"} for number in range(tasks)]
    for reader in data["readers"]:
        reader |= {"shift_seconds": chance.choice([70, 100, 160])} if chance.random() < 0.8 else {}
    if tasks > 3:
        data["readers"] = [reader | {"id": f"{reader['id']}/{n}"} for reader in data["readers"] for n in range(4)]
        data["devices"] = [{"id": device["id"], "weight": device["weight"]} for device in data["devices"]]
    return data
