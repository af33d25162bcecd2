"""What a query with the built-in checker costs in Python beyond the same query in Rust."""

import subprocess
import time

import numpy as np

import gls_planner as gls
import panda

REPEATS = 15


def in_python(problem):
    planner = gls.Planner(panda.ROBOT, problem.scene, seed=1)
    began = time.perf_counter()
    path = planner.plan(problem.start, problem.goal)
    return time.perf_counter() - began, path.cost


def in_rust(rust, problem):
    ends = (" ".join(map(repr, end.tolist())) for end in (problem.start, problem.goal))
    rust.stdin.write(("\t".join([str(problem.file), *ends]) + "\n") * REPEATS)
    rust.stdin.flush()
    return [tuple(map(float, rust.stdout.readline().split())) for _ in range(REPEATS)]


def main():
    parser = panda.arguments(__doc__)
    parser.add_argument("queries", help="the program built from queries.rs")
    options, times = parser.parse_args(), []
    command = [options.queries, panda.URDF, panda.SRDF, panda.GROUP]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as rust:
        for problem in panda.problems(options.problems):
            sides = in_rust(rust, problem), [in_python(problem) for _ in range(REPEATS)]
            if len({cost for side in sides for _, cost in side}) != 1:
                raise RuntimeError(f"{problem.file.name}: the two sides found different paths")
            times.append([1e6 * min(side)[0] for side in sides])
    rust, python = np.array(times).T
    print(f"{len(times)} problems; the least of {REPEATS} runs of each, in microseconds\n")
    print("| | 25% | median | 75% |\n|---|---|---|---|")
    for name, values in ("Rust", rust), ("Python", python), ("difference", python - rust):
        cells = " | ".join(f"{it:.1f}" for it in np.percentile(values, [25, 50, 75]))
        print(f"| {name} | {cells} |")


if __name__ == "__main__":
    main()
