"""A command-line solver, with numpy. Try: nucbench conform ./proximal_gradient.py"""

import json
import time

import numpy as np

with open("problem.txt") as file:
    rows, columns, form, value, tolerance, *numbers = file.read().split()
rows, value, tolerance = int(rows), float(value), float(tolerance)
d = np.array(numbers[:rows], dtype=float)[:, None]
H = np.array(numbers[rows:], dtype=float).reshape(rows, int(columns), order="F")

start = time.perf_counter()
step = 1 / d[0, 0] ** 2
X = np.zeros_like(H)
for iterations in range(1, 10**6):
    Y = X + step * d * (H - d * X)
    U, sigma, Vt = np.linalg.svd(Y, full_matrices=False)
    if form == "penalised":
        threshold = step * value
    else:
        threshold = max(0, np.max((sigma.cumsum() - value) / np.arange(1, sigma.size + 1)))
    X = U * np.maximum(sigma - threshold, 0) @ Vt

    # What was shrunk away gives a dual point T, and with it the duality gap.
    T = (Y - X) / d / step
    if np.sum((T - (H - d * X)) ** 2) / 2 <= tolerance:
        break
seconds = time.perf_counter() - start

np.savetxt("solution.txt", X.flatten(order="F"))
with open("result.json", "w") as file:
    json.dump({"iterations": iterations, "seconds": seconds}, file)
