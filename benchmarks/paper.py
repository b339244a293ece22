"""The experiments of Nagano and Kira's paper, through Fairseat's solver: `python -m benchmarks.paper`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from random import Random

import numpy as np
import pulp

from allocation.solver import Course, Options, Problem, Student, solve
from allocation.solver.engines.cbc import find_cbc
from allocation.solver.explore import weight_draws

SEED = "paper"
WEIGHT_DRAWS, ROUNDS = 10_000, 1_000

EXAMPLE = ("12345", "12345", "23451", "34512", "45123")
TABLE_7 = {(4, 0, 0, 0, 1): 31.82, (3, 1, 0, 1, 0): 7.16, (3, 0, 2, 0, 0): 22.74, (1, 4, 0, 0, 0): 38.28}
BALANCED = (2, 2, 1, 0, 0)

CAPACITIES, WEIGHTS = (10, 25, 40, 55, 70), (100, 70, 40, 0, -1000)
# The mean z over the paper's 100 rounds, and how many of them ended at ranks 2, 3 and 4.
SECTION_4_4 = {
    "weighted": ((148.6, 46.9, 4.5, 0, 0), (7, 93, 0)),
    "lexmax": ((154.2, 35.8, 8.8, 1.3, 0), (1, 58, 41)),
    "lexmin": ((143.2, 56.7, 0.1, 0, 0), (98, 2, 0)),
}


def make_round(capacities: Sequence[int], lists: Iterable[Iterable[int | str]]) -> Problem:
    return Problem(
        tuple(Course(f"C{number}", capacity) for number, capacity in enumerate(capacities, 1)),
        tuple(Student(f"S{number}", tuple(f"C{j}" for j in row)) for number, row in enumerate(lists, 1)),
    )


def table_7(draws: int = WEIGHT_DRAWS) -> None:
    found = weight_draws(make_round([1] * 5, EXAMPLE), Options(seed=SEED), draws=draws)
    seen = Counter(draw.tally.z for draw in found)
    _heading(f"Table 7: {draws:,} random weight vectors", "z", "Paper", "Fairseat")
    for z in dict.fromkeys([*TABLE_7, BALANCED, *seen]):
        _row(z, f"{TABLE_7.get(z, 0):.2f}%", f"{100 * seen[z] / draws:.2f}%")


def section_4_4(rounds: int = ROUNDS) -> None:
    random, courses = Random(SEED), range(1, len(CAPACITIES) + 1)
    found: dict[str, list[tuple[int, ...]]] = {method: [] for method in SECTION_4_4}
    for _ in range(rounds):
        problem = make_round(CAPACITIES, (random.sample(courses, len(courses)) for _ in range(sum(CAPACITIES))))
        for method, results in found.items():
            results.append(solve(problem, Options(method=method, weights=_exact(WEIGHTS), engine="flow")).z)

    columns = "Method", "Source", "Mean z", "Spread of z₁", "Mean weighted sum", "Its spread", "Worst rank 2, 3, 4"
    _heading(f"Section 4.4: {rounds:,} rounds of 200 students and 5 classes", *columns)
    for method, (mean, worst) in SECTION_4_4.items():
        _row(method, "paper", _listed(mean), "", f"{np.dot(mean, WEIGHTS):,.0f}", "", _listed(worst, "%"))
        z = np.array(found[method])
        last = Counter(int(np.flatnonzero(row)[-1]) + 1 for row in z)
        shares, sums = [100 * last[rank] / rounds for rank in (2, 3, 4)], z @ WEIGHTS
        figures = f"{z[:, 0].std():.1f}", f"{sums.mean():,.0f}", f"{sums.std():.0f}"
        _row(method, "Fairseat", _listed(z.mean(axis=0)), *figures, _listed(shares, "%"))


def power_weights(sizes: Iterable[int] = (5, 10, 12, 14, 16, 20)) -> None:
    columns = "n", "Largest weight", "CBC, given the weights", "Fairseat, given the weights", "Fairseat lexmax"
    _heading("The weights (n+1)^r on the paper's example grown to n students", *columns)
    for n in sizes:
        # Two students want course 1; every other list starts one course further on, and wraps round.
        problem = make_round([1] * n, ([(start + step) % n + 1 for step in range(n)] for start in (0, *range(n - 1))))
        weights = [(n + 1) ** power for power in reversed(range(n))]
        weighted = solve(problem, Options(weights=_exact(weights), engine="flow"))
        lexmax = solve(problem, Options(method="lexmax", engine="cbc"))
        _row(n, f"{weights[0]:.1e}", _in_floating_point(problem, weights), _short(weighted.z), _short(lexmax.z))


def _in_floating_point(problem: Problem, weights: Sequence[int]) -> str:
    """The paper's linear programme (7), handed to CBC as it stands."""
    model = pulp.LpProblem("paper", pulp.LpMaximize)
    seat = {(s.id, code): model.add_variable(f"{s.id}_{code}", 0, 1) for s in problem.students for code in s.ranks}
    at_rank = [pulp.lpSum(seat[s.id, str(s.choices[r])] for s in problem.students) for r in range(problem.depth)]
    model.setObjective(pulp.lpSum(float(weight) * count for weight, count in zip(weights, at_rank, strict=True)))
    for student in problem.students:
        model += pulp.lpSum(seat[student.id, code] for code in student.ranks) == 1
    for course in problem.courses:
        model += pulp.lpSum(seat[student.id, course.code] for student in problem.students) <= course.capacity
    status = pulp.LpStatus[model.solve(pulp.COIN_CMD(path=find_cbc(), msg=False))]
    return _short([round(count.value()) for count in at_rank]) if status == "Optimal" else status


def _exact(weights: Iterable[int]) -> tuple[Decimal, ...]:
    return tuple(map(Decimal, weights))


def _short(z: Sequence[int]) -> str:
    return ", ".join(f"{count} at rank {rank}" for rank, count in enumerate(z, 1) if count)


def _listed(values: Iterable[float], unit: str = "") -> str:
    return ", ".join(f"{round(value, 1):g}{unit}" for value in values)


def _heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    _row(*columns)
    _row(*["---"] * len(columns))


def _row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    table_7()
    section_4_4()
    power_weights()


if __name__ == "__main__":
    main()
