"""Runs inside the environment of matchingproblems: solve with the arguments given, and print the time and z."""

import json
import re
import sys

from matchingproblems.solver import Solver

from benchmarks.timing import side_by_side

ROUNDS = 3


def main() -> None:
    solvers = [Solver(sys.argv[1:]) for _ in range(ROUNDS)]  # these read the file, which is not timed
    turns = iter(solvers)
    seconds, _ = side_by_side({"solve": lambda: next(turns).solve()}, ROUNDS)["solve"]
    (profile,) = re.findall(r"profile: <(.*)>", solvers[0].get_results())
    print(json.dumps([seconds, [int(count) for count in profile.split()]]))


if __name__ == "__main__":
    main()
