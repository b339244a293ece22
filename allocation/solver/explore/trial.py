"""Solve a variation of a round."""

from collections.abc import Callable
from dataclasses import fields, replace

from allocation.solver.options import Options
from allocation.solver.problem import Problem
from allocation.solver.result import Result
from allocation.solver.solving import solve
from allocation.solver.tally import Tally

Cancel = Callable[[], bool] | None


def trial(problem: Problem, options: Options, cancelled: Cancel) -> Result:
    """The engines give the same answer, so take the quick one."""
    return solve(problem, replace(options, engine="flow"), cancelled=cancelled)


def tally_of(result: Result) -> Tally:
    return Tally(**{field.name: getattr(result, field.name) for field in fields(Tally)})
