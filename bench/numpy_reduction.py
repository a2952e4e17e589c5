"""Times numpy's quickest reduction of [A B], given as column-major doubles: FILE l p.

Prints the seconds of the better of two runs.
"""

import sys
import time

import numpy as np


def reduce(A, B):
    squares, Q = np.linalg.eigh(A.T @ A)
    d = np.sqrt(squares)
    return d, Q.T @ (A.T @ B) / d[:, None]


def seconds(A, B):
    start = time.perf_counter()
    reduce(A, B)
    return time.perf_counter() - start


path, l, p = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
data = np.fromfile(path).reshape(-1, l).T
print(min(seconds(data[:, :p], data[:, p:]) for _ in range(2)))
