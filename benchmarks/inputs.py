"""Made-up problems: the popularity of course j falls as j^-0.8, and all courses have the same capacity."""

import math

import numpy as np

from allocation.solver import Course, Problem, Student

STUDENTS_AT_ONCE = 2_000


def made_up_lists(students: int, courses: int, ranks: int, seed: int = 1) -> np.ndarray:
    """A row of course numbers for each student, drawn without replacement by popularity."""
    random = np.random.default_rng(seed)
    popularity = np.arange(1, courses + 1) ** -0.8
    blocks = []
    for start in range(0, students, STUDENTS_AT_ONCE):
        arrivals = random.exponential(size=(min(STUDENTS_AT_ONCE, students - start), courses)) / popularity
        blocks.append(np.argsort(arrivals, axis=1)[:, :ranks].copy())
    return np.concatenate(blocks)


def made_up_problem(
    students: int, courses: int, ranks: int, *, spare_percent: int = 5, minimum: int = 0, seed: int = 1
) -> Problem:
    capacity = math.ceil(students * (100 + spare_percent) / (100 * courses))
    codes = [f"C{number:04}" for number in range(1, courses + 1)]
    lists = made_up_lists(students, courses, ranks, seed).tolist()
    return Problem(
        tuple(Course(code, capacity, minimum=minimum) for code in codes),
        tuple(Student(f"S{number:06}", tuple(codes[j] for j in row)) for number, row in enumerate(lists, 1)),
    )
