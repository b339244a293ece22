"""One stage as an integer programme: the flow, the integer rules, and the earlier stages held at their best."""

from collections.abc import Sequence

import numpy as np

from allocation.solver.engines.cbc import Model, Row
from allocation.solver.integer_rules import first_choices
from allocation.solver.layout import Layout
from allocation.solver.network import Array, Costs, Network
from allocation.solver.translation import Translation

# Rows stay exact within CBC's tolerances only if their factors are small, so large costs are written digit by digit.
DIGIT_BITS = 12


class Programme:
    """The network's own flow must obey every rule: sums are stated as changes from it."""

    def __init__(
        self, layout: Layout, network: Network, min_first: int, held: Sequence[Costs], objective: Costs
    ) -> None:
        self.layout, self.network = layout, network
        firsts = network.costs((network.arcs.rank == 1).astype(np.int64))
        self.translation = Translation(network, network.costs(0 * network.arcs.head), firsts, objective, *held)
        self.model = Model.of_graph(self.translation.graph)
        self.current = self.translation.unchanged()

        self._add_minimums()
        if min_first:
            self._add_change(self._on_edges(firsts), {}, 1, min_first - first_choices(layout, network))
        for costs in held:
            self._add_change(*self._last_digit(costs), -1, 0)

    def minimise(self, costs: Costs, *, in_digits: bool) -> None:
        factors, carry = self._last_digit(costs) if in_digits else (self._on_edges(costs), {})
        self.model.cost[: len(factors)] = factors.tolist()
        for column, factor in carry.items():
            self.model.cost[column] = factor

    def _on_edges(self, costs: Costs) -> Array:
        return self.translation.on_edges(costs)

    def _add_change(self, factors: Array, others: dict[int, int], sense: int, bound: int) -> None:
        columns = np.flatnonzero(factors)
        if len(columns) or others:
            now = int(factors @ self.current)
            row = Row([*columns.tolist(), *others], [*factors[columns].tolist(), *others.values()], sense, bound + now)
            self.model.rows.append(row)

    def _last_digit(self, costs: Costs) -> tuple[Array, dict[int, int]]:
        """The change in a sum as small factors on the edges, and on a variable that carries its higher digits.

        Lower digits add less than 1 for each student, so between near-optimal flows no carry exceeds their number.
        """
        students, base = len(self.layout.ids), 1 << DIGIT_BITS

        def digit(shift: int) -> Array:
            return self._on_edges(Costs(*(((part >> shift) % base).astype(np.int64) for part in costs)))

        carry: dict[int, int] = {}
        for shift in digit_shifts(costs)[:-1]:
            column = self.model.add_variable(-2 * students, 2 * students)
            self._add_change(digit(shift), carry | {column: -1}, 0, 0)
            carry = {column: base}
        return digit(0), carry

    def _add_minimums(self) -> None:
        network, graph = self.network, self.translation.graph
        least, most = (network.total(network.links.tail, bound) for bound in (network.links.low, network.links.high))
        for course in np.flatnonzero(self.layout.minimum > np.maximum(least[: len(self.layout.courses)], 1)).tolist():
            seats = (
                len(graph.tail)
                - len(self.translation.open)
                + np.flatnonzero(network.links.tail[self.translation.open] == course)
            ).tolist()
            if not seats:
                continue
            ones, sure = [1] * len(seats), int(least[course])
            runs = self.model.add_variable(0, 1)
            self.model.rows.append(Row([*seats, runs], [*ones, -int(self.layout.minimum[course])], 1, -sure))
            self.model.rows.append(Row([*seats, runs], [*ones, -int(most[course])], -1, -sure))


def digit_shifts(costs: Costs) -> list[int]:
    """The position of each digit, highest first."""
    return list(range(0, max(costs.bits, 1), DIGIT_BITS))[::-1]
