"""Settle the stages as integer programmes, for when the best flow breaks an integer rule."""

from collections.abc import Sequence

from allocation.solver.engines.cbc import CbcEngine
from allocation.solver.errors import InputError
from allocation.solver.integer_rules import MOST_FIRSTS, first_choices, obeys_integer_rules, rounded, too_small
from allocation.solver.layout import Layout
from allocation.solver.message import Message
from allocation.solver.network import Costs, Network
from allocation.solver.optimise import wrong_answer
from allocation.solver.prices import find_prices, optimal_part
from allocation.solver.programme import Programme, digit_shifts
from allocation.solver.stages import Stage
from allocation.solver.watch import TimeUp, Watch


class Search:
    def __init__(self, layout: Layout, cbc: CbcEngine, watch: Watch) -> None:
        self.layout, self.cbc, self.watch = layout, cbc, watch
        self.min_first = 0
        self.held: list[Stage] = []
        self.best: Network | None = None  # obeys every rule

    def start(self, network: Network, stages: Sequence[Stage]) -> Network:
        """A first flow that obeys every rule. Raises InputError if there is none."""
        wanted = self.layout.options.min_first or 0
        network = rounded(self.layout, network, stages, self.watch)
        if first_choices(self.layout, network) < wanted:
            network = rounded(self.layout, network, [MOST_FIRSTS, *stages], self.watch)
        if first_choices(self.layout, network) < wanted and find_prices(network, MOST_FIRSTS.costs(network)) is None:
            network = self._minimise(network, MOST_FIRSTS)
        if first_choices(self.layout, network) < wanted:
            raise InputError(
                Message(
                    "The most first choices possible is %(most)s, so %(wanted)s cannot be reached. "
                    "Ask for %(most)s or fewer.",
                    most=first_choices(self.layout, network),
                    wanted=wanted,
                )
            )
        self.min_first, self.best = wanted, network
        return network

    def settle(self, network: Network, stage: Stage) -> Network:
        self.watch.begin(
            Message("Drawing the lottery") if stage.is_lottery else Message("Searching for the best allocation")
        )
        costs = stage.costs(network)
        if (prices := find_prices(network, costs)) is None:
            network = self._minimise(network, stage)
            prices = find_prices(network, costs)
        # Where the integer rules cost nothing, prices narrow the network as usual, which beats one more row.
        if prices is not None and (narrowed := optimal_part(network, costs, prices)) is not None:
            return narrowed
        if stage.is_lottery:
            return network.narrowed(network.extra(costs.arcs) == 0, costs.links == 0)
        self.held.append(stage)
        return network

    def _minimise(self, network: Network, stage: Stage) -> Network:
        costs = stage.costs(network)
        # A lottery's sum is never held as a row, and so needs no digits.
        for shift in [0] if stage.is_lottery else digit_shifts(costs):
            leading = Costs(costs.arcs >> shift, costs.links >> shift)
            programme = Programme(
                self.layout, network, self.min_first, [held.costs(network) for held in self.held], leading
            )
            programme.minimise(leading, in_digits=not stage.is_lottery)
            values, is_proven = self.cbc.solve_in_integers(programme.model, "-preprocess", "off")
            answer = None if values is None else programme.translation.read(values)
            if answer is not None and self._is_no_worse(answer, network, leading):
                network = answer
                if obeys_integer_rules(self.layout, answer):
                    self.best = answer
            elif is_proven:
                raise wrong_answer()
            if not is_proven:
                raise TimeUp
        return network

    def _is_no_worse(self, answer: Network, before: Network, costs: Costs) -> bool:
        """CBC works in floating point, so its answer is recounted in whole numbers."""
        return (
            not len(too_small(self.layout, answer))
            and first_choices(self.layout, answer) >= self.min_first
            and all(_total(answer, held) == _total(before, held) for held in (s.costs(before) for s in self.held))
            and _total(answer, costs) <= _total(before, costs)
        )


def _total(network: Network, costs: Costs) -> int:
    return sum(costs.arcs[network.taken].tolist()) + int(costs.links.astype(object) @ network.links.flow)
