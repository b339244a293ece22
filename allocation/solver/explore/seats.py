"""What one more seat would change."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from allocation.solver.explore.moves import MoveGraph
from allocation.solver.explore.trial import Cancel, missed, score, tally_of, trial
from allocation.solver.layout import Layout
from allocation.solver.options import Options
from allocation.solver.problem import Problem
from allocation.solver.result import Result
from allocation.solver.tally import Tally, outcomes, tally
from allocation.solver.watch import Watch


@dataclass(frozen=True)
class Advice:
    course: str
    before: Tally
    after: Tally


def seat_advice(problem: Problem, options: Options, *, cancelled: Cancel = None) -> Iterator[Advice]:
    """For each over-subscribed course, the result with one more seat there and nothing else changed; best first.

    A course is over-subscribed if it is full and a student who may take it ranked it above their own, or has no seat.
    """
    result, layout = trial(problem, options, cancelled), Layout(problem, options)
    graph = MoveGraph(layout, result.assignment) if result.proof == "certificate" else None
    watch, found = Watch(cancelled=cancelled), []
    for code in _oversubscribed(layout, result):
        watch.check()
        if graph and graph.is_lawful(moves := graph.adding_seat(code).moves):
            assignment = {**result.assignment, **{move.student: move.target for move in moves}}
        else:
            assignment = dict(trial(_with_one_more_seat(problem, code), options, cancelled).assignment)
        after = tally(outcomes(problem, assignment, options.short_lists).values(), problem.depth)
        found.append((score(layout, assignment), Advice(code, tally_of(result), after)))
    for _, advice in sorted(found, key=lambda pair: pair[0]):
        yield advice


def _oversubscribed(layout: Layout, result: Result) -> list[str]:
    wanted: set[str] = set()
    for number, student in enumerate(layout.students):
        if layout.is_free[number]:
            code, admits = result.assignment[student.id], layout.admits[layout.hub[number]]
            better = layout.node_of if code is None else missed(student, code)
            wanted.update(other for other in better if other not in wanted and admits[layout.node_of[other]])
    sizes = Counter(result.assignment.values())
    return [
        course.code for course in layout.courses if course.code in wanted and sizes[course.code] == course.capacity > 0
    ]


def _with_one_more_seat(problem: Problem, code: str) -> Problem:
    courses = [replace(c, capacity=c.capacity + 1) if c.code == code else c for c in problem.courses]
    return replace(problem, courses=tuple(courses))
