"""Have an engine find the cheapest flow through a network, whatever the size of the costs."""

import numpy as np

from allocation.solver.engines import Engine, Graph
from allocation.solver.errors import EngineError
from allocation.solver.message import Message
from allocation.solver.network import Array, Costs, Network
from allocation.solver.prices import find_prices, slack


class NoFlow(Exception):
    """The bounds on the links cannot all hold."""


def wrong_answer() -> EngineError:
    return EngineError(Message("The solver's answer failed the check, so it was thrown away. Try the other engine."))


def exact_bits(engine: Engine, network: Network) -> int:
    return engine.exact_bits(network.nodes + len(network.taken), network.nodes)


def cheapest(network: Network, costs: Costs, engine: Engine) -> Network:
    """Costs too large for the engine are settled from their leading bits down.

    The bits left out change each step by less than one unit, and a cycle has no more steps than there are nodes.
    So whatever has more slack than that is decided, and what remains has small slack, which stands in for its cost.
    """
    rest = network
    while (shift := costs.bits - exact_bits(engine, rest)) > 0:
        leading = Costs(costs.arcs >> shift, costs.links >> shift).compact()
        rest = _ask(rest, leading, engine)
        if (prices := find_prices(rest, leading)) is None:
            raise wrong_answer()
        arcs, links = slack(rest, leading, prices)
        open_arcs, open_links = arcs <= rest.nodes, abs(links) <= rest.nodes
        open_arcs &= np.bincount(rest.owner, open_arcs)[rest.owner] > 1
        open_links &= rest.links.low < rest.links.high
        unit = 1 << shift
        costs = Costs(
            (arcs.astype(object) * unit + costs.arcs % unit)[open_arcs],
            (links.astype(object) * unit + costs.links % unit) * open_links,
        )
        rest = rest.narrowed(open_arcs, open_links)
    return network.with_flow_of(_ask(rest, costs.compact(), engine))


class Translation:
    """A network as an engine's graph, and the engine's answer as a flow through the network.

    Edges are the arcs, in order, then the open links, less their lower bounds.
    """

    def __init__(self, network: Network, costs: Costs) -> None:
        self.network = network
        arcs, links, students = network.arcs, network.links, len(network.taken)
        self.open = np.flatnonzero(links.low < links.high)
        supply = network.total(network.seats.head) - network.total(arcs.head[network.taken])
        supply += network.total(links.head, links.low) - network.total(links.tail, links.low)
        supply[-1] -= len(network.seats.head)
        self.graph = Graph(
            tail=np.concatenate([network.nodes + network.owner, links.tail[self.open]]),
            head=np.concatenate([arcs.head, links.head[self.open]]),
            capacity=np.concatenate([np.ones_like(arcs.head), (links.high - links.low)[self.open]]),
            cost=np.concatenate([costs.arcs, costs.links[self.open]]),
            supply=np.concatenate([supply, np.ones(students, dtype=np.int64)]),
        )

    def read(self, flows: Array) -> Network | None:
        """None if the answer is not a valid flow."""
        network, count = self.network, len(self.network.arcs.head)
        flow = network.links.low.copy()
        flow[self.open] += flows[count : count + len(self.open)]
        answer = network.moved(np.flatnonzero(flows[:count]), flow)
        return answer if answer.is_valid() else None


def _ask(network: Network, costs: Costs, engine: Engine) -> Network:
    translation = Translation(network, costs)
    flows = engine.min_cost_flow(translation.graph) if len(translation.graph.tail) else np.zeros(0, dtype=np.int64)
    if flows is None and not network.is_valid():
        raise NoFlow
    if flows is None or (answer := translation.read(flows)) is None:
        raise wrong_answer()
    return answer
