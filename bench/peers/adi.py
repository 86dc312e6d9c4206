"""ADI steps for the heat equation on the unit square, in NumPy and SciPy: adi.py DIVISIONS STEP STEPS.

The scheme is that of Douglas. The matrix is factored once, LAPACK solves all lines in one call, and no step allocates.
"""
import json
import sys
import time

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

divisions, dt, steps = int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
n = divisions - 1
ratio = dt * divisions**2
x = np.linspace(0, 1, divisions + 1)
u = np.outer(np.sin(np.pi * x), x * (1 - x) * np.exp(x))
inner = u[1:-1, 1:-1]
diagonal, upper, _ = dpttrf(np.full(n, 1 + ratio), np.full(n - 1, -ratio / 2))
rows, columns = np.empty((n, n)), np.empty((n, n))


def solve_rows(lines):
    dpttrs(diagonal, upper, lines.T, overwrite_b=True)


seconds = []
for _ in range(steps):
    start = time.perf_counter()
    np.multiply(inner, -4, out=rows)
    for neighbour in u[:-2, 1:-1], u[2:, 1:-1], u[1:-1, :-2], u[1:-1, 2:]:
        rows += neighbour
    solve_rows(rows)
    np.multiply(rows.T, ratio, out=columns)
    solve_rows(columns)
    inner += columns.T
    seconds.append(time.perf_counter() - start)

print(json.dumps({"step": float(np.median(seconds)), "max": u.max(), "integral": u.sum() / divisions**2}))
