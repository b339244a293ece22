"""Solve a variation of a round, and judge an assignment by the round's levels."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace

from allocation.solver.layout import Layout
from allocation.solver.levels import levels
from allocation.solver.options import Options
from allocation.solver.problem import Problem, Student
from allocation.solver.result import Result
from allocation.solver.solving import solve
from allocation.solver.tally import Tally

Cancel = Callable[[], bool] | None


def trial(problem: Problem, options: Options, cancelled: Cancel) -> Result:
    """The engines give the same answer, so take the quick one."""
    return solve(problem, replace(options, engine="flow"), cancelled=cancelled)


def tally_of(result: Result) -> Tally:
    return Tally(**{field.name: getattr(result, field.name) for field in fields(Tally)})


def score(layout: Layout, assignment: Mapping[str, str | None]) -> list[int]:
    """The sum at each level; less is better."""
    seats = layout.seated(assignment).seats
    return [sum(level.cost(seats).tolist()) for level in levels(layout)]


def missed(student: Student, code: str | None) -> list[str]:
    """The courses that a student ranked above this one, in rank order."""
    own = student.rank_of(code or "") or len(student.choices) + 1
    return [other for other, rank in student.ranks.items() if rank < own] if own > 1 else []
