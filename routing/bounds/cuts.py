"""Rows that every plan obeys. There are too many to list, so each is added when an answer breaks it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.max_flow import SimpleMaxFlow

from routing.bounds.horizon import Fleet, HorizonModel
from routing.bounds.programme import ONE, Terms, Values, times

Inside = NDArray[np.bool_]  # for each branch point
_UNITS = 10_000  # of flow in one pass: the maximum flow takes whole numbers
_BROKEN = 0.02  # of a pass


def _values(amounts: Iterable[Terms], values: Values) -> Values:
    item = values.item
    return np.array([sum(factor * item(column) for factor, column in terms) for terms in amounts], dtype=float)


def _constant(terms: Terms) -> float:
    return terms[0][0] if len(terms) == 1 and terms[0][1] == ONE else 0.0


class Separator:
    def __init__(self, model: HorizonModel) -> None:
        self.model, self.size = model, len(model.map.branch_points)
        numbers = {name: number for number, name in enumerate(model.map.branch_points)}
        self.starts = np.array([numbers[corridor.start] for corridor in model.map.corridors], dtype=np.int32)
        self.ends = np.array([numbers[corridor.end] for corridor in model.map.corridors], dtype=np.int32)

    def add_first(self) -> None:
        """The borders of single branch points, and of each piece beyond some distance from the office."""
        network, nodes = self.model.network, self.model.problem.nodes
        away = np.array([network.outward[nodes[name]] for name in self.model.map.branch_points])
        pieces = list(self._clusters(np.minimum(away[self.starts], away[self.ends])))
        for fleet in self.model.fleets:
            fixed = [[_constant(terms) for terms in one.demands] for one in fleet.passes]
            self._connect(fleet, pieces, np.zeros((2, len(self.starts))), np.full(self.size, 2 * _BROKEN), fixed)

    def add_broken(self, values: Values) -> int:
        """Returns how many rows were added."""
        return sum(self._parity(fleet, values) + self._connectivity(fleet, values) for fleet in self.model.fleets)

    def _clusters(self, weights: Values) -> Iterator[Inside]:
        """Each branch point, and each set that arises as the corridors are joined from the heaviest down."""
        label = np.arange(self.size)
        yield from np.eye(self.size, dtype=bool)
        for corridor in np.argsort(-weights, kind="stable"):
            if (one := label[self.starts[corridor]]) != (other := label[self.ends[corridor]]):
                label[label == other] = one
                yield label == one

    def _parity(self, fleet: Fleet, values: Values) -> int:
        """In no window are the passes odd in an odd number of a border's corridors."""
        added = 0
        for number, partition in enumerate(self.model.partitions):
            odd = _values((one.odd[number] for one in fleet.passes), values) / partition.windows
            doubt, seen = np.minimum(odd, 1 - odd), set()
            for inside in self._clusters(doubt):
                border = np.flatnonzero(inside[self.starts] != inside[self.ends])
                if not len(border) or (slack := doubt[border].sum()) > 1 - _BROKEN or tuple(border) in seen:
                    continue
                is_odd = odd[border] > 0.5
                if is_odd.sum() % 2 == 0:
                    nearest = doubt[border].argmax()
                    is_odd[nearest], slack = not is_odd[nearest], slack + 1 - 2 * doubt[border[nearest]]
                if slack < 1 - _BROKEN:
                    seen.add(tuple(border))
                    signed = zip(border, np.where(is_odd, -1, 1).tolist(), strict=True)
                    terms = (term for each, sign in signed for term in times(sign, fleet.passes[each].odd[number]))
                    self.model.programme.at_least(terms, [(partition.windows * (1 - int(is_odd.sum())), ONE)])
            added += len(seen)
        return added

    def _connectivity(self, fleet: Fleet, values: Values) -> int:
        """As many routes enter a set of branch points as come to any one place in it."""
        flows = np.array([_values((getattr(one, way) for one in fleet.passes), values) for way in ("forth", "back")])
        reaching = _values(fleet.reaching.values(), values)
        demands = [_values(one.demands, values).tolist() for one in fleet.passes]
        sets = [*self._clusters(flows.sum(axis=0)), *self._least_cuts(flows, reaching, demands)]
        return self._connect(fleet, sets, flows, reaching, demands)

    def _least_cuts(self, flows: Values, reaching: Values, demands: list[list[float]]) -> Iterator[Inside]:
        sinks = [(need, [node]) for node, need in enumerate(reaching.tolist()) if node]
        for start, end, needs in zip(self.starts.tolist(), self.ends.tolist(), demands, strict=True):
            if start and end and max(needs, default=0.0) > max(reaching[start], reaching[end]) + _BROKEN:
                sinks.append((max(needs), [start, end]))
        flow = SimpleMaxFlow()
        tails, heads = np.concatenate((self.starts, self.ends)), np.concatenate((self.ends, self.starts))
        flow.add_arcs_with_capacity(tails, heads, (flows.ravel() * _UNITS).astype(np.int64) + 1)
        drains = [flow.add_arc_with_capacity(node, self.size, 0) for node in range(self.size)]
        for need, nodes in sinks:
            for node in nodes:
                flow.set_arc_capacity(drains[node], int(2 * need * _UNITS) + 1)
            flow.solve(0, self.size)
            if flow.optimal_flow() < (need - _BROKEN) * _UNITS:
                inside = np.zeros(self.size + 1, dtype=bool)
                inside[flow.get_sink_side_min_cut()] = True
                yield inside[:-1]
            for node in nodes:
                flow.set_arc_capacity(drains[node], 0)

    def _connect(
        self, fleet: Fleet, sets: Iterable[Inside], flows: Values, reaching: Values, demands: list[list[float]]
    ) -> int:
        if not demands:
            return 0
        most, nodes, seen = np.array([max(each, default=0.0) for each in demands]), list(fleet.reaching.values()), set()
        for inside in sets:
            if inside[0] or not inside.any() or (key := inside.tobytes()) in seen:
                continue
            has_start, has_end = inside[self.starts], inside[self.ends]
            forth, back = np.flatnonzero(has_end > has_start), np.flatnonzero(has_start > has_end)
            node, corridor = np.where(inside, reaching, -1).argmax(), (most * (has_start & has_end)).argmax()
            within = most[corridor] * (has_start[corridor] and has_end[corridor])
            if flows[0, forth].sum() + flows[1, back].sum() < max(reaching[node], within) - _BROKEN:
                seen.add(key)
                entries = [*(fleet.passes[one].forth for one in forth), *(fleet.passes[one].back for one in back)]
                is_node = reaching[node] > within + _BROKEN or not within
                needed = nodes[node] if is_node else fleet.passes[corridor].demands[np.argmax(demands[corridor])]
                self.model.programme.at_least((term for terms in entries for term in terms), needed)
        return len(seen)
