"""The rules and levels restated as plainly as possible, sharing no code with the solver."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import inf


def rank(problem, options, student, code):
    """1 to k, k + 1 for outside and inf for no seat."""
    if code is None:
        return inf
    if code in student.ranks:
        return student.ranks[code]
    if options.short_lists == "next" and student.ranks:
        return max(student.ranks.values()) + 1
    return problem.depth + 1


def places(problem, options, student):
    if student.pinned:
        return [student.pinned]
    if not student.choices and options.silent == "leave":
        return [None]
    return [None] + [
        course.code
        for course in problem.courses
        if course.code not in student.exclude and (not course.open_to or set(course.open_to) & set(student.groups))
    ]


def fits(problem, codes):
    for course in problem.courses:
        size = codes.count(course.code)
        if size > course.capacity or (size < course.minimum and (size or course.must_run)):
            return False
        if course.pool:
            shared = sum(codes.count(other.code) for other in problem.courses if other.pool == course.pool)
            if shared > course.pool_capacity:
                return False
    return True


def allocations(problem, options):
    """Every allocation that keeps the hard rules, `min_first` aside, as (courses, ranks) in the students' order."""
    choices = [
        {code: rank(problem, options, s, code) for code in places(problem, options, s)} for s in problem.students
    ]
    for codes in product(*choices):
        if fits(problem, codes):
            yield codes, tuple(ranks[code] for ranks, code in zip(choices, codes, strict=True))


def weight(options, depth, place):
    if options.weights:
        return Fraction(options.weights[-1 if place > min(depth, len(options.weights)) else place - 1])
    if place > depth:
        return -1000
    return Fraction(100 * (depth - place), depth - 1) if depth > 1 else 100


def score(problem, options, codes, ranks):
    """Everything before the lottery; less is better."""
    depth, rows = problem.depth, list(zip(problem.students, codes, ranks, strict=True))
    kept = [(s, code, got) for s, code, got in rows if (options.keep or {}).get(s.id)]
    key = [
        sum(code is None for _, code, _ in kept),
        sum(code is not None and got > rank(problem, options, s, options.keep[s.id]) for s, code, got in kept),
    ]
    priorities = sorted({s.priority for s in problem.students}, key=lambda p: inf if p is None else p)
    tiers = [[got for s, _, got in rows if s.choices and s.priority == p] for p in priorities]
    key += [tier.count(inf) for tier in tiers]
    for tier in tiers:
        placed = [got for got in tier if got != inf]
        if options.within:
            key.append(sum(got > options.within or got > depth for got in placed))
        if options.method == "weighted":
            key.append(-sum(weight(options, depth, got) for got in placed))
        if options.method == "lexmax":
            key += [-placed.count(place) for place in range(1, depth + 1)]
        else:
            key += [placed.count(place) for place in range(depth + 1, 1, -1)]
    key.append(-sum(code is not None for s, code, _ in rows if not s.choices))
    key.append(sum(code != options.keep[s.id] for s, code, _ in kept))
    return key


def first_choices(problem, ranks):
    return sum(got == 1 for student, got in zip(problem.students, ranks, strict=True) if student.choices)


def unevenness(problem, codes):
    sizes = Counter(codes)
    return sum(Fraction(sizes[course.code] ** 2, course.capacity) for course in problem.courses if course.capacity)
