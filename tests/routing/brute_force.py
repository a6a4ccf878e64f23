"""The best plan by trying everything. It reads the raw file and shares no code with the product."""

import heapq
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, product
from math import inf


def best_rank(data):
    """(first aim to minimise, cost), or None where there is no plan."""
    walk = cache(lambda day, readings: _shortest_walk(data, day, readings))
    ranks = (_rank(data, choice, walk) for choice in product(*(_choices(data, task) for task in data["tasks"])))
    return min(filter(None, ranks), default=None)


def _choices(data, task):
    """Each way to do a task: its penalty, its direction if that is fixed, and (day, reader, load) for each visit."""
    days, choices = range(1, data["days"] + 1), []
    directions = (False, True) if data["rules"].get("same_direction") and "link" in task else (None,)
    for made in (some for size in range(len(days) + 1) for some in combinations(days, size)):
        if (fit := _fit(data, task, made)) is not None:
            for direction, who in product(directions, product(range(len(data["readers"])), repeat=len(made))):
                choices.append((fit[0], direction, list(zip(made, who, fit[1], strict=True))))
    return choices


def _fit(data, task, made):
    calendar, horizon = data["calendars"][task["calendar"]], data["days"]
    gaps = [(day - made[index - 1] - 1) % horizon + 1 for index, day in enumerate(made)]
    daily = task.get("daily_load", [0] * horizon)
    loads = [
        task.get("load", 0) + sum(daily[(day - 1 - back) % horizon] for back in range(gap))
        for day, gap in zip(made, gaps, strict=True)
    ]
    if "periods" in calendar:
        return (
            (0, loads) if all(len(set(made) & set(p["days"])) >= p["at_least"] for p in calendar["periods"]) else None
        )
    if "visits" in calendar:
        spaced = all(calendar.get("min_gap", 1) <= gap <= calendar.get("max_gap", horizon) for gap in gaps)
        return (0, loads) if spaced and len(made) == calendar["visits"] else None
    fits = []
    for index, days in enumerate(calendar["combinations"]):
        if set(made) <= set(days) and (len(made) == len(days) or "miss_penalty" in task):
            missed, penalty = len(days) - len(made), calendar["penalties"][index] if "penalties" in calendar else 0
            own = [task["loads"][index][days.index(day)] for day in made] if "loads" in task else loads
            fits.append((penalty + missed * task.get("miss_penalty", 0), missed, index, own))
    return (min(fits)[0], min(fits)[3]) if fits else None


def _rank(data, choice, walk):
    routes, out, distance = defaultdict(list), Counter(), 0
    devices = {device["id"]: device for device in data["devices"]}
    for number, (_, direction, visits) in enumerate(choice):
        for day, who, load in visits:
            routes[day, who].append((number, direction, load))
    for (day, who), visits in routes.items():
        reader, tasks = data["readers"][who], [data["tasks"][number] for number, _, _ in visits]
        kit, length = {task["device"] for task in tasks if "device" in task}, walk(day, tuple(v[:2] for v in visits))
        weight = sum(reader.get("weights", {}).get(name, devices[name]["weight"]) for name in kit)
        seconds = length / reader["speed"] + sum(task["seconds"] for task in tasks)
        limits = (weight, "carry"), (seconds, "shift_seconds"), (sum(load for _, _, load in visits), "capacity")
        if length == inf or any(amount > reader.get(limit, inf) + 1e-6 for amount, limit in limits):
            return None
        if day not in reader.get("days", [day]) or not kit <= set(reader.get("devices", kit)):
            return None
        out.update((day, name) for name in kit)
        distance += length
    for (day, name), count in out.items():
        if count > min(devices[name].get("count", inf), devices[name].get("day_counts", [inf] * day)[day - 1]):
            return None
    coverage = sum(task.get("weight", 1) * len(made[2]) for task, made in zip(data["tasks"], choice, strict=True))
    busiest = max(Counter(day for day, _ in routes).values(), default=0)
    first = {"distance": 0, "readers": busiest, "coverage": -coverage}[data["objective"]]
    return first, distance + sum(penalty for penalty, _, _ in choice)


def _shortest_walk(data, day, readings):
    """Dijkstra over (node, readings done, whether the office has been left)."""
    office = data["office"]

    def done_at(node, link=None, backwards=None):
        tasks = ((number, data["tasks"][number], direction) for number, direction in readings)
        return {
            n
            for n, t, way in tasks
            if t.get("node") == node or (t.get("link", "") == link and way in (None, backwards))
        }

    queue, seen = [(0, office, tuple(done_at(office)), False)], set()
    while queue:
        length, node, done, left = heapq.heappop(queue)
        if node == office and len(done) == len(readings):
            return length
        if (node, done, left) in seen or (node == office and left and data["rules"].get("single_departure")):
            continue
        seen.add((node, done, left))
        for link in (link for link in data["links"] if day not in link.get("closed_days", ())):
            ways = [(link["from"], link["to"], link["length"], False)]
            if not link.get("one_way") and link["from"] != link["to"]:
                ways.append((link["to"], link["from"], link.get("back_length", link["length"]), True))
            for start, end, metres, backwards in ways:
                if start == node:
                    now_done = tuple(sorted(done_at(end, link["id"], backwards).union(done)))
                    heapq.heappush(queue, (length + metres, end, now_done, True))
    return inf
