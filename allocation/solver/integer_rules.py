"""The two rules that a flow cannot state: a course closes or reaches its minimum, and a least number of firsts."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from allocation.solver.driver import Driver
from allocation.solver.engines.flow import FlowEngine
from allocation.solver.layout import Layout
from allocation.solver.network import Array, Network
from allocation.solver.optimise import NoFlow
from allocation.solver.stages import Stage
from allocation.solver.watch import Watch

MOST_FIRSTS = Stage("first choices", lambda network: network.costs((network.arcs.rank > 1).astype(np.int64)))


def first_choices(layout: Layout, network: Network) -> int:
    return int(((network.seats.rank == 1) & (layout.length > 0)).sum())


def too_small(layout: Layout, network: Network) -> Array:
    sizes = network.sizes()[: len(layout.courses)]
    return np.flatnonzero((sizes > 0) & (sizes < layout.minimum))


def obeys_integer_rules(layout: Layout, network: Network) -> bool:
    return not len(too_small(layout, network)) and first_choices(layout, network) >= (layout.options.min_first or 0)


def decided(layout: Layout, network: Network, running: Array, closed: Array) -> Network:
    """Bounds that make some courses reach their minimum and others close."""
    low, high = network.links.low.copy(), network.links.high.copy()
    low[running], high[closed] = np.maximum(low[running], layout.minimum[running]), 0
    return network.with_bounds(low, high)


def rounded(layout: Layout, network: Network, stages: Sequence[Stage], watch: Watch) -> Network:
    """A good flow that meets every minimum, found quickly: classes that are at least half way fill up, others close."""
    driver = Driver(layout, FlowEngine(), watch.untimed())
    bounded = network.with_flow_of(driver.settle_all(network, stages))
    while len(small := too_small(layout, bounded)):
        hopeful = 2 * bounded.sizes()[small] >= layout.minimum[small]
        with suppress(NoFlow):
            trial = decided(layout, bounded, small[hopeful], small[~hopeful])
            bounded = trial.with_flow_of(driver.settle_all(trial, stages))
            continue
        # Closing always works once the courses that were made to fill up are let go again.
        emptiest = small[np.argsort(bounded.sizes()[small], kind="stable")[: (len(small) + 1) // 2]]
        trial = decided(layout, bounded.with_bounds(network.links.low, bounded.links.high), small[:0], emptiest)
        bounded = trial.with_flow_of(driver.settle_all(trial, stages))
    return network.with_flow_of(bounded)


def as_plain_flow(layout: Layout, network: Network) -> Network:
    """Make this flow's choices binding, so that every flow left obeys the integer rules too."""
    sizes = network.sizes()[: len(layout.courses)]
    network = decided(layout, network, np.flatnonzero(sizes), np.flatnonzero((sizes == 0) & (layout.minimum > 1)))
    bound = np.zeros(len(layout.ids), dtype=bool)
    bound[np.flatnonzero(network.seats.rank == 1)[: layout.options.min_first or 0]] = True
    return network.narrowed(~bound[network.arcs.student] | (network.arcs.rank == 1))
