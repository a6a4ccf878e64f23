"""The rules on readers and their walks, one function each. Numbers are the paper's equations."""

from __future__ import annotations

import math
from collections import defaultdict

from ortools.sat.python.cp_model import IntVar

from routing.check import SLACK
from routing.exact.calendar_rules import add_calendar_rules
from routing.exact.load_rules import capacity
from routing.exact.scaling import Term
from routing.exact.variables import Layer, Model
from routing.preprocessing import Preprocessed


def build_model(prepared: Preprocessed, *, walking: bool = True, explaining: bool = False) -> Model:
    model = Model(prepared, walking=walking, explaining=explaining)
    add_calendar_rules(model)
    for rule in read_by_one_reader, device_count, capacity:
        rule(model)
    for layer in model.layers:
        for layer_rule in device_carried, carry_limit, shift_length:
            layer_rule(model, layer)
        for layer_rule in _WALKING_RULES if walking else ():
            layer_rule(model, layer)
    return model


def device_count(model: Model) -> None:
    """Equation 33: no more of a device are out on one day than there are."""
    carriers: dict[tuple[int, str], list[IntVar]] = defaultdict(list)
    for layer in model.layers:
        for name, carried in layer.carries.items():
            carriers[layer.day, name].append(carried)
    for (day, name), out in carriers.items():
        if len(out) > (spare := model.prepared.spare(model.problem.device_by_id[name], day)):
            model.cp.add(sum(out) <= int(spare)).only_enforce_if(model.guard("stock", name, day))


def carry_limit(model: Model, layer: Layer) -> None:
    """Equation 34: a reader's devices weigh no more than they can carry."""
    reader, devices = layer.reader, model.problem.device_by_id
    if reader.carry is not None:
        weights = [(reader.weight_of(devices[name]), carried) for name, carried in layer.carries.items()]
        model.at_most(weights, reader.carry, model.guard("carry", reader.id))


def read_by_one_reader(model: Model) -> None:
    """Equation 35: on each of its days, a task is read by exactly one reader."""
    readers: dict[tuple[str, int], list[IntVar]] = defaultdict(list)
    for layer in model.layers:
        for name, read in layer.reads.items():
            readers[name, layer.day].append(read)
            model.cp.add_implication(read, layer.walks)
    for task in model.problem.tasks:
        for day, visited in model.visited[task.id].items():
            if model.is_free(task, day):
                model.cp.add(sum(readers[task.id, day]) == visited)


def read_is_walked(model: Model, layer: Layer) -> None:
    """Equation 36: a link that is read is walked."""
    for name, read in layer.reads.items():
        if (link := model.problem.task_by_id[name].link) is not None:
            model.cp.add(sum(layer.on_link[link]) >= read)


def same_direction(model: Model, layer: Layer) -> None:
    """Equation 31, its second part: all visits of a task walk its link the same way."""
    for name, read in layer.reads.items():
        if name in model.backwards and (ways := layer.on_link[model.problem.task_by_id[name].link or ""]):
            guard, backwards = model.guard("same_direction"), model.backwards[name]
            model.cp.add(ways[0] >= read - backwards).only_enforce_if(guard)
            model.cp.add(ways[1] >= read + backwards - 1).only_enforce_if(guard)
            for _, way in model.prepared.fixed_visits.get(name, {}).values():
                model.cp.add(backwards == way)


def single_departure(model: Model, layer: Layer) -> None:
    """Equation 37: a route leaves the office at most once."""
    if model.problem.rules.single_departure:
        model.cp.add(sum(_departures(model, layer)) <= 1).only_enforce_if(model.guard("single_departure"))


def continuity(model: Model, layer: Layer) -> None:
    """Equation 38: each node is left as often as it is reached."""
    balance: dict[str, list[tuple[int, IntVar]]] = defaultdict(list)
    for arc, passes in layer.passes.items():
        balance[arc.start].append((1, passes))
        balance[arc.end].append((-1, passes))
    for terms in balance.values():
        model.cp.add(sum(sign * passes for sign, passes in terms) == 0)


def device_carried(model: Model, layer: Layer) -> None:
    """Equation 39: whoever reads a task carries its device."""
    for name, read in layer.reads.items():
        if (device := model.problem.task_by_id[name].device) is not None:
            model.cp.add_implication(read, layer.carries[device])


def leaves_office(model: Model, layer: Layer) -> None:
    """Equation 40: a reader with work away from the office leaves it."""
    for name, read in layer.reads.items():
        if model.problem.task_by_id[name].node != model.problem.office:
            model.cp.add(sum(_departures(model, layer)) >= read)


def shift_length(model: Model, layer: Layer) -> None:
    """Equation 41: walking and reading fit the shift. Both sides are in metres, which keeps the numbers short."""
    reader, tasks = layer.reader, model.problem.task_by_id
    if reader.route_seconds is not None:
        metres = [(tasks[name].seconds * reader.speed, read) for name, read in layer.reads.items()]
        metres += walked(layer) if model.walking else _longest_round_trip(model, layer)
        model.at_most(
            metres, reader.route_seconds * reader.speed, model.guard("shift", reader.id), SLACK * reader.speed
        )


def connectivity(model: Model, layer: Layer) -> None:
    """Equation 42: the walk is in one piece. The office sends a unit of flow along it to each node with a reading."""
    problem = model.problem
    wanted: dict[str, IntVar] = defaultdict(model.boolean)
    for name, read in layer.reads.items():
        if (node := problem.ends(problem.task_by_id[name])[0]) != problem.office:
            model.cp.add_implication(read, wanted[node])
    flows: dict[str, list[tuple[int, IntVar]]] = {node: [] for node in problem.nodes}
    arrivals: dict[str, list[IntVar]] = defaultdict(list)
    for arc, passes in layer.passes.items():
        if arc.start != arc.end and arc.end != problem.office:
            flow = model.count(len(wanted))
            model.cp.add(flow <= len(wanted) * passes)
            flows[arc.end].append((1, flow))
            flows[arc.start].append((-1, flow))
            arrivals[arc.end].append(passes)
    for node, terms in flows.items():
        if node != problem.office:
            model.cp.add(sum(sign * flow for sign, flow in terms) == wanted.get(node, 0))
            model.cp.add(sum(arrivals[node]) >= wanted.get(node, 0))


_WALKING_RULES = read_is_walked, same_direction, single_departure, continuity, leaves_office, connectivity


def walked(layer: Layer) -> list[Term]:
    return [(arc.length, passes) for arc, passes in layer.passes.items()]


def _departures(model: Model, layer: Layer) -> list[IntVar]:
    return [passes for arc, passes in layer.passes.items() if arc.start == model.problem.office]


def _longest_round_trip(model: Model, layer: Layer) -> list[Term]:
    """With no walk in the model: a route is at least as long as the round trip to any of its tasks."""
    trips = model.prepared.round_trips[:, layer.day - 1]
    reads = [(math.floor(trips[model.prepared.task_numbers[name]]), read) for name, read in layer.reads.items()]
    longest = model.count(max(trip for trip, _ in reads))
    for trip, read in reads:
        model.cp.add(longest >= trip * read)
    return [(1.0, longest)]
