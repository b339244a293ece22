"""Settle the stages one by one as min-cost flows, keeping the prices that prove each."""

from collections.abc import Sequence
from typing import Any

from allocation.solver.engines import Engine
from allocation.solver.message import Message
from allocation.solver.network import Array, Costs, Network
from allocation.solver.optimise import cheapest, exact_bits, wrong_answer
from allocation.solver.prices import find_prices, optimal_part
from allocation.solver.stages import Stage
from allocation.solver.watch import Watch


class Driver:
    def __init__(self, engine: Engine, watch: Watch) -> None:
        self.engine, self.watch = engine, watch
        self.certificate: list[dict[str, Any]] = []
        self.best: Network | None = None  # the engine's latest answer, for when time runs out

    def settle_all(self, network: Network, stages: Sequence[Stage]) -> Network:
        for index, stage in enumerate(stages):
            network = self.settle(network, stage, stages[index + 1 : index + 50])
        return network

    def settle(self, network: Network, stage: Stage, upcoming: Sequence[Stage] = ()) -> Network:
        """The engine is asked only if the flow at hand is not yet optimal, and then about upcoming stages too."""
        self.watch.begin(Message("Drawing the lottery") if stage.is_lottery else Message("Finding the best allocation"))
        costs = stage.costs(network)
        prices = find_prices(network, costs) if network.is_valid() else None
        if prices is None:
            network = self.best = cheapest(network, self._packed(network, costs, upcoming), self.engine)
            prices = find_prices(network, costs)
        if prices is None or (narrowed := optimal_part(network, costs, prices)) is None:
            raise wrong_answer()
        self.certificate.append({"stage": stage.name, "prices": _listed(prices)})
        return narrowed

    def _packed(self, network: Network, costs: Costs, upcoming: Sequence[Stage]) -> Costs:
        """One cost for several stages. A cycle passes each node once, which bounds what a later stage can gain."""
        room = exact_bits(self.engine, network) - costs.bits
        for stage in upcoming:
            later = stage.costs(network).arcs
            if not network.extra(later).any():
                continue
            base = network.nodes * int(later.max()) + 1
            if (room := room - base.bit_length()) < 0:
                break
            costs = network.costs(costs.arcs * base + later)
        return costs


def _listed(prices: Array) -> list[int]:
    return prices.tolist() if prices.any() else []
